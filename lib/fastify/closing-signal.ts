import { setMaxListeners } from 'node:events'
import type { FastifyInstance } from 'fastify'

/** It aborts as the app begins to close, before the server waits for its running requests. */
export function closingSignal (fastify: FastifyInstance): AbortSignal {
  const closing = new AbortController()
  setMaxListeners(0, closing.signal)
  fastify.addHook('preClose', async () => closing.abort())
  return closing.signal
}
