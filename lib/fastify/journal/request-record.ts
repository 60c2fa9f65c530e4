// A request as the journal holds it. Its bodies are decoded only when somebody asks for them.
import type { JournalEntry, JournalError, JournalResponse } from '../../../types/index.js'
import type { ReadConfig } from '../../base/config.js'
import { addValue, dictionary, type Pairs } from '../../base/dictionary.js'
import type { ByteCollector } from '../../data/byte-collector.js'
import { findHeader, joinHeaders } from '../../message/headers.js'
import type { Subject } from '../request-filter.js'
import { decodeBody, queryPairsOf } from '../sent-request.js'

export interface RequestRecord extends Subject {
  /** It counts up in the order of arrival, and is never used twice. */
  id: number
  /** Milliseconds since 1970. */
  time: number
  params: Record<string, string>
  /** Whether all of the request is here, or no more of it will be. */
  hasArrived: boolean
  /** `undefined` while it runs. */
  ms: number | undefined
  responseHeaders: Pairs
  /** `undefined` once it has had to make room. */
  responseBody: ByteCollector | undefined
  isTruncated: boolean
  error: JournalError | undefined
  notes: string[]
}

// What V8 needs beside the characters and bytes, rounded up.
const RECORD_OVERHEAD = 1200
const STRING_OVERHEAD = 40

/** The memory that a record holds, beside the body of its response. */
export function sizeOf ({ url, rawHeaders, params, bytes, responseHeaders, error, notes }: RequestRecord): number {
  const texts = [url, ...rawHeaders, ...Object.values(params), ...responseHeaders, ...notes]
  if (error !== undefined) texts.push(error.message, error.excerpt ?? '')
  return texts.reduce((sum, text) => sum + text.length + STRING_OVERHEAD, RECORD_OVERHEAD + (bytes?.length ?? 0))
}

export function toEntry (record: RequestRecord, config: ReadConfig): JournalEntry {
  const { method, url, rawHeaders, bytes, status, template, error, ms = Date.now() - record.time } = record
  return {
    time: new Date(record.time).toISOString(),
    method,
    url,
    headers: { ...joinHeaders(rawHeaders) } as Record<string, string>,
    query: groupByName(queryPairsOf(record, config)),
    params: { ...record.params },
    ...decodeBody(bytes, findHeader(rawHeaders, 'content-type'), config),
    status: status ?? 0,
    ...template !== undefined && { template },
    ms: Math.round(ms * 100) / 100,
    response: responseOf(record, config),
    ...error !== undefined && { error: { ...error } },
    notes: [...record.notes],
    ...status === undefined && { pending: true },
    ...record.isStubbed === true && { stubbed: true }
  }
}

function responseOf (record: RequestRecord, config: ReadConfig): JournalResponse {
  const headers = groupByName(record.responseHeaders)
  const body = decodeBody(record.responseBody?.bytes, headers['content-type'], config)
  return { headers, ...body, ...record.isTruncated && { truncated: true } }
}

function groupByName (pairs: Pairs): Record<string, string | string[]> {
  const values = dictionary<string | string[]>()
  for (let i = 0; i < pairs.length; i += 2) addValue(values, pairs[i], pairs[i + 1])
  return { ...values } as Record<string, string | string[]>
}
