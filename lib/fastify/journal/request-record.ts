// A request as the journal holds it. Its body is decoded only when somebody asks for it.
import type { JournalEntry, JournalFilter } from '../../../types/index.js'
import type { ReadConfig } from '../../base/config.js'
import type { Pairs } from '../../base/dictionary.js'
import { ifValid } from '../../base/errors.js'
import { asBuffer } from '../../data/charset.js'
import { parseJson } from '../../data/json.js'
import { Body, toContent } from '../../message/body.js'
import { joinHeaders } from '../../message/headers.js'

export interface RequestRecord {
  /** Milliseconds since 1970. */
  time: number
  /** The same moment on a clock that is finer and never goes back. */
  arrival: number
  method: string
  url: string
  path: string
  rawHeaders: Pairs
  /** `undefined` if the body could not be kept. */
  bytes: Uint8Array | undefined
  /** The pattern of the route, or `undefined` if the request matched none. */
  route: string | undefined
  template: string | undefined
  status: number
  ms: number
}

// What V8 needs beside the characters and bytes, rounded up.
const RECORD_OVERHEAD = 600
const STRING_OVERHEAD = 40

/** The memory that a record holds. */
export function sizeOf ({ url, rawHeaders, bytes }: RequestRecord): number {
  const headerBytes = rawHeaders.reduce((sum, text) => sum + text.length + STRING_OVERHEAD, 0)
  return RECORD_OVERHEAD + url.length + headerBytes + (bytes?.length ?? 0)
}

export function matches (record: RequestRecord, { method, path, template, status }: JournalFilter): boolean {
  if (method !== undefined && method.toUpperCase() !== record.method) return false
  if (template !== undefined && template !== record.template) return false
  if (status !== undefined && status !== record.status) return false
  return path === undefined || hasPath(record, path)
}

/** `/caf%C3%A9` is also found as `/café`. */
function hasPath ({ path: sent }: RequestRecord, path: string): boolean {
  return sent === path || ifValid(() => decodeURI(sent)) === path
}

export function toEntry (record: RequestRecord, config: ReadConfig): JournalEntry {
  const { method, url, bytes, status, template } = record
  const headers = { ...joinHeaders(record.rawHeaders) } as Record<string, string>
  return {
    time: new Date(record.time).toISOString(),
    method,
    url,
    headers,
    ...bytes !== undefined && readBody(asBuffer(bytes), headers['content-type'] ?? '', config),
    status,
    ...template !== undefined && { template },
    ms: Math.round(record.ms * 100) / 100
  }
}

/** The journal lists a malformed request like any other. */
function readBody (bytes: Buffer, contentType: string, config: ReadConfig): Partial<JournalEntry> {
  const body = ifValid(() => new Body(toContent(bytes, bytes.length), contentType, config).text)
  if (body === undefined) return { base64: bytes.toString('base64') }
  // Whatever its Content-Type, since some senders label their JSON as text.
  const json = body === '' ? undefined : ifValid(() => parseJson(body, config.limits.depth))
  return json === undefined ? { body } : { body, json }
}
