// Reads the standard forms of a date. `new Date` would guess at 01/02/2024, roll 30 February over, and read a time
// with no offset in the server's zone. The common forms are read here, which saves loading Luxon. It reads the rest.
import { luxon } from '../../base/libraries.js'
import { CalendarDay } from './calendar-day.js'
import { canonicalZone, fromClock } from './zones.js'

// An offset of hours alone must follow a time, since 2026-03-01-10 could mean 10 o'clock.
const COMMON_ISO =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::[0-5]\d(?:\.\d+)?)?))?\s?(Z|UTC|GMT|[+-]\d\d:?\d\d|[+-]\d\d(?<=:.*))?$/i

// The days up to the 28th exist in every month, which saves making a Date to check them.
const DAY_OF_EVERY_MONTH = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/

// These pick what Luxon may read. It would also take a time alone for today, 202603 for a month, and +99:99.
const ISO_DAY = /^(?:[+-]\d{6}|\d{4})(?:-\d\d-\d\d|\d{4}|-?\d{3}|-?W\d\d-?\d)$/
// Four digits alone are left out too, since they may as well be a time or an id.
const ISO_PERIOD = /^\d{4}(?:-\d\d|-?W\d\d)$/
const ISO_TIME = /^(?<clock>[\d:.,]+)(?<offset>Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?(?:\[(?<zone>[\w/+-]{1,64})\])?$/i

// The preferred form and the two obsolete ones (RFC 9110, section 5.6.7). The first also takes most dates of emails.
// Luxon's reader is stricter than senders are: about case, the weekday and a leap second.
const HTTP_DATES = [
  /^(?:\w{3}, )?(?<day>\d\d?) (?<month>\w{3}) (?<year>\d{4}) (?<time>\d\d:\d\d(?::\d\d)?) (?<zone>GMT|UTC|[+-]\d{4})$/,
  /^\w{3,6}day, (?<day>\d\d)-(?<month>\w{3})-(?<year>\d\d) (?<time>\d\d:\d\d:\d\d) GMT$/,
  /^\w{3} (?<month>\w{3}) {1,2}(?<day>\d\d?) (?<time>\d\d:\d\d:\d\d) (?<year>\d{4})$/
]
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec']

// The start of the year 10000. A larger number is in milliseconds.
const MAX_UNIX_SECONDS = 253_402_300_800

/** The latest year with these two last digits that is at most 50 years ahead (RFC 9110, section 5.6.7). */
export function fullYear (twoDigits: number): number {
  const latest = new Date(Date.now()).getUTCFullYear() + 50
  return latest - (latest - twoDigits) % 100
}

/** `zone` is where a time with no offset is read. */
export function readIsoDate (text: string, zone: string): Date | undefined {
  const match = COMMON_ISO.exec(text)
  if (match === null) return readRareIsoDate(text, zone)

  const [, day, time, offset] = match
  if (!isRealDay(day)) return undefined
  if (time === undefined) return new CalendarDay(day)
  if (offset === undefined) return fromClock(new Date(`${day}T${time}Z`), zone)
  return new Date(`${day}T${time}${/\d/.test(offset) ? offset.padEnd(5, '0') : 'Z'}`)
}

function isRealDay (day: string): boolean {
  return DAY_OF_EVERY_MONTH.test(day) || new Date(day).toJSON()?.startsWith(day)
}

function readRareIsoDate (text: string, zone: string): Date | undefined {
  if (ISO_DAY.test(text) || ISO_PERIOD.test(text)) return new CalendarDay(isoToMillis(text))

  const separator = text.search(/[T ]/i)
  const day = text.slice(0, Math.max(separator, 0))
  const time = ISO_DAY.test(day) ? ISO_TIME.exec(text.slice(separator + 1))?.groups : undefined
  if (time === undefined) return undefined

  // A Date has no leap second. One can only be the last second of a day in UTC.
  const clock = time.clock.replace(/(?<=^\d\d:?\d\d:?)60/, '59')
  const date = new Date(isoToMillis(`${day}T${clock}${time.offset ?? ''}`))
  if (clock !== time.clock && (date.getUTCHours() !== 23 || date.getUTCMinutes() !== 59)) return undefined

  const ownZone = time.zone === undefined ? zone : canonicalZone(time.zone)
  if (ownZone === undefined) return undefined
  return time.offset === undefined ? fromClock(date, ownZone) : date
}

function isoToMillis (text: string): number {
  return luxon().DateTime.fromISO(text, { zone: 'UTC' }).toMillis()
}

/** Reads the dates of HTTP and of email. */
export function readHttpDate (text: string): Date | undefined {
  const parts = HTTP_DATES.find((form) => form.test(text))?.exec(text)?.groups
  if (parts === undefined) return readMailDate(text)

  const year = parts.year.length === 2 ? fullYear(Number(parts.year)) : parts.year
  const month = String(MONTHS.indexOf(parts.month.toLowerCase()) + 1)
  const day = `${year}-${month.padStart(2, '0')}-${parts.day.padStart(2, '0')}`
  // HTTP allows a leap second, and a Date has none.
  const time = parts.time.replace(/(?<=:\d\d):60$/, ':59')
  return readIsoDate(`${day}T${time}${parts.zone ?? ''}`, 'UTC')
}

function readMailDate (text: string): Date | undefined {
  // Luxon matches the zone UT, but has no offset for it.
  const date = luxon().DateTime.fromRFC2822(text.replace(/\bUT\b/, 'GMT'), { setZone: true })
  // Luxon would take the obsolete year 126, which means 2026, as it is. It does not check the offset either.
  return date.year >= 1000 && Math.abs(date.offset) < 24 * 60 ? date.toJSDate() : undefined
}

export function fromUnixSeconds (seconds: number): Date | undefined {
  if (!(Math.abs(seconds) < MAX_UNIX_SECONDS)) return undefined
  // Rounding to microseconds first keeps 1.001 from becoming 1000.999… milliseconds.
  return new Date(Math.floor(Math.round(seconds * 1e6) / 1e3))
}
