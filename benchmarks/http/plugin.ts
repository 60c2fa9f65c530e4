import type { FastifyInstance } from 'fastify'
import parserPlugin, { type PluginOptions } from 'fastify-render-request'
import { addPlainRoutes, PAGE, TRANSLATIONS } from './shared.js'

export async function setUp (app: FastifyInstance, options: PluginOptions): Promise<void> {
  await app.register(parserPlugin, {
    root: new URL('./templates/plugin', import.meta.url),
    layouts: ['app', 'base'],
    i18n: { translations: TRANSLATIONS, defaultLocale: 'en' },
    ...options
  })
  addPlainRoutes(app)

  app.get('/greeting', (_request, reply) => { reply.renderRequest('greeting') })
  app.get('/page', (_request, reply) => { reply.renderRequest('page', PAGE) })
  for (const name of ['form', 'order', 'soap', 'unread']) app.post(`/${name}`, (_request, reply) => { reply.renderRequest(name) })
}
