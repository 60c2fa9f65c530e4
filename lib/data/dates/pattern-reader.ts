// Reads dates by a pattern. Whatever the pattern leaves out would have to be guessed, so it must be complete.
import { luxon } from '../../base/libraries.js'
import { CalendarDay } from './calendar-day.js'
import { escapeRegExp, type FieldReader, type Unit } from './fields.js'
import { patternError, type PatternPart } from './pattern.js'
import { fromClock } from './zones.js'

/** `zone` is where a time with no offset is read. */
export type DateReader = (text: string, zone: string) => Date | undefined

type Values = Partial<Record<Exclude<Unit, 'zone'>, number> & { zone: string }>

/** The parts of a date from the largest to the smallest, each with the units that can supply it. */
const STEPS: ReadonlyArray<[letters: string, ...units: Unit[]]> = [
  ['yyyy', 'year'],
  ['MM', 'month', 'ordinal'],
  ['dd', 'day', 'ordinal'],
  ['HH', 'hour', 'half'],
  ['mm', 'minute'],
  ['ss', 'second'],
  ['SSS', 'millisecond']
]

export const CLOCK_PROBLEM = 'must have hh together with a, or else HH for a 24-hour clock'

const readers = new WeakMap<readonly PatternPart[], DateReader>()

/** Throws if no text could be read by this pattern. */
export function readerOf (helper: string, parts: readonly PatternPart[]): DateReader {
  let reader = readers.get(parts)
  if (reader === undefined) readers.set(parts, reader = createReader(helper, parts))
  return reader
}

function createReader (helper: string, parts: readonly PatternPart[]): DateReader {
  const fields: FieldReader[] = []
  const sources = parts.map((part) => {
    if (typeof part === 'string') return escapeRegExp(part)
    if (part.read === undefined) throw patternError(helper, `has ${part.run}, which can be written but not read`)
    fields.push(part.read)
    return `(${part.read.source})`
  })
  assertComplete(helper, new Set(fields.map(({ unit }) => unit)))
  const matcher = new RegExp(`^${sources.join('')}$`, 'i')

  return (text, zone) => {
    const match = matcher.exec(text)
    if (match === null) return undefined
    const values: Record<string, number | string> = {}
    for (const [i, field] of fields.entries()) {
      const value = field.value(match[i + 1])
      values[field.unit] ??= value as number | string
      if (value === undefined || value !== values[field.unit]) return undefined
    }
    return dateOf(values, zone)
  }
}

function assertComplete (helper: string, units: ReadonlySet<Unit>): void {
  if (units.has('hourOfHalf') !== units.has('half')) throw patternError(helper, CLOCK_PROBLEM)
  const present = STEPS.map(([, ...givers]) => givers.some((unit) => units.has(unit)))
  const gap = present.indexOf(false)
  const skipsStep = gap === 0 || (gap > 0 && present.includes(true, gap))
  if (skipsStep) throw patternError(helper, `lacks ${STEPS[gap][0]}, so it does not give a date`)
}

function dateOf (values: Values, zone: string): Date | undefined {
  const { year, month, day, ordinal, weekday, half, hourOfHalf = 0, minute, second, millisecond, offset } = values
  const hourByHalf = half === undefined ? undefined : hourOfHalf + (half - 1) * 12
  const hour = values.hour ?? hourByHalf
  const dayOfYear = ordinal === undefined ? { month, day } : { ordinal }
  const clock = luxon().DateTime.fromObject({ year, ...dayOfYear, hour, minute, second, millisecond }, { zone: 'UTC' })

  // Fields that say the same thing twice must agree.
  const repeated = [[weekday, clock.weekday], [month, clock.month], [day, clock.day], [hourByHalf, clock.hour]]
  if (!clock.isValid || repeated.some(([read, actual]) => read !== undefined && read !== actual)) return undefined
  if (hour === undefined) return new CalendarDay(clock.toMillis())
  return offset === undefined ? fromClock(clock.toJSDate(), values.zone ?? zone) : new Date(clock.toMillis() - offset)
}
