// `fastify.journal`.
import type { FastifyInstance } from 'fastify'
import type { Journal, JournalFilter } from '../../../types/index.js'
import type { ReadConfig } from '../../base/config.js'
import { checkOptions, isStatus, isString, validator, type Validator } from '../../base/validators.js'
import { matches, toEntry } from './request-record.js'
import { RecordBuffer } from './record-buffer.js'
import { recordRequests } from './record-requests.js'

function isPath (value: unknown): boolean {
  return typeof value === 'string' && /^\/[^?]*$/.test(value)
}

const FILTER_VALIDATORS: Record<keyof JournalFilter, Validator> = {
  method: isString,
  path: validator('a path with no query, such as /users/7', isPath),
  template: isString,
  status: validator('a status from 200 to 599', isStatus)
}

/** Gives the records behind the journal, from which the live page of `serve` reads more than `list` shows. */
export function addJournal (fastify: FastifyInstance, size: number, config: ReadConfig): RecordBuffer {
  const records = new RecordBuffer(size)
  const journal: Journal = {
    list (filter = {}) {
      checkOptions('filter', filter, FILTER_VALIDATORS)
      return records.oldestFirst().filter((record) => matches(record, filter)).map((record) => toEntry(record, config))
    },
    clear: () => records.clear()
  }

  recordRequests(fastify, records, config)
  fastify.decorate('journal', journal)
  return records
}
