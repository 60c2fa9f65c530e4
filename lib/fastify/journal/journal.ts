// `fastify.journal`.
import type { FastifyInstance } from 'fastify'
import type { Journal, JournalEntry } from '../../../types/index.js'
import { Memo } from '../../base/memo.js'
import { checkOptions, integerFrom, isMilliseconds, isPlainObject, withDefaults } from '../../base/validators.js'
import type { Engine } from '../../render/call-state.js'
import { closingSignal } from '../closing-signal.js'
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
  const closing = closingSignal(fastify)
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
      return await waitFor(records, filter, withDefaults(WAIT_DEFAULTS, options), closing, toEntries)
    },

    clear (given?: unknown) {
      const filter = new RequestFilter(filterOrAll(given), engine).refuseDoubts()
      for (const record of matching(filter)) records.remove(record)
    }
  }

  recordRequests(fastify, records, engine)
  fastify.decorate('journal', journal)
  return records
}

/** In `afterEach(journal.clear)`, the argument is the test runner's own, and no filter. */
function filterOrAll (given: unknown): unknown {
  return typeof given === 'string' || isPlainObject(given) ? given : {}
}
