import type { DateTime } from 'luxon'
import { errors } from '../base/errors.js'
import { DatePattern } from '../data/dates/pattern.js'
import { CalendarDay, canonicalZone, inZone, isCalendarDay, readHttpDate, readIsoDate } from '../data/dates/read.js'
import { canonicalLocale } from '../i18n/language-tags.js'
import type { Context } from './context.js'
import { checkedKeys, decimalOf, intlFormat, isMapCall, isMissing, trimmedText } from './format-arguments.js'

const INTL_OPTIONS = `
  dateStyle timeStyle timeZone weekday era year month day dayPeriod hour minute second fractionalSecondDigits
  timeZoneName hour12 hourCycle calendar numberingSystem formatMatcher localeMatcher
`.trim().split(/\s+/)
const PATTERN_OPTIONS = ['timeZone', 'locale']
const ZONE_EXAMPLE = "{ timeZone: 'Europe/Berlin' }"
const CALENDAR_UNITS = ['years', 'months', 'weeks', 'days']
const UNITS = [...CALENDAR_UNITS, 'hours', 'minutes', 'seconds', 'milliseconds']

// The start of the year 10000. A larger number is in milliseconds.
const MAX_UNIX_SECONDS = 253_402_300_800
// Node fires a longer timer at once.
const MAX_SLEEP_MS = 2 ** 31 - 1

interface NamedPattern {
  expected: string
  read: (text: string, zone: string) => Date | undefined
  write: (date: DateTime, zoneAsGiven: string) => string
}

const NAMED = new Map<unknown, NamedPattern>([
  // ISO 8601 cannot write the seconds that some offsets had before standard time.
  ['iso', { expected: 'an ISO 8601 date', read: readIsoDate, write: (date) => (Number.isInteger(date.offset) ? date : date.toUTC()).toISO() as string }],
  ['http', { expected: 'an HTTP date', read: readHttpDate, write: (date) => date.toJSDate().toUTCString() }],
  ['unix', { expected: 'a number of seconds since 1970', read: readSeconds, write: (date) => String(date.toUnixInteger()) }]
])

function readSeconds (text: string): Date | undefined {
  const seconds = Number(decimalOf(text))
  // Rounding to microseconds first keeps 1.001 from becoming 1000.999… milliseconds.
  return Math.abs(seconds) < MAX_UNIX_SECONDS ? new Date(Math.floor(Math.round(seconds * 1e6) / 1e3)) : undefined
}

// A value that cannot be read is nearly always the client's, so it is a 400.
function valid (helper: string, date: Date | undefined, expected: string): Date {
  if (date === undefined || Number.isNaN(date.getTime())) throw new errors.FST_RENDER_INVALID_BODY(`The value given to ${helper} is not ${expected}`)
  return date
}

function readAny (value: unknown, zone: string): Date | undefined {
  if (value instanceof Date) return isCalendarDay(value) ? new CalendarDay(value) : new Date(value)
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Number) return new Date(Number(value))
  const text = trimmedText(value)
  return readIsoDate(text, zone) ?? readHttpDate(text)
}

function toDate (helper: string, value: unknown, zone = 'UTC'): Date {
  return valid(helper, readAny(value, zone), 'a Date, a number of milliseconds, or an ISO 8601 or HTTP date')
}

function zoneOf (helper: string, timeZone: unknown): string {
  if (timeZone === undefined || timeZone === null) return 'UTC'
  const zone = canonicalZone(String(timeZone))
  if (zone === undefined) throw new TypeError(`${helper} does not know the time zone "${String(timeZone)}". It takes an IANA name, such as Europe/Berlin`)
  return zone
}

/** The render's locale is read only on demand, because a reply that used it varies by Accept-Language. */
function patternOptions (helper: string, context: Context, given: unknown): { zone: string, zoneAsGiven: string, locale: () => string } {
  const { timeZone, locale } = checkedKeys(helper, given, 'option', PATTERN_OPTIONS, ZONE_EXAMPLE)
  const tag = canonicalLocale(locale)
  if (locale !== undefined && tag === undefined) throw new TypeError(`${helper} takes a language tag as its locale, such as en-GB`)
  return { zone: zoneOf(helper, timeZone), zoneAsGiven: String(timeZone ?? 'UTC'), locale: () => tag ?? context.locale.tag }
}

function formatByIntl (context: Context, value: unknown, given: unknown): string {
  const options = checkedKeys('formatDate', given, 'option', INTL_OPTIONS, "{ dateStyle: 'long' }, or a pattern, such as 'yyyy-MM-dd'")
  if (isMissing(value)) return ''
  const zone = zoneOf('formatDate', options.timeZone)
  const date = toDate('formatDate', value)
  const { locale } = context
  return intlFormat('formatDate', () => locale.dateFormat(zone !== 'UTC' && isCalendarDay(date) ? { ...options, timeZone: 'UTC' } : options)).format(date)
}

/** Text that is no number has most likely come from the client. Anything else is the template's mistake. */
function amountOf (helper: string, unit: string, value: unknown): number {
  const amount = Number(decimalOf(value))
  if (Number.isFinite(amount)) return amount
  const message = `${helper} takes a number of ${unit}`
  throw typeof value === 'string' ? new errors.FST_RENDER_INVALID_BODY(message) : new TypeError(message)
}

function durationOf (given: unknown): Record<string, number> {
  const entries = Object.entries(checkedKeys('addTime', given ?? false, 'unit', UNITS, '{ days: 1 }'))
  const duration = Object.fromEntries(entries.map(([unit, value]) => [unit, amountOf('addTime', unit, value)]))
  if (![duration.years ?? 0, duration.months ?? 0].every(Number.isInteger)) throw new TypeError('addTime takes whole years and months, since their lengths vary')
  return duration
}

/** These take the running render as `this`. */
export const dateHelpers = {
  formatDate (this: Context, value: unknown, pattern?: unknown, options?: unknown): string {
    if (isMapCall(value, pattern, options)) return formatByIntl(this, value, undefined)
    if (typeof pattern !== 'string') {
      if (options !== undefined) throw new TypeError('formatDate takes a third argument only after a pattern. Put timeZone among the Intl options')
      return formatByIntl(this, value, pattern)
    }
    const { zone, zoneAsGiven, locale } = patternOptions('formatDate', this, options)
    const writer = NAMED.get(pattern) ?? new DatePattern('formatDate', pattern, locale)
    if (isMissing(value)) return ''
    const local = inZone(toDate('formatDate', value), zone)
    if (!local.isValid) throw new errors.FST_RENDER_INVALID_BODY('The value given to formatDate is beyond the range of a Date in that time zone')
    return writer.write(local, zoneAsGiven)
  },

  parseDate (this: Context, value: unknown, ...rest: unknown[]): Date | undefined {
    const [pattern, options] = isMapCall(value, rest[0], rest[1]) ? [] : rest.length === 1 && typeof rest[0] === 'object' ? [undefined, rest[0]] : rest
    const { zone, locale } = patternOptions('parseDate', this, options)
    if (pattern === undefined || pattern === null) return isMissing(value) ? undefined : toDate('parseDate', value, zone)
    if (typeof pattern !== 'string') throw new TypeError("parseDate takes its pattern as text, such as 'dd/MM/yyyy'")

    const { read, expected } = NAMED.get(pattern) ?? { read: new DatePattern('parseDate', pattern, locale).reader(), expected: `a real date of the form ${pattern}` }
    if (isMissing(value)) return undefined
    return value instanceof Date ? toDate('parseDate', value) : valid('parseDate', read(trimmedText(value), zone), expected)
  }
}

export const timeHelpers = {
  addTime (value: unknown, amounts: unknown, options?: unknown): Date | undefined {
    const duration = durationOf(amounts)
    const zone = zoneOf('addTime', checkedKeys('addTime', options, 'option', ['timeZone'], ZONE_EXAMPLE).timeZone)
    if (isMissing(value)) return undefined
    const date = toDate('addTime', value)
    const staysDay = isCalendarDay(date) && Object.entries(duration).every(([unit, amount]) => CALENDAR_UNITS.includes(unit) && Number.isInteger(amount))
    const sum = inZone(date, staysDay ? 'UTC' : zone).plus(duration).toMillis()
    return valid('addTime', staysDay ? new CalendarDay(sum) : new Date(sum), 'within the range of a Date once the time is added')
  },

  // It is not async, so that a wrong argument fails the render even without an `await`.
  sleep (ms: unknown): Promise<void> {
    const delay = amountOf('sleep', 'milliseconds', ms)
    if (delay < 0 || delay > MAX_SLEEP_MS) throw new TypeError(`sleep takes from 0 to ${MAX_SLEEP_MS} milliseconds`)
    return new Promise((resolve) => setTimeout(resolve, delay))
  }
}
