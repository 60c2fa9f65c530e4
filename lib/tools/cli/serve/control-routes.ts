// What the routes of the journal and the stubs share. Only this machine may use them, and no page of another origin.
import { STATUS_CODES } from 'node:http'
import { isIPv4, type AddressInfo } from 'node:net'
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteShorthandOptions } from 'fastify'
import { messageOf } from '../../../base/errors.js'
import { isPlainObject } from '../../../base/validators.js'
import { parseJson } from '../../../data/json.js'
import { parseFilter } from '../../../fastify/request-filter.js'
import { NEVER_STUBBED } from '../../../fastify/sent-request.js'

export type Handler = (request: FastifyRequest, reply: FastifyReply) => unknown

interface Control {
  /** Such as `/__journal`. */
  base: string
  /** The name that the server was told to listen on. */
  host: string | undefined
  /** What a stranger could do, to end "Whoever can reach this port can …". */
  risk: string
  /** Its Content-Security-Policy. */
  policy?: string
}

const MAX_JSON_DEPTH = 256
const BOOLEANS = new Map([['true', true], ['false', false]])

/** Gives a function that declares the routes at one path below `base`. What a handler throws is the client's mistake. */
export function controlRoutes (
  app: FastifyInstance, { base, host, risk, policy = "default-src 'none'" }: Control
): (path: string, handlers: Record<string, Handler>) => void {
  // Some clients send a Content-Type with every DELETE, and Fastify's JSON parser would refuse the empty body.
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', { parseAs: 'string' }, (_request, body, done) => done(null, body))

  app.addHook('onListen', async () => {
    if (!isOnLoopback(app)) app.log.warn(`Whoever can reach this port can ${risk}`)
  })

  const config = { journal: false, [NEVER_STUBBED]: true }
  const options: RouteShorthandOptions = {
    config,
    logLevel: 'silent',
    onRequest: async (request, reply) => {
      if (isOnLoopback(app) && !namesThisMachine(request, host)) {
        return refuse(reply, 403, `${base} answers only to localhost and to a loopback address`)
      }
    },
    onSend: async (_request, reply) => keepPrivate(reply, policy)
  }

  return (path, handlers) => {
    // A preflight must end here too. Another route would allow it.
    const all: Record<string, Handler> = { ...handlers, OPTIONS: (_request, reply) => reply.code(204).send() }
    for (const [method, handler] of Object.entries(all)) {
      app.route({ ...options, method, url: base + path, handler: refusingMistakes(handler) })
    }
  }
}

function refusingMistakes (handler: Handler): Handler {
  return async (request, reply) => {
    try {
      return await handler(request, reply)
    } catch (error) {
      const isTimeout = (error as { statusCode?: number }).statusCode === 408
      return refuse(reply, isTimeout ? 408 : 400, messageOf(error))
    }
  }
}

/** Each name in the query is a key of the filter. `filter` holds more of them, as JSON. */
export function filterInQuery (query: Record<string, unknown>): object {
  const { filter, ...others } = query
  const fields = Object.entries(others).map(([key, text]) => [key, fieldIn(key, text)])
  return { ...filter !== undefined && nestedFilter(readJson(filter, '"filter"')), ...Object.fromEntries(fields) }
}

/** A filter in the body would be ignored, and everything would be deleted. */
export function filterToDelete ({ query, body = '' }: FastifyRequest): object {
  if (/^\s*(?:\{\s*\}\s*)?$/.test(body as string)) return filterInQuery(query as Record<string, unknown>)
  throw new Error('DELETE takes its filter in the query, as in ?filter={"path":"/orders"}, and no body')
}

function fieldIn (key: string, text: unknown): unknown {
  switch (key) {
    case 'status': return numberIn(text)
    case 'unmatched': case 'pending': return BOOLEANS.get(text as string) ?? text
    case 'query': case 'headers': case 'json': return readJson(text, `"${key}"`)
    default: return text
  }
}

function nestedFilter (filter: unknown): object {
  if (typeof filter === 'string') return parseFilter(filter)
  if (isPlainObject(filter)) return filter
  throw new Error('"filter" must be a JSON object, such as {"json":{"id":7}}')
}

/** A text that is no number stays as it is, for its validator to refuse. */
export function numberIn (text: unknown): number {
  return (/^\d+$/.test(String(text)) ? Number(text) : text) as number
}

/** Long integers stay exact. */
export function readJson (text: unknown, subject: string): unknown {
  try {
    return parseJson(String(text ?? ''), MAX_JSON_DEPTH)
  } catch (error) {
    throw new Error(`${subject} is not valid JSON: ${messageOf(error)}`)
  }
}

export function refuse (reply: FastifyReply, statusCode: number, message: string): FastifyReply {
  return reply.code(statusCode).send({ statusCode, error: STATUS_CODES[statusCode], message })
}

/** No other origin may read an answer or pass a preflight, whatever CORS headers `setup` adds. */
function keepPrivate (reply: FastifyReply, policy: string): void {
  for (const name of Object.keys(reply.getHeaders())) {
    if (name.startsWith('access-control-')) reply.removeHeader(name)
  }
  reply.header('cache-control', 'no-store')
  reply.header('x-content-type-options', 'nosniff')
  reply.header('content-security-policy', policy)
}

function isOnLoopback (app: FastifyInstance): boolean {
  return (app.addresses() as AddressInfo[]).every(({ address }) => isLoopback(address))
}

function isLoopback (address: string): boolean {
  return isIPv4(address) ? address.startsWith('127.') : address === '::1' || address === '[::1]'
}

/**
 * A hostile site can point its own name at 127.0.0.1, and is then of the same origin. Its name stays in Host.
 * `request.hostname` will not do, because with `trustProxy` it comes from a header that a page can set.
 */
function namesThisMachine ({ headers }: FastifyRequest, host: string | undefined): boolean {
  const authority = String(headers[':authority'] ?? headers.host)
  const name = authority.replace(/:\d+$/, '').toLowerCase()
  return name === 'localhost' || name === host?.toLowerCase() || isLoopback(name)
}
