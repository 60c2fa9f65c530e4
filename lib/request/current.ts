// Lets `fastify.renderRequest` find the request being handled.
import { AsyncLocalStorage } from 'node:async_hooks'
import type { FastifyInstance, FastifyRequest, onRequestHookHandler, preHandlerHookHandler } from 'fastify'

export type CurrentRequest = AsyncLocalStorage<FastifyRequest | undefined>

export function trackCurrentRequest (fastify: FastifyInstance): CurrentRequest {
  const current: CurrentRequest = new AsyncLocalStorage()

  const enter: onRequestHookHandler = (request, { raw }, done) => {
    // A pipelined response waits for the socket, and would finish in the context of the one before it.
    if (raw.socket === null) {
      const emit = raw.emit.bind(raw)
      raw.emit = (event: string | symbol, ...args: unknown[]) => current.run(request, emit, event, ...args)
    }
    if (request.method !== 'GET' && mayBeLarge(request)) raw.on('finish', () => current.run(undefined, restartIdleTimer, request))
    current.run(request, done)
  }
  // A hook in between may have called back from another request's context, so the plugin's preHandler hook binds it again.
  // The app's later ones can lose it too, and only a route's own hook runs after them. internals.ts knows this one by its name.
  const bind: preHandlerHookHandler = function renderRequestBind (request, _reply, done) { current.run(request, done) }

  fastify.addHook('onRequest', enter)
  fastify.addHook('onRoute', (route) => { route.preHandler = [route.preHandler ?? [], bind].flat() })
  fastify.addHook('onClose', async () => current.disable())
  return current
}

/** Whether an HTTP/1 body may have 10 KB or more. */
function mayBeLarge ({ raw: { headers, httpVersionMajor } }: FastifyRequest): boolean {
  return ((headers['content-length']?.length ?? 0) > 4 || headers['transfer-encoding'] !== undefined) && httpVersionMajor === 1
}

/** Node starts the keep-alive timer in the last request's context, so each idle connection would hold a whole body. */
function restartIdleTimer ({ raw: { socket } }: FastifyRequest): void {
  // Destroying a request through a pipeline takes its socket away.
  if (socket?.timeout) socket.setTimeout(socket.timeout)
}
