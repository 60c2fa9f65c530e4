import type { FastifyInstance } from 'fastify'
import type { PluginOptions } from 'fastify-render-request'
import { importPlugin } from '../import-plugin.js'
import { addPlainRoutes, PAGE, TRANSLATIONS } from './shared.js'

/** With the options that the `serve` command gives, and with routes of the app beside them. */
export async function setUpRoutes (app: FastifyInstance, others: number, build?: string): Promise<void> {
  const templates = Array.from({ length: others }, (_, i) => {
    return [`other-${i}.txt`, `---\nroute: GET /${['groups', 'orders', 'users'][i % 3]}-${i}/:id\n---\n${i}`]
  })
  await app.register(importPlugin(build), {
    root: new URL('./templates/routes', import.meta.url),
    templates: Object.fromEntries(templates),
    routes: true,
    watch: true,
    strict: true,
    currentRequest: false
  })
  addPlainRoutes(app)
}

export async function setUp (app: FastifyInstance, options: PluginOptions, build?: string): Promise<void> {
  await app.register(importPlugin(build), {
    root: new URL('./templates/plugin', import.meta.url),
    layouts: ['app', 'base'],
    i18n: { translations: TRANSLATIONS, defaultLocale: 'en' },
    ...options
  })
  addPlainRoutes(app)

  app.get('/greeting', (_request, reply) => { reply.renderRequest('greeting') })
  app.get('/page', (_request, reply) => { reply.renderRequest('page', PAGE) })
  for (const name of ['form', 'order', 'soap', 'before', 'after', 'unread']) {
    app.post(`/${name}`, (_request, reply) => { reply.renderRequest(name) })
  }
}
