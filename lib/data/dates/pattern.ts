// Writes and reads dates by a Unicode (UTS 35) pattern such as yyyy-MM-dd HH:mm.
import type { DateTime } from 'luxon'
import { luxon } from '../../base/libraries.js'
import { Memo } from '../../base/memo.js'
import { escapeRegExp, fieldOf, type Field, type Unit } from './fields.js'
import { CalendarDay, fromClock } from './read.js'

const TOKEN = /([a-zA-Z])\1*|''|'(?:[^']|'')+'|[^a-zA-Z']+|'/g

// Habits from other libraries. Most are valid in Unicode, with a meaning that the author hardly ever wants.
const SLIPS: ReadonlyArray<[RegExp, string]> = [
  [/Y/, 'yyyy for the year, not YYYY'],
  [/(?<!D)DD?(?!D)/, 'dd or d for the day of the month, not DD or D'],
  [/ddd/, 'EEE or EEEE for the weekday, not ddd'],
  [/[yd][-/.]?m|(?<![HhKk]\W?m?)m[-/.]?[yd]|^(?=.*[yd])[^HhKkms]*m[^HhKks]*$/, 'MM for the month, not mm'],
  [/[Hh]:M/, 'mm for the minutes, not MM'],
  [/m:S/, 'ss for the seconds, not SS'],
  [/sss/, 'SSS for the milliseconds, not sss'],
  [/\bA\b/, 'a for AM and PM, not A']
]

type Values = Partial<Record<Exclude<Unit, 'zone'>, number> & { zone: string }>

const tokenLists = new Memo<string[]>()

function isRun (token: string): boolean {
  return /^[a-z]/i.test(token)
}

function literalOf (token: string): string {
  return token === "''" ? "'" : token.replace(/^'|'$/g, '').replaceAll("''", "'")
}

export class DatePattern {
  readonly #parts: Array<string | Field & { run: string }>

  /** `helper` is named in errors. `locale` is called only if the pattern has words, such as a month's name. */
  constructor (private readonly helper: string, pattern: string, locale: () => string) {
    const tokens = tokenLists.get(pattern) ?? tokenLists.keep(pattern, this.#tokenize(pattern))
    this.#parts = tokens.map((token) => isRun(token) ? { run: token, ...this.#field(token, locale) } : literalOf(token))
  }

  write (date: DateTime, zoneAsGiven: string): string {
    return this.#parts.map((part) => typeof part === 'string' ? part : part.write(date, zoneAsGiven)).join('')
  }

  /** Throws if no text could be read by this pattern. In the reader, `zone` is where a time with no offset is read. */
  reader (): (text: string, zone: string) => Date | undefined {
    const reads: Array<NonNullable<Field['read']>> = []
    const source = this.#parts.map((part) => {
      if (typeof part === 'string') return escapeRegExp(part)
      if (part.read === undefined) throw this.#error(`has ${part.run}, which can be written but not read`)
      reads.push(part.read)
      return `(${part.read.source})`
    })
    this.#assertComplete(new Set(reads.map(({ unit }) => unit)))
    const matcher = new RegExp(`^${source.join('')}$`, 'i')

    return (text, zone) => {
      const match = matcher.exec(text)
      if (match === null) return undefined
      const values: Record<string, number | string> = {}
      for (const [i, read] of reads.entries()) {
        const value = read.value(match[i + 1])
        if (value === undefined || (values[read.unit] ??= value) !== value) return undefined
      }
      return dateOf(values, zone)
    }
  }

  #tokenize (pattern: string): string[] {
    const tokens: string[] = pattern.match(TOKEN) ?? []
    if (tokens.includes("'")) throw this.#error("has a quote that is not closed. Write '' for an apostrophe")
    const unquoted = tokens.map((token) => token[0] === "'" ? ' ' : token).join('')
    const slips = SLIPS.filter(([slip]) => slip.test(unquoted)).map(([, advice]) => advice)
    if (slips.length > 0) throw this.#error(`must have ${slips.join(', and ')}`)
    if (!tokens.some(isRun)) throw this.#error('has no field, such as yyyy')
    return tokens
  }

  #field (run: string, locale: () => string): Field {
    const field = fieldOf(run, locale)
    if (field === undefined) {
      throw this.#error(`has ${run}, which is not supported. Put literal letters in single quotes, as in yyyy-MM-dd'T'HH:mm. The named patterns are iso, http and unix`)
    }
    return field
  }

  /** What is left out would have to be guessed. */
  #assertComplete (units: ReadonlySet<Unit>): void {
    if (units.has('hourOfHalf') !== units.has('half')) throw this.#error('must have hh together with a, or else HH for a 24-hour clock')
    const steps = {
      yyyy: units.has('year'),
      MM: units.has('month') || units.has('ordinal'),
      dd: units.has('day') || units.has('ordinal'),
      HH: units.has('hour') || units.has('half'),
      mm: units.has('minute'),
      ss: units.has('second'),
      SSS: units.has('millisecond')
    }
    const present = Object.values(steps)
    const gap = present.indexOf(false)
    if (gap === 0 || (gap > 0 && present.includes(true, gap))) throw this.#error(`lacks ${Object.keys(steps)[gap]}, so it does not give a date`)
  }

  #error (problem: string): TypeError {
    return new TypeError(`The pattern given to ${this.helper} ${problem}`)
  }
}

function dateOf (values: Values, zone: string): Date | undefined {
  const { year, month, day, ordinal, weekday, half, hourOfHalf = 0, minute, second, millisecond, offset } = values
  const hourByHalf = half === undefined ? undefined : hourOfHalf + (half - 1) * 12
  const hour = values.hour ?? hourByHalf
  const clock = luxon().DateTime.fromObject({ year, ...ordinal === undefined ? { month, day } : { ordinal }, hour, minute, second, millisecond }, { zone: 'UTC' })
  // Fields that say the same thing twice must agree.
  const repeated = [[weekday, clock.weekday], [month, clock.month], [day, clock.day], [hourByHalf, clock.hour]]
  if (!clock.isValid || repeated.some(([read, actual]) => read !== undefined && read !== actual)) return undefined
  if (hour === undefined) return new CalendarDay(clock.toMillis())
  return offset === undefined ? fromClock(clock.toJSDate(), values.zone ?? zone) : new Date(clock.toMillis() - offset)
}
