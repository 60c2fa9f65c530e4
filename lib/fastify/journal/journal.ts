// `fastify.journal`.
import type { FastifyInstance } from 'fastify'
import type { Journal, JournalFilter } from '../../../types/index.js'
import type { ReadConfig } from '../../base/config.js'
import { checkOptions, isStatus, isString, rule, type Rule } from '../../base/option-rules.js'
import { matches, toEntry } from './call.js'
import { RecentCalls } from './recent-calls.js'
import { recordCalls } from './record.js'

const FILTER_RULES: Record<keyof JournalFilter, Rule> = {
  method: isString,
  path: rule('a path with no query, such as /users/7', (value) => typeof value === 'string' && /^\/[^?]*$/.test(value)),
  template: isString,
  status: rule('a status from 200 to 599', isStatus)
}

/** Gives the records behind the journal, from which the live page of `serve` reads more than `list` shows. */
export function addJournal (fastify: FastifyInstance, size: number, config: ReadConfig): RecentCalls {
  const calls = new RecentCalls(size)
  const journal: Journal = {
    list (filter = {}) {
      checkOptions('filter', filter, FILTER_RULES)
      return calls.oldestFirst().filter((call) => matches(call, filter)).map((call) => toEntry(call, config))
    },
    clear: () => calls.clear()
  }

  recordCalls(fastify, calls, config)
  fastify.decorate('journal', journal)
  return calls
}
