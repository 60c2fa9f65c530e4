// `journal.wait`.
import type { WaitOptions } from '../../../types/index.js'
import { errors } from '../../base/errors.js'
import { levenshtein } from '../../base/libraries.js'
import { stringifyJson } from '../../data/json.js'
import type { RequestFilter } from '../request-filter.js'
import type { RecordBuffer } from './record-buffer.js'
import type { RequestRecord } from './request-record.js'

const NEAREST_CALLS = 3
/** The time for an edit distance grows with the product of both lengths, so a long URL is cut. */
const MAX_URL = 200

export class WaitTimeout extends Error {
  override readonly name = 'TimeoutError'
  readonly statusCode = 408
}

/** It calls `take` with the matches, before anything can remove them. `closing` ends the wait. */
export function waitFor<Result> (
  records: RecordBuffer, filter: RequestFilter, { count, timeout }: Required<WaitOptions>, closing: AbortSignal,
  take: (matches: RequestRecord[]) => Result
): Promise<Result> {
  const isMatch = (record: RequestRecord): boolean => record.hasArrived && filter.matches(record)
  const matches = new Set(records.oldestFirst().filter(isMatch))

  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => check() || fail(timedOut(records, filter, { count, timeout }, matches)), timeout)
    records.listeners.add(onChange)
    closing.addEventListener('abort', onClosing)
    if (!check() && closing.aborted) onClosing()

    function onChange (record: RequestRecord): void {
      if (isMatch(record)) matches.add(record)
      else matches.delete(record)
      // A quick route has answered by then, so its entry is whole.
      if (matches.size >= count) setImmediate(() => records.listeners.has(onChange) && check())
    }

    function onClosing (): void {
      fail(new errors.FST_RENDER_CLOSED('wait for a request'))
    }

    function check (): boolean {
      for (const record of matches) if (!records.has(record)) matches.delete(record)
      if (matches.size < count) return false
      stop()
      resolve(take([...matches].sort((a, b) => a.id - b.id)))
      return true
    }

    function fail (error: Error): void {
      stop()
      reject(error)
    }

    function stop (): void {
      clearTimeout(timer)
      records.listeners.delete(onChange)
      closing.removeEventListener('abort', onClosing)
    }
  })
}

function timedOut (
  records: RecordBuffer, filter: RequestFilter, { count, timeout }: Required<WaitOptions>, matches: Set<RequestRecord>
): Error {
  const others = records.oldestFirst().filter((record) => !matches.has(record))
  const wanted = stringifyJson(filter.fields)
  const outcome = `After ${timeout} ms, ${matches.size} of ${count} requests have matched ${wanted}`
  if (others.length === 0) return new WaitTimeout(`${outcome}. No other request has arrived`)
  return new WaitTimeout([`${outcome}. The nearest calls:`, ...nearestCalls(others, filter)].join('\n  '))
}

/** Those that differ in the fewest keys, and of these the ones with the nearest path. */
function nearestCalls (records: RequestRecord[], filter: RequestFilter): string[] {
  const { path } = filter.fields
  const ranked = records.map((record) => {
    const keys = filter.mismatches(record)
    const edits = keys.includes('path') ? levenshtein().distance(path as string, record.path.slice(0, MAX_URL)) : 0
    return { record, keys, edits }
  })
  ranked.sort((a, b) => a.keys.length - b.keys.length || a.edits - b.edits || b.record.id - a.record.id)
  return ranked.slice(0, NEAREST_CALLS).map(({ record: { method, url, hasArrived }, keys }) => {
    const reason = hasArrived ? `differs in ${keys.join(' and ')}` : 'its body has not arrived'
    return `${method} ${url.slice(0, MAX_URL)} (${reason})`
  })
}
