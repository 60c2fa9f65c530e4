// Reads the standard forms of a date. `new Date` would guess at 01/02/2024, roll 30 February over,
// and read a time with no offset in the server's zone.
import type { DateTime } from 'luxon'
import { luxon } from '../../base/libraries.js'
import { Memo } from '../../base/memo.js'

// An offset of hours alone must follow a time, since 2026-03-01-10 could mean 10 o'clock.
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?\s?(Z|UTC|GMT|[+-]\d\d:?\d\d|[+-]\d\d(?<=:.*))?$/i

// The preferred form and the two obsolete ones (RFC 9110, section 5.6.7). The first also takes the date of an email.
const HTTP_DATES = [
  /^(?:\w{3}, )?(?<day>\d\d?) (?<month>\w{3}) (?<year>\d{4}) (?<time>\d\d:\d\d(?::\d\d)?) (?<offset>GMT|UTC|[+-]\d{4})$/,
  /^\w{3,6}day, (?<day>\d\d)-(?<month>\w{3})-(?<year>\d\d) (?<time>\d\d:\d\d:\d\d) GMT$/,
  /^\w{3} (?<month>\w{3}) {1,2}(?<day>\d\d?) (?<time>\d\d:\d\d:\d\d) (?<year>\d{4})$/
]
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec']
const DAY_MS = 86_400_000

const zoneNames = new Memo<string>()

/** A date with no time, held as its midnight in UTC. It is the same day in every zone. */
export class CalendarDay extends Date {}

/** A CalendarDay that has been given a time, by `setUTCHours` for example, is an instant again. */
export function isCalendarDay (date: Date): boolean {
  return date instanceof CalendarDay && date.getTime() % DAY_MS === 0
}

/** The canonical name of a time zone. Luxon alone would take "local" for the server's zone, and remember every name that it is given. */
export function canonicalZone (name: string): string | undefined {
  try {
    return zoneNames.get(name) ?? zoneNames.keep(name, new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone)
  } catch {
    return undefined
  }
}

/** The date as the clocks of a zone show it. A day with no time starts at that zone's midnight. */
export function inZone (date: Date, zone: string): DateTime {
  return luxon().DateTime.fromJSDate(isCalendarDay(date) ? fromClock(date, zone) : date, { zone })
}

/** The instant at which the clocks of a zone show what `clock` shows in UTC. If they show it twice, this is the first time. */
export function fromClock (clock: Date, zone: string): Date {
  if (zone === 'UTC') return new Date(clock)
  const local = luxon().DateTime.fromJSDate(clock, { zone: 'UTC' }).setZone(zone, { keepLocalTime: true })
  return new Date(Math.min(...local.getPossibleOffsets().map(Number)))
}

/** The latest year with these two last digits that is at most 50 years ahead (RFC 9110, section 5.6.7). */
export function fullYear (twoDigits: number): number {
  const latest = new Date(Date.now()).getUTCFullYear() + 50
  return latest - (latest - twoDigits) % 100
}

/** `zone` is where a time with no offset is read. */
export function readIsoDate (text: string, zone: string): Date | undefined {
  const [, day, time, offset] = ISO_DATE.exec(text) ?? []
  if (day === undefined || !new Date(day).toJSON()?.startsWith(day)) return undefined
  if (time === undefined) return new CalendarDay(day)
  if (offset === undefined) return fromClock(new Date(`${day}T${time}Z`), zone)
  return new Date(`${day}T${time}${/\d/.test(offset) ? offset.padEnd(5, '0') : 'Z'}`)
}

export function readHttpDate (text: string): Date | undefined {
  const parts = HTTP_DATES.find((form) => form.test(text))?.exec(text)?.groups
  if (parts === undefined) return undefined
  const year = parts.year.length === 2 ? fullYear(Number(parts.year)) : parts.year
  const month = String(MONTHS.indexOf(parts.month.toLowerCase()) + 1)
  // HTTP allows a leap second, and a Date has none.
  const time = parts.time.replace(/(?<=:\d\d):60$/, ':59')
  return readIsoDate(`${year}-${month.padStart(2, '0')}-${parts.day.padStart(2, '0')}T${time}${parts.offset ?? ''}`, 'UTC')
}
