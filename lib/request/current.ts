// Lets `fastify.renderRequest` find the request being handled.
import { AsyncLocalStorage } from 'node:async_hooks'
import type { FastifyInstance, FastifyRequest, onRequestHookHandler, preHandlerHookHandler } from 'fastify'

export type CurrentRequest = AsyncLocalStorage<FastifyRequest>

export function trackCurrentRequest (fastify: FastifyInstance): CurrentRequest {
  const current: CurrentRequest = new AsyncLocalStorage()

  const enter: onRequestHookHandler = (request, { raw }, done) => {
    // A pipelined response waits for the socket, and would finish in the context of the one before it.
    if (raw.socket === null) {
      const emit = raw.emit.bind(raw)
      raw.emit = (event: string | symbol, ...args: unknown[]) => current.run(request, emit, event, ...args)
    }
    current.run(request, done)
  }
  // A hook in between may have called back from another request's context. internals.ts knows this one by its name.
  const bind: preHandlerHookHandler = function renderRequestBind (request, _reply, done) { current.run(request, done) }

  fastify.addHook('onRequest', enter)
  fastify.addHook('preHandler', bind)
  // The app's later preHandler hooks can lose the context too, and only a route's own hook runs after them.
  fastify.addHook('onRoute', (route) => { route.preHandler = [route.preHandler ?? [], bind].flat() })
  fastify.addHook('onClose', async () => current.disable())
  return current
}
