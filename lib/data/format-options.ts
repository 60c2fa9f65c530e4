// The options of the date, number and translation helpers. A template's literal arguments are checked when it is
// loaded, and all others when the helper runs.
import { messageOf, Misuse } from '../base/errors.js'
import { isRecord } from '../base/validators.js'
import { NAMED_PATTERNS } from './dates/named-patterns.js'
import { CLOCK_PROBLEM, readerOf } from './dates/pattern-reader.js'
import { partsOf, patternError } from './dates/pattern.js'
import { canonicalZone } from './dates/zones.js'

/** The keys that an object of options may have. */
export interface OptionSet {
  /** What a key is called in errors. */
  noun: 'option' | 'unit'
  keys: readonly string[]
  example: string
}

function words (text: string): string[] {
  return text.trim().split(/\s+/)
}

export const INTL_DATE_OPTIONS: OptionSet = {
  noun: 'option',
  keys: words(`
    dateStyle timeStyle timeZone weekday era year month day dayPeriod hour minute second fractionalSecondDigits
    timeZoneName hour12 hourCycle calendar numberingSystem formatMatcher localeMatcher
  `),
  example: "{ dateStyle: 'long' }, or a pattern, such as 'yyyy-MM-dd'"
}

export const NUMBER_OPTIONS: OptionSet = {
  noun: 'option',
  keys: words(`
    style currency currencyDisplay currencySign unit unitDisplay notation compactDisplay signDisplay useGrouping
    minimumIntegerDigits minimumFractionDigits maximumFractionDigits minimumSignificantDigits maximumSignificantDigits
    roundingMode roundingPriority roundingIncrement trailingZeroDisplay numberingSystem localeMatcher
  `),
  example: "{ style: 'currency', currency: 'EUR' }"
}

export const ZONE_OPTIONS: OptionSet = { noun: 'option', keys: ['timeZone'], example: "{ timeZone: 'Europe/Berlin' }" }
export const PATTERN_OPTIONS: OptionSet = { ...ZONE_OPTIONS, keys: ['timeZone', 'locale'] }

export const TIME_UNITS: OptionSet = {
  noun: 'unit',
  keys: words('years months weeks days hours minutes seconds milliseconds'),
  example: '{ days: 1 }'
}

export function checkedOptions (helper: string, options: unknown, set: OptionSet): Record<string, unknown> {
  const { noun, keys, example } = set
  if (options === undefined || options === null) return {}
  if (!isRecord(options) || options instanceof Number || options instanceof Date) {
    throw new Misuse(`${helper} takes its ${noun}s as an object, such as ${example}`)
  }
  const stray = Object.keys(options).find((key) => !keys.includes(key))
  if (stray === undefined) return options
  throw new Misuse(`${helper} has no ${noun} "${stray}". Its ${noun}s are ${keys.join(', ')}`)
}

/** The canonical name of the option `timeZone`. */
export function checkedZone (helper: string, timeZone: unknown): string {
  if (timeZone === undefined || timeZone === null) return 'UTC'
  const name = String(timeZone)
  const zone = canonicalZone(name)
  if (zone !== undefined) return zone
  throw new Misuse(`${helper} does not know the time zone "${name}". It takes an IANA name, such as Europe/Berlin`)
}

/** The values for a translation's placeholders. */
export function checkedValues (helper: string, values: unknown): Record<string, unknown> | undefined {
  if (values === undefined || values === null) return undefined
  if (typeof values !== 'object' || values instanceof Number || values instanceof Date || values instanceof Map) {
    throw new Misuse(`${helper} takes its values as an object, such as { count: 2 }`)
  }
  return values as Record<string, unknown>
}

/** Intl's own errors do not say which call was wrong. */
export function intlFormat<Format> (helper: string, create: () => Format): Format {
  try {
    return create()
  } catch (cause) {
    throw new Misuse(`${helper} cannot use its options: ${messageOf(cause)}`, { cause })
  }
}

/** Stands for an argument, or for a value in one, that is known only when the template runs. */
export const UNKNOWN = Symbol('unknown')

type IntlClass = new (locale: string, options: object) => unknown

function checkLiteral (helper: string, literal: unknown, set: OptionSet, Format?: IntlClass): void {
  if (literal === UNKNOWN) return
  const options = checkedOptions(helper, literal, set)
  if (options.timeZone !== UNKNOWN) checkedZone(helper, options.timeZone)
  if (Format === undefined || Object.values(options).includes(UNKNOWN)) return
  intlFormat(helper, () => new Format('en', { ...options, timeZone: options.timeZone ?? undefined }))
}

function checkPattern (helper: 'formatDate' | 'parseDate', pattern: string): void {
  const parts = partsOf(helper, pattern, () => 'en')
  if (helper === 'parseDate') readerOf(helper, parts)
  // formatDate can write this, but nobody can tell 08:00 from 20:00 in it.
  const units = parts.map((part) => typeof part === 'string' ? undefined : part.read?.unit)
  if (units.includes('hourOfHalf') && !units.includes('half')) throw patternError(helper, CLOCK_PROBLEM)
}

function checkDateCall (helper: 'formatDate' | 'parseDate', second: unknown, third: unknown): void {
  if (typeof second === 'string') {
    if (!NAMED_PATTERNS.has(second)) checkPattern(helper, second)
  } else if (helper === 'formatDate') {
    checkLiteral(helper, second, INTL_DATE_OPTIONS, Intl.DateTimeFormat)
  } else {
    checkLiteral(helper, second, PATTERN_OPTIONS)
  }
  checkLiteral(helper, third, PATTERN_OPTIONS)
}

function checkCall (helper: string, [, second, third]: readonly unknown[]): void {
  switch (helper) {
    case 'formatDate': case 'parseDate':
      return checkDateCall(helper, second, third)
    case 'addTime':
      checkLiteral(helper, second ?? false, TIME_UNITS)
      return checkLiteral(helper, third, ZONE_OPTIONS)
    case 'formatNumber':
      return checkLiteral(helper, second, NUMBER_OPTIONS, Intl.NumberFormat)
    case 'T': case 'THtml':
      if (second !== UNKNOWN) checkedValues(helper, second)
  }
}

/** Why a call with these arguments cannot be right, if its literals tell. */
export function problemOfArguments (helper: string, args: readonly unknown[]): string | undefined {
  try {
    checkCall(helper, args)
    return undefined
  } catch (error) {
    return messageOf(error)
  }
}
