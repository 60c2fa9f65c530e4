// Lets `fastify.renderRequest` find the request being handled.
import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks'
import type { ServerResponse } from 'node:http'
import type { FastifyInstance, FastifyRequest, onRouteHookHandler, preHandlerHookHandler } from 'fastify'
import { ownHook } from './internals.js'

export type CurrentRequest = AsyncLocalStorage<FastifyRequest>

export function trackCurrentRequest (fastify: FastifyInstance): CurrentRequest {
  const current: CurrentRequest = new AsyncLocalStorage()
  const outside = new AsyncResource('fastify-render-request')

  fastify.addHook('onRequest', (request, { raw }, done) => {
    if (raw.socket === null) keepWhileQueued(current, request, raw)
    if (request.method !== 'GET' && mayBeLarge(request)) releaseAtEnd(outside, request, raw)
    current.run(request, done)
  })

  // A hook may call back from another request's context, so the plugin's preHandler hook binds the request again.
  // The app's later ones can lose it too, and only a route's own hook runs after them.
  const bind: preHandlerHookHandler = function renderRequestBind (request, _reply, done) { current.run(request, done) }
  const addBind: onRouteHookHandler = (route) => { route.preHandler = [route.preHandler ?? [], ownHook(bind)].flat() }
  fastify.addHook('onRoute', ownHook(addBind))
  fastify.addHook('onClose', async () => current.disable())
  return current
}

/** A pipelined response waits for the socket, and would finish in the context of the one before it. */
function keepWhileQueued (current: CurrentRequest, request: FastifyRequest, response: ServerResponse): void {
  const emit = response.emit.bind(response)
  response.emit = (event: string | symbol, ...args: unknown[]) => current.run(request, emit, event, ...args)
}

/** Whether an HTTP/1 body may have 10 KB or more: its length has five digits, or is unknown. */
function mayBeLarge ({ raw: { headers, httpVersionMajor } }: FastifyRequest): boolean {
  const digits = headers['content-length']?.length ?? 0
  return (digits > 4 || headers['transfer-encoding'] !== undefined) && httpVersionMajor === 1
}

/**
 * Node starts the keep-alive timer in the last request's async context, so an idle connection would keep
 * that request and its body in memory. This starts the timer again, outside any request.
 */
function releaseAtEnd (outside: AsyncResource, { raw: { socket } }: FastifyRequest, response: ServerResponse): void {
  response.on('finish', () => outside.runInAsyncScope(() => socket.timeout && socket.setTimeout(socket.timeout)))
}
