// `--journal`: the journal over HTTP, and what its live page asks for.
import { STATUS_CODES } from 'node:http'
import { isIPv4, type AddressInfo } from 'node:net'
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteHandlerMethod, RouteShorthandOptions } from 'fastify'
import type { JournalFilter } from '../../../../types/index.js'
import type { ReadConfig } from '../../../base/config.js'
import { messageOf } from '../../../base/errors.js'
import { CONTENT_TYPES } from '../../../base/formats.js'
import { asBuffer } from '../../../data/charset.js'
import { stringifyJson } from '../../../data/json.js'
import { toEntry } from '../../../fastify/journal/request-record.js'
import type { StoredRecord, RecordBuffer } from '../../../fastify/journal/record-buffer.js'
import { JOURNAL_PAGE, JOURNAL_PAGE_POLICY } from './journal-page.js'

export const JOURNAL_PATH = '/__journal'

const MAX_URL_IN_ROW = 300

interface JournalRoutesOptions {
  records: RecordBuffer
  config: ReadConfig
  /** The name that the server was told to listen on. */
  host: string | undefined
}

/** A Fastify plugin. */
export async function journalRoutes (app: FastifyInstance, given: JournalRoutesOptions): Promise<void> {
  const { records, config, host } = given
  // Some clients send a Content-Type with every DELETE, and Fastify's JSON parser would refuse the empty body.
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', (_request, _payload, done) => done(null))

  const options: RouteShorthandOptions = {
    config: { journal: false },
    logLevel: 'silent',
    onRequest: async (request, reply) => {
      if (isOnLoopback(app) && !namesThisMachine(request, host)) {
        return refuse(reply, 403, 'The journal answers only to localhost and to a loopback address')
      }
    },
    onSend: async (_request, reply) => keepPrivate(reply)
  }

  function route (path: string, handlers: Record<string, RouteHandlerMethod>): void {
    // A preflight must end here too. Another route would allow it.
    const all = { ...handlers, OPTIONS: (_: unknown, reply: FastifyReply) => { reply.code(204).send() } }
    for (const [method, handler] of Object.entries(all)) {
      app.route({ ...options, method, url: JOURNAL_PATH + path, handler })
    }
  }

  function withRecord (send: (record: StoredRecord, reply: FastifyReply) => void): RouteHandlerMethod {
    return (request, reply) => {
      const record = records.find(Number((request.params as { id: string }).id))
      if (record === undefined) refuse(reply, 404, 'That request is no longer in the journal')
      else send(record, reply)
    }
  }

  route('', { GET: sendPageOrList, DELETE: clear })
  route('/rows', { GET: async () => records.oldestFirst().map(toRow) })
  route('/:id', { GET: withRecord((record, reply) => sendJson(reply, toEntry(record, config))) })
  route('/:id/body', { GET: withRecord(sendBody) })

  app.addHook('onListen', async () => {
    if (isOnLoopback(app)) return
    app.log.warn(`Whoever can reach this port can read ${JOURNAL_PATH}, with the credentials in it`)
  })
}

function sendPageOrList (this: FastifyInstance, request: FastifyRequest, reply: FastifyReply): void {
  if (request.headers.accept?.includes('text/html') === true) {
    reply.type(CONTENT_TYPES.html).send(JOURNAL_PAGE)
    return
  }
  try {
    sendJson(reply, this.journal.list(filterOf(request)))
  } catch (error) {
    refuse(reply, 400, messageOf(error))
  }
}

function filterOf ({ query }: FastifyRequest): JournalFilter {
  const { status, ...filter } = query as Record<string, string>
  return status === undefined ? filter : { ...filter, status: Number(status) }
}

function clear (this: FastifyInstance, _request: FastifyRequest, reply: FastifyReply): void {
  this.journal.clear()
  reply.code(204).send()
}

/** The page asks for all rows every second, so a row has no headers and no body. */
function toRow ({ id, time, method, url, path, route, template, status, ms }: StoredRecord): object {
  const shortened = { url: url.slice(0, MAX_URL_IN_ROW), path: path.slice(0, MAX_URL_IN_ROW) }
  return { id, time, method, ...shortened, route, template, status, ms: Math.round(ms) }
}

/** The bytes as they were sent, and never as something that a browser would show. */
function sendBody ({ bytes = new Uint8Array() }: StoredRecord, reply: FastifyReply): void {
  reply.type('application/octet-stream').header('content-disposition', 'attachment').send(asBuffer(bytes))
}

/** `JSON.stringify` cannot write the long integers of a body. */
function sendJson (reply: FastifyReply, value: unknown): void {
  reply.type(CONTENT_TYPES.json).send(stringifyJson(value))
}

function refuse (reply: FastifyReply, statusCode: number, message: string): FastifyReply {
  return reply.code(statusCode).send({ statusCode, error: STATUS_CODES[statusCode], message })
}

/** The journal holds credentials. No other origin may read it, whatever CORS headers `setup` adds. */
function keepPrivate (reply: FastifyReply): void {
  for (const name of Object.keys(reply.getHeaders())) {
    if (name.startsWith('access-control-')) reply.removeHeader(name)
  }
  reply.header('cache-control', 'no-store')
  reply.header('x-content-type-options', 'nosniff')
  reply.header('content-security-policy', JOURNAL_PAGE_POLICY)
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
