import Fastify, { type FastifyInstance } from 'fastify'
import parserPlugin from 'fastify-render-request'
import { renderOptions } from './render-options.js'
import { apiRoutes } from './routes/api.js'
import { gatewayRoutes } from './routes/gateway.js'
import { mailRoutes } from './routes/mail.js'
import { noteRoutes } from './routes/notes.js'
import { pageRoutes } from './routes/pages.js'
import { playgroundRoutes } from './routes/playground.js'
import { reportRoutes } from './routes/reports.js'
import { webhookRoutes } from './routes/webhook.js'

/** `logger` prints warnings and errors, such as a template edit that does not compile. */
export async function buildApp ({ logger = false }: { logger?: boolean } = {}): Promise<FastifyInstance> {
  const app = Fastify({ logger: logger && { level: 'warn' } })

  await app.register(async (site) => {
    await site.register(parserPlugin, renderOptions)
    const parts = [apiRoutes, webhookRoutes, gatewayRoutes, pageRoutes, noteRoutes, playgroundRoutes]
    for (const routes of parts) await site.register(routes)
  })
  // A sibling scope with a registration of its own, so that pages do not pay for the mail's `transform`.
  await app.register(mailRoutes)
  await app.register(reportRoutes)

  return app
}
