// A record as the journal's live page shows it.
import type { JournalBody } from '../../../../types/index.js'
import { ifValid } from '../../../base/errors.js'
import { asBuffer } from '../../../data/charset.js'
import { parseJson, stringifyJson } from '../../../data/json.js'
import type { LoadedEngine } from '../../../engine/engine.js'
import { toEntry, type RequestRecord } from '../../../fastify/journal/request-record.js'
import { isUnmatched } from '../../../fastify/request-filter.js'
import type { RouteTable } from '../../../store/routes/route-table.js'
import { toCurl } from './curl-command.js'
import { nearestRouteHint } from './not-found.js'

const MAX_URL_IN_ROW = 300

/** The page asks for all rows every second, so a row has no headers and no body. */
export function toRow (record: RequestRecord): object {
  const { id, time, method, url, path, route, template, status, isStubbed, ms, notes } = record
  const shortened = { url: url.slice(0, MAX_URL_IN_ROW), path: path.slice(0, MAX_URL_IN_ROW) }
  const outcome = { route, template, status, isStubbed, ms: ms && Math.round(ms), hasNotes: notes.length > 0 }
  return { id, time, method, ...shortened, ...outcome, isUnmatched: isUnmatched(record) }
}

/** An entry, with what the page cannot work out for itself. */
export function toDetail (record: RequestRecord, origin: string, { config, store }: LoadedEngine): object {
  const entry = toEntry(record, config)
  const indent = ({ json, body }: JournalBody): string | undefined => {
    // Each number keeps its spelling.
    return json === undefined ? undefined : stringifyJson(parseJson(body as string, config.limits.depth, true), 2)
  }
  return {
    ...entry,
    indented: indent(entry),
    response: { ...entry.response, indented: indent(entry.response) },
    hint: isUnmatched(record) ? nearestRouteHint(store.routes as RouteTable, record.method, record.path) : undefined,
    curl: toCurl(record, origin)
  }
}

/** Each word must be somewhere in the request or its response, in either case. */
export function holdsText (search: string): (record: RequestRecord) => boolean {
  const words = search.toLowerCase().split(/\s+/).filter((word) => word !== '')
  return (record) => {
    if (words.length === 0) return true
    const text = textOf(record).toLowerCase()
    return words.every((word) => text.includes(word))
  }
}

function textOf (record: RequestRecord): string {
  const { method, url, status, template, rawHeaders, bytes, responseHeaders, responseBody, error, notes } = record
  const bodies = [bytes && asBuffer(bytes), responseBody?.bytes]
  const head = [method, url, ifValid(() => decodeURIComponent(url)), status, template, error?.message]
  return [...head, ...notes, ...rawHeaders, ...responseHeaders, ...bodies].join('\n')
}
