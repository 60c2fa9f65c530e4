import { errors, Misuse } from '../../base/errors.js'
import { CalendarDay, isCalendarDay } from '../../data/dates/calendar-day.js'
import { NAMED_PATTERNS } from '../../data/dates/named-patterns.js'
import { readerOf } from '../../data/dates/pattern-reader.js'
import { partsOf, writeParts } from '../../data/dates/pattern.js'
import { readHttpDate, readIsoDate } from '../../data/dates/read.js'
import { addInZone, inZone } from '../../data/dates/zones.js'
import {
  checkedOptions, checkedZone, INTL_DATE_OPTIONS, intlFormat, PATTERN_OPTIONS, problemOfArguments, TIME_UNITS,
  ZONE_OPTIONS
} from '../../data/format-options.js'
import { canonicalLocale } from '../i18n/language-tags.js'
import type { HelperContext } from './helper-context.js'
import { helpers } from './declare.js'
import { decimalOf, isMissing, trimmedText } from './format-arguments.js'

const CALENDAR_UNITS = ['years', 'months', 'weeks', 'days']
const ANY_DATE = 'a Date, a number of milliseconds, or an ISO 8601 or HTTP date'
const NUMBER_AS_TEXT = ". For digits as text, use Number(…) for milliseconds, or parseDate(…, 'unix') for seconds"

// Node fires a longer timer at once.
const MAX_SLEEP_MS = 2 ** 31 - 1

interface PatternOptions {
  zone: string
  zoneAsGiven: string
  /** The render's locale is read only on demand, because a reply that used it varies by Accept-Language. */
  getLocale: () => string
}

function isValid (date: Date | undefined): date is Date {
  return date !== undefined && !Number.isNaN(date.getTime())
}

// A value that cannot be read is nearly always the client's, so it is a 400.
function unreadable (helper: string, expected: string): Error {
  return new errors.FST_RENDER_INVALID_BODY(`The value given to ${helper} is not ${expected}`)
}

function readAny (value: unknown, zone: string): Date | undefined {
  if (value instanceof Date) return isCalendarDay(value) ? new CalendarDay(value) : new Date(value)
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Number) return new Date(Number(value))
  const text = trimmedText(value)
  return readIsoDate(text, zone) ?? readHttpDate(text)
}

function toDate (helper: string, value: unknown, zone = 'UTC'): Date {
  const date = readAny(value, zone)
  if (isValid(date)) return date
  const isNumberAsText = date === undefined && decimalOf(value) !== undefined
  throw unreadable(helper, isNumberAsText ? ANY_DATE + NUMBER_AS_TEXT : ANY_DATE)
}

function patternOptions (helper: string, context: HelperContext, options: unknown): PatternOptions {
  const { timeZone, locale } = checkedOptions(helper, options, PATTERN_OPTIONS)
  const tag = canonicalLocale(locale)
  if (locale !== undefined && tag === undefined) {
    throw new Misuse(`${helper} takes a language tag as its locale, such as en-GB`)
  }
  return {
    zone: checkedZone(helper, timeZone),
    zoneAsGiven: String(timeZone ?? 'UTC'),
    getLocale: () => tag ?? context.locale.tag
  }
}

function formatByIntl (context: HelperContext, value: unknown, intlOptions: unknown): string {
  const options = checkedOptions('formatDate', intlOptions, INTL_DATE_OPTIONS)
  if (isMissing(value)) return ''
  const zone = checkedZone('formatDate', options.timeZone)
  const date = toDate('formatDate', value)
  const { locale } = context
  const dayOptions = zone !== 'UTC' && isCalendarDay(date) ? { ...options, timeZone: 'UTC' } : options
  return intlFormat('formatDate', () => locale.dateFormat(dayOptions)).format(date)
}

function formatByPattern (context: HelperContext, value: unknown, pattern: string, options: unknown): string {
  const { zone, zoneAsGiven, getLocale } = patternOptions('formatDate', context, options)
  const named = NAMED_PATTERNS.get(pattern)
  const parts = named === undefined ? partsOf('formatDate', pattern, getLocale) : []
  if (isMissing(value)) return ''
  const local = inZone(toDate('formatDate', value), zone)
  if (!local.isValid) {
    const problem = 'is beyond the range of a Date in that time zone'
    throw new errors.FST_RENDER_INVALID_BODY(`The value given to formatDate ${problem}`)
  }
  return named === undefined ? writeParts(parts, local, zoneAsGiven) : named.write(local)
}

function parseByPattern (context: HelperContext, value: unknown, pattern: unknown, options: unknown): Date | undefined {
  const { zone, getLocale } = patternOptions('parseDate', context, options)
  if (pattern === undefined || pattern === null) return isMissing(value) ? undefined : toDate('parseDate', value, zone)
  if (typeof pattern !== 'string') throw new Misuse("parseDate takes its pattern as text, such as 'dd/MM/yyyy'")

  const named = NAMED_PATTERNS.get(pattern)
  const read = named?.read ?? readerOf('parseDate', partsOf('parseDate', pattern, getLocale))
  if (isMissing(value)) return undefined
  if (value instanceof Date) return toDate('parseDate', value)
  const date = read(trimmedText(value), zone)
  if (isValid(date)) return date
  throw unreadable('parseDate', named?.expected ?? `a real date of the form ${pattern}`)
}

/** Text that is no number has most likely come from the client. Anything else is the template's mistake. */
function amountOf (helper: string, unit: string, value: unknown): number {
  const amount = Number(decimalOf(value))
  if (Number.isFinite(amount)) return amount
  const message = `${helper} takes a number of ${unit}`
  throw typeof value === 'string' ? new errors.FST_RENDER_INVALID_BODY(message) : new Misuse(message)
}

function durationOf (amounts: unknown): Record<string, number> {
  const entries = Object.entries(checkedOptions('addTime', amounts ?? false, TIME_UNITS))
  const duration = Object.fromEntries(entries.map(([unit, value]) => [unit, amountOf('addTime', unit, value)]))
  const { years = 0, months = 0 } = duration
  if (Number.isInteger(years) && Number.isInteger(months)) return duration
  throw new Misuse('addTime takes whole years and months, since their lengths vary')
}

function isWholeDays (duration: Record<string, number>): boolean {
  return Object.entries(duration).every(([unit, amount]) => CALENDAR_UNITS.includes(unit) && Number.isInteger(amount))
}

function addTime (value: unknown, amounts: unknown, options?: unknown): Date | undefined {
  const duration = durationOf(amounts)
  const zone = checkedZone('addTime', checkedOptions('addTime', options, ZONE_OPTIONS).timeZone)
  if (isMissing(value)) return undefined
  const date = toDate('addTime', value)
  const staysDay = isCalendarDay(date) && isWholeDays(duration)
  const sum = staysDay ? new CalendarDay(addInZone(date, duration, 'UTC')) : new Date(addInZone(date, duration, zone))
  if (isValid(sum)) return sum
  throw unreadable('addTime', 'within the range of a Date once the time is added')
}

const READS_DATE = { from: ['value'], encoding: 'other', mayRefuse: true, problemOf: problemOfArguments } as const

export const dateHelpers = helpers({
  'formatDate(value, [pattern], [options])': {
    help: "Writes a date by a pattern, or by Intl's options.",
    ...READS_DATE,
    gives: 'text',
    from: ['value', 'pattern'],
    needs: ['value'],
    takesFrame: true,
    run (value, pattern?, options?): string {
      if (typeof pattern === 'string') return formatByPattern(this, value, pattern, options)
      if (options === undefined) return formatByIntl(this, value, pattern)
      throw new Misuse('formatDate takes a third argument only after a pattern. Put timeZone among the Intl options')
    }
  },
  'parseDate(value, [pattern], [options])': {
    help: 'Reads a date, by a pattern or as ISO 8601.',
    ...READS_DATE,
    gives: 'date',
    effect: 'validation',
    takesFrame: true,
    run (value, ...rest): Date | undefined {
      const [pattern, options] = rest
      const hasOnlyOptions = rest.length === 1 && typeof pattern === 'object'
      if (hasOnlyOptions) return parseByPattern(this, value, undefined, pattern)
      return parseByPattern(this, value, pattern, options)
    }
  },
  'addTime(value, amounts, [options])': {
    help: 'Gives a later or an earlier date, as for { days: 3 }.',
    ...READS_DATE,
    gives: 'date',
    run: addTime
  },
  'sleep(milliseconds)': {
    help: 'Waits, to slow a mock down. It needs await.',
    gives: 'nothing',
    from: [],
    effect: 'render',
    isAsync: true,
    mayRefuse: true,
    takesFrame: true,
    // It is not async, so that a wrong argument fails the render even without an `await`.
    run (ms): Promise<void> {
      const delay = amountOf('sleep', 'milliseconds', ms)
      if (delay < 0 || delay > MAX_SLEEP_MS) throw new Misuse(`sleep takes from 0 to ${MAX_SLEEP_MS} milliseconds`)
      return new Promise((resolve) => {
        const timer = setTimeout(resolve, delay)
        if (this.render.engine.unrefsSleep === true) timer.unref()
      })
    }
  }
})
