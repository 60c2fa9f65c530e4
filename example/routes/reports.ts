import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import parserPlugin from 'fastify-render-request'

/** The token is public so that the curl line can show it. A real app would use `@fastify/bearer-auth` or a session. */
export const adminHeaders = { authorization: 'Bearer demo-token' }

async function requireAdmin (request: FastifyRequest, reply: FastifyReply): Promise<void> {
  if (request.headers.authorization !== adminHeaders.authorization) await reply.code(401).send({ error: 'Admins only' })
}

/** The templates name their own routes, and the app guards those under /admin. */
export async function reportRoutes (app: FastifyInstance): Promise<void> {
  app.addHook('onRoute', (route) => {
    if (route.url.startsWith('/admin')) route.onRequest = [route.onRequest ?? [], requireAdmin].flat()
  })
  // With 'fixed', no route can appear that the hook has not seen.
  await app.register(parserPlugin, {
    root: new URL('../reports', import.meta.url), routes: 'fixed', watch: true, strict: 'all'
  })
}
