// `fastify.journal`.
import type { FastifyInstance } from 'fastify'
import type { Journal, JournalEntry, JournalFilter } from '../../../types/index.js'
import type { ReadConfig } from '../../base/config.js'
import { checkOptions, isStatus, isString, rule, type Rule } from '../../base/option-rules.js'
import { matches, toEntry, type Call } from './call.js'
import { RecentCalls } from './recent-calls.js'
import { recordCalls } from './record.js'

const FILTER_RULES: Record<keyof JournalFilter, Rule> = {
  method: isString,
  path: rule('a path with no query, such as /users/7', (value) => typeof value === 'string' && /^\/[^?]*$/.test(value)),
  template: isString,
  status: rule('a status from 200 to 599', isStatus)
}

/** What the live page of `serve` needs beyond the public methods. */
export interface JournalSource {
  calls: RecentCalls
  entryOf (call: Call): JournalEntry
}

export const journalSources = new WeakMap<Journal, JournalSource>()

export function addJournal (fastify: FastifyInstance, size: number, config: ReadConfig): void {
  const calls = new RecentCalls(size)
  const entryOf = (call: Call): JournalEntry => toEntry(call, config)
  const journal: Journal = {
    list (filter = {}) {
      checkOptions('filter', filter, FILTER_RULES)
      return calls.oldestFirst().filter((call) => matches(call, filter)).map(entryOf)
    },
    clear: () => calls.clear()
  }

  recordCalls(fastify, calls, config)
  journalSources.set(journal, { calls, entryOf })
  fastify.decorate('journal', journal)
}
