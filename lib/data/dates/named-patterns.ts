import type { DateTime } from 'luxon'
import { DECIMAL } from '../decimal.js'
import type { DateReader } from './pattern-reader.js'
import { fromUnixSeconds, readHttpDate, readIsoDate } from './read.js'

interface NamedPattern {
  /** What a text must be, for the error. */
  expected: string
  read: DateReader
  write: (date: DateTime) => string
}

export const NAMED_PATTERNS: ReadonlyMap<string, NamedPattern> = new Map(Object.entries<NamedPattern>({
  iso: {
    expected: 'an ISO 8601 date',
    read: readIsoDate,
    // ISO 8601 cannot write the seconds that some offsets had before standard time.
    write: (date) => (Number.isInteger(date.offset) ? date : date.toUTC()).toISO() as string
  },
  http: {
    expected: 'an HTTP date',
    read: readHttpDate,
    write: (date) => date.toJSDate().toUTCString()
  },
  unix: {
    expected: 'a number of seconds since 1970',
    read: (text) => DECIMAL.test(text) ? fromUnixSeconds(Number(text)) : undefined,
    write: (date) => String(date.toUnixInteger())
  }
}))
