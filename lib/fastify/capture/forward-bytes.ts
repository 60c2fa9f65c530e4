// @fastify/reply-from, and @fastify/http-proxy through it, send `request.body` on. They fail on a
// form's object, and send text as UTF-8 with no charset. Without the plugin such a body never reaches them.
import type { FastifyReply } from 'fastify'
import type { CapturedBody } from './captured-body.js'

interface FromOptions {
  body?: unknown
  contentType?: string
}

export type ProxyReply = FastifyReply & { from: (source?: string, options?: FromOptions) => unknown }

/** Makes `reply.from` send the client's bytes, unless the app has put another body in their place. */
export function forwardBytes (reply: ProxyReply, body: CapturedBody): void {
  const { from, request } = reply
  if (typeof from !== 'function') return
  reply.from = (source, options) => {
    const isAsSent = options?.body === undefined && request.body === body.ownValue
    const contentType = request.headers['content-type'] ?? 'application/octet-stream'
    return from.call(reply, source, isAsSent ? { ...options, body: body.content.bytes, contentType } : options)
  }
}
