// `--journal`: the journal over HTTP, and what its live page asks for.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Journal, JournalEntry } from '../../../../types/index.js'
import { CONTENT_TYPES } from '../../../base/formats.js'
import { isMilliseconds } from '../../../base/validators.js'
import { asBuffer } from '../../../data/charset.js'
import { stringifyJson } from '../../../data/json.js'
import type { LoadedEngine } from '../../../engine/engine.js'
import type { RecordBuffer } from '../../../fastify/journal/record-buffer.js'
import type { RequestRecord } from '../../../fastify/journal/request-record.js'
import { JOURNAL_PATH } from './control-paths.js'
import { controlRoutes, filterInQuery, filterToDelete, numberIn, refuse, type Handler } from './control-routes.js'
import { JOURNAL_PAGE, JOURNAL_PAGE_POLICY } from './journal-page.js'
import { holdsText, toDetail, toRow } from './journal-views.js'

interface JournalRoutesOptions {
  records: RecordBuffer
  engine: LoadedEngine
  host: string | undefined
}

type Query = Record<string, unknown>
type SendRecord = (record: RequestRecord, request: FastifyRequest, reply: FastifyReply) => unknown

/** A Fastify plugin. */
export async function journalRoutes (app: FastifyInstance, given: JournalRoutesOptions): Promise<void> {
  const { records, engine, host } = given
  const risk = `read ${JOURNAL_PATH}, with the credentials in it`
  const route = controlRoutes(app, { base: JOURNAL_PATH, host, risk, policy: JOURNAL_PAGE_POLICY })

  function withRecord (send: SendRecord): Handler {
    return (request, reply) => {
      const record = records.find(Number((request.params as { id: string }).id))
      if (record === undefined) return refuse(reply, 404, 'That request is no longer in the journal')
      return send(record, request, reply)
    }
  }

  route('', {
    async GET ({ headers, query }, reply) {
      // Some HTTP clients accept HTML by default.
      const wantsPage = headers.accept?.includes('text/html') === true && !asksForEntries(query as Query)
      if (wantsPage) return reply.type(CONTENT_TYPES.html).send(JOURNAL_PAGE)
      return sendJson(reply, await entriesFor(query as Query, app.journal))
    },

    DELETE (request, reply) {
      app.journal.clear(filterToDelete(request))
      return reply.code(204).send()
    }
  })

  route('/rows', {
    GET ({ query }) {
      const search = String((query as Query).search ?? '')
      return records.oldestFirst().filter(holdsText(search)).map(toRow)
    }
  })
  route('/:id', {
    GET: withRecord((record, { protocol, host }, reply) => {
      return sendJson(reply, toDetail(record, `${protocol}://${host}`, engine))
    })
  })
  route('/:id/body', { GET: withRecord((record, _request, reply) => sendBody(record, reply)) })
}

function asksForEntries ({ filter, wait, count }: Query): boolean {
  return (filter ?? wait ?? count) !== undefined
}

async function entriesFor ({ wait, count, ...query }: Query, journal: Journal): Promise<JournalEntry[]> {
  const filter = filterInQuery(query)
  if (wait === undefined && count === undefined) return journal.list(filter)
  const timeout = numberIn(wait)
  if (wait !== undefined) isMilliseconds(timeout, 'wait')
  return await journal.wait(filter, { timeout, count: numberIn(count) })
}

/** The bytes as they were sent, and never as something that a browser would show. */
function sendBody ({ bytes = new Uint8Array() }: RequestRecord, reply: FastifyReply): FastifyReply {
  return reply.type('application/octet-stream').header('content-disposition', 'attachment').send(asBuffer(bytes))
}

/** `JSON.stringify` cannot write the long integers of a body. */
function sendJson (reply: FastifyReply, value: unknown): FastifyReply {
  return reply.type(CONTENT_TYPES.json).send(stringifyJson(value))
}
