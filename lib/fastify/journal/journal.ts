// `fastify.journal`.
import { setMaxListeners } from 'node:events'
import type { FastifyInstance } from 'fastify'
import type { Journal, JournalEntry } from '../../../types/index.js'
import { errors } from '../../base/errors.js'
import { Memo } from '../../base/memo.js'
import { checkOptions, integerFrom, isMilliseconds, isPlainObject, withDefaults } from '../../base/validators.js'
import type { Engine } from '../../render/call-state.js'
import { RequestFilter } from '../request-filter.js'
import { RecordBuffer } from './record-buffer.js'
import { recordRequests } from './record-requests.js'
import { toEntry, type RequestRecord } from './request-record.js'
import { waitFor } from './wait.js'

const WAIT_DEFAULTS = { count: 1, timeout: 2000 }
const WAIT_VALIDATORS = { count: integerFrom(1), timeout: isMilliseconds }

/** Gives the records behind the journal, from which the live page of `serve` reads more than `list` shows. */
export function addJournal (fastify: FastifyInstance, engine: Engine, size: number): RecordBuffer {
  const records = new RecordBuffer(size)
  const closing = new AbortController()
  setMaxListeners(0, closing.signal)
  const warned = new Memo<true>()
  const toEntries = (found: RequestRecord[]): JournalEntry[] => found.map((record) => toEntry(record, engine.config))

  function matching (filter: RequestFilter): RequestRecord[] {
    return records.oldestFirst().filter((record) => filter.matches(record))
  }

  const journal: Journal = {
    list (given = {}) {
      const filter = new RequestFilter(given, engine)
      for (const doubt of filter.doubts.filter((text) => !warned.has(text))) {
        warned.keep(doubt, true)
        engine.log.warn({}, `In journal.list, ${doubt}`)
      }
      const isPending = filter.fields.pending === true
      return toEntries(matching(filter).filter(({ status }) => isPending || status !== undefined))
    },

    async wait (given, options = {}) {
      const filter = new RequestFilter(given, engine).refuseDoubts()
      checkOptions('options', options, WAIT_VALIDATORS)
      if ((options.count ?? 1) > size) {
        throw new errors.FST_RENDER_INVALID_CONFIG(`"options.count" is more than the journal's size (${size})`)
      }
      return await waitFor(records, filter, withDefaults(WAIT_DEFAULTS, options), closing.signal, toEntries)
    },

    clear (given?: unknown) {
      const filter = new RequestFilter(filterOrAll(given), engine).refuseDoubts()
      for (const record of matching(filter)) records.remove(record)
    }
  }

  recordRequests(fastify, records, engine)
  // Before the server waits for its running requests, one of which may be waiting here.
  fastify.addHook('preClose', async () => closing.abort())
  fastify.decorate('journal', journal)
  return records
}

/** In `afterEach(journal.clear)`, the argument is the test runner's own, and no filter. */
function filterOrAll (given: unknown): unknown {
  const isMistake = [Array, RegExp, URL, URLSearchParams, Map].some((Type) => given instanceof Type)
  const isInstance = typeof given === 'object' && !isPlainObject(given) && !isMistake
  return given === undefined || typeof given === 'function' || isInstance ? {} : given
}
