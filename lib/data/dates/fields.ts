// What each run of letters in a date pattern means.
// https://unicode.org/reports/tr35/tr35-dates.html#Date_Field_Symbol_Table
// Luxon's tokens look the same, but E, k, S, u, X, x, Z and z mean other things there. So it only supplies the values.
import type { DateTime } from 'luxon'
import { luxon } from '../../base/libraries.js'
import { Memo } from '../../base/memo.js'
import { fullYear } from './read.js'
import { canonicalZone } from './zones.js'

type DayUnit = 'year' | 'month' | 'day' | 'ordinal' | 'weekday'
/** `half` is AM or PM. */
type TimeUnit = 'half' | 'hour' | 'hourOfHalf' | 'minute' | 'second' | 'millisecond'
export type Unit = DayUnit | TimeUnit | 'offset' | 'zone'

export interface FieldReader {
  unit: Unit
  /** The source of a RegExp that matches the field. */
  source: string
  /** Gives `undefined` for what is out of range. */
  value: (text: string) => number | string | undefined
}

export interface Field {
  /** `zone` is the time zone's name as the caller spelled it. */
  write: (date: DateTime, zone: string) => string
  /** Absent for a field that cannot be read without a guess. */
  read?: FieldReader
}

type Width = 'short' | 'long' | 'narrow'
type Getter = (date: DateTime) => number

const WIDTHS: readonly Width[] = ['short', 'short', 'short', 'long', 'narrow']

// A pattern is often for a machine, so the locale changes only the words, and never the digits or the calendar.
const GREGORIAN = { numberingSystem: 'latn', outputCalendar: 'gregory' } as const

const fields = new Memo<Field>()
const zoneFormats = new Memo<Intl.DateTimeFormat>()

export function escapeRegExp (text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}

function pad (value: number, count: number): string {
  return String(value).padStart(count, '0')
}

function digits (unit: Unit, count: number, get: Getter, value: (read: number) => number | undefined = Number): Field {
  return {
    write: (date) => pad(get(date), count),
    read: { unit, source: `\\d{${count},${Math.max(count, 2)}}`, value: (text) => value(Number(text)) }
  }
}

function year (count: number): Field {
  const ofEra = (date: DateTime): number => date.year > 0 ? date.year : 1 - date.year
  if (count === 2) return digits('year', 2, (date) => ofEra(date) % 100, fullYear)
  // Reading takes four digits even for `y`, so that 3/1/26 is not in the year 26.
  return { ...digits('year', 4, ofEra), write: (date) => pad(ofEra(date), count) }
}

/** An hour on a clock of 12 or 24 hours that starts at 0 or at 1. */
function hour (count: number, hours: 12 | 24, first: 0 | 1): Field {
  const get = (date: DateTime): number => date.hour % hours || first * hours
  const value = (read: number): number | undefined => read >= first && read < hours + first ? read % hours : undefined
  return digits(hours === 12 ? 'hourOfHalf' : 'hour', count, get, value)
}

function fraction (count: number): Field {
  return {
    write: (date) => pad(date.millisecond, 3).padEnd(count, '0').slice(0, count),
    read: { unit: 'millisecond', source: `\\d{${count}}`, value: (text) => Number(text.padEnd(3, '0').slice(0, 3)) }
  }
}

/** `get` counts from 1. Narrow names cannot be read, since J is January, June and July. */
function named (unit: Unit, width: Width, names: readonly string[], get: Getter): Field {
  const forms = names.map((name) => escapeRegExp(name).replaceAll('\\.', '\\.?').replace(/\s/g, '\\s'))
  const matchers = forms.map((form) => new RegExp(`^${form}$`, 'i'))
  const value = (text: string): number => matchers.findIndex((matcher) => matcher.test(text)) + 1
  return {
    write: (date) => names[get(date) - 1],
    read: width === 'narrow' ? undefined : { unit, source: forms.join('|'), value }
  }
}

function monthName (width: Width, locale: string, standsAlone: boolean): Field {
  const inDate = luxon().Info.monthsFormat(width, { locale, ...GREGORIAN })
  const options = { month: width, calendar: 'gregory', numberingSystem: 'latn', timeZone: 'UTC' }
  const alone = new Intl.DateTimeFormat(locale, options)
  // Beside a day, Intl writes a bare number for the month in some languages, such as Czech and Chinese.
  const names = inDate.map((name, i) => standsAlone || /^\d+$/.test(name) ? alone.format(Date.UTC(2000, i)) : name)
  return named('month', width, names, (date) => date.month)
}

function weekdayName (width: Width, locale: string, standsAlone: boolean): Field {
  const { Info } = luxon()
  const names = standsAlone ? Info.weekdays(width, { locale }) : Info.weekdaysFormat(width, { locale })
  return named('weekday', width, names, (date) => date.weekday)
}

function dayHalf (locale: string): Field {
  const at = (hour: number): string => luxon().DateTime.utc(2000, 1, 1, hour).toFormat('a', { locale, ...GREGORIAN })
  return named('half', 'short', [at(9), at(21)], (date) => date.hour < 12 ? 1 : 2)
}

/** The ISO 8601 offsets of `x` to `xxxxx`: +01, +0100, +01:00, and the last two again with any seconds. */
function offset (count: number, zeroIsZ: boolean): Field {
  const colon = count === 3 || count === 5 ? ':' : ''
  return {
    write (date) {
      if (zeroIsZ && date.offset === 0) return 'Z'
      const total = Math.round(Math.abs(date.offset) * 60)
      const [hours, minutes, seconds] = [Math.floor(total / 3600), Math.floor(total / 60) % 60, total % 60]
      const parts = [hours]
      if (count > 1 || minutes > 0) parts.push(minutes)
      if (count > 3 && seconds > 0) parts.push(seconds)
      return (date.offset < 0 ? '-' : '+') + parts.map((part) => pad(part, 2)).join(colon)
    },
    // Every spelling of an offset means the same, so each is read.
    read: {
      unit: 'offset',
      source: 'Z|[+-](?:[01]\\d|2[0-3])(?::?[0-5]\\d){0,2}',
      value (text) {
        const [hours = 0, minutes = 0, seconds = 0] = text.match(/\d\d/g)?.map(Number) ?? []
        return (text[0] === '-' ? -1000 : 1000) * (hours * 3600 + minutes * 60 + seconds)
      }
    }
  }
}

function zoneName (timeZoneName: Intl.DateTimeFormatOptions['timeZoneName'], locale: string): Field {
  return {
    write (date) {
      const timeZone = date.zone.name
      const key = `${timeZoneName} ${locale} ${timeZone}`
      const options = { timeZone, timeZoneName, numberingSystem: 'latn' }
      const format = zoneFormats.get(key) ?? zoneFormats.keep(key, new Intl.DateTimeFormat(locale, options))
      return format.formatToParts(date.toMillis()).filter(({ type }) => type === 'timeZoneName')[0].value
    }
  }
}

const ZONE_ID: Field = {
  write: (_date, zone) => zone,
  read: { unit: 'zone', source: '[a-z][\\w/+-]{1,63}', value: canonicalZone }
}

type Maker = (run: string, locale: string) => Field

const widthOf = (run: string): Width => WIDTHS[run.length - 1]

const NEUTRAL: ReadonlyArray<[RegExp, Maker]> = [
  [/^y{1,4}$/, (run) => year(run.length)],
  [/^[Qq]{1,2}$/, (run) => ({ write: (date) => pad(date.quarter, run.length) })],
  [/^[ML]{1,2}$/, (run) => digits('month', run.length, (date) => date.month)],
  [/^dd?$/, (run) => digits('day', run.length, (date) => date.day)],
  [/^DDD$/, () => digits('ordinal', 3, (date) => date.ordinal)],
  [/^[HhKk]{1,2}$/, (run) => hour(run.length, /[hK]/.test(run) ? 12 : 24, /[hk]/.test(run) ? 1 : 0)],
  [/^mm?$/, (run) => digits('minute', run.length, (date) => date.minute)],
  [/^ss?$/, (run) => digits('second', run.length, (date) => date.second)],
  [/^S{1,9}$/, (run) => fraction(run.length)],
  [/^[Xx]{1,5}$/, (run) => offset(run.length, run[0] === 'X')],
  [/^Z{1,3}$/, () => offset(4, false)],
  [/^Z{5}$/, () => offset(5, true)],
  [/^VV$/, () => ZONE_ID]
]

const WORDED: ReadonlyArray<[RegExp, Maker]> = [
  [/^[ML]{3,5}$/, (run, locale) => monthName(widthOf(run), locale, run[0] === 'L')],
  [/^(?:E{1,5}|c{3,5})$/, (run, locale) => weekdayName(widthOf(run), locale, run[0] === 'c')],
  [/^a{1,3}$/, (_, locale) => dayHalf(locale)],
  [/^O$/, (_, locale) => zoneName('shortOffset', locale)],
  [/^[OZ]{4}$/, (_, locale) => zoneName('longOffset', locale)],
  [/^z{1,4}$/, (run, locale) => zoneName(run.length === 4 ? 'long' : 'short', locale)]
]

const MAKERS = [...NEUTRAL, ...WORDED]

export function isSupported (run: string): boolean {
  return MAKERS.some(([runs]) => runs.test(run))
}

export function isWorded (run: string): boolean {
  return WORDED.some(([runs]) => runs.test(run))
}

/** The field for a supported run of one letter. */
export function fieldOf (run: string, locale: string): Field {
  const [, make] = MAKERS.find(([runs]) => runs.test(run)) as [RegExp, Maker]
  const key = `${run} ${locale}`
  return fields.get(key) ?? fields.keep(key, make(run, locale))
}
