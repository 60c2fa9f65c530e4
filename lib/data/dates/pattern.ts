// Splits a Unicode (UTS 35) pattern such as yyyy-MM-dd HH:mm into its fields, and writes dates by it.
import type { DateTime } from 'luxon'
import { Misuse } from '../../base/errors.js'
import { Memo } from '../../base/memo.js'
import { fieldOf, isSupported, isWorded, type Field } from './fields.js'

/** Literal text, or a field with the run of letters that stands for it. */
export type PatternPart = string | Field & { run: string }

const TOKEN = /([a-zA-Z])\1*|''|'(?:[^']|'')+'|[^a-zA-Z']+|'/g

// Habits from other libraries. Most are valid in Unicode, with a meaning that the author hardly ever wants.
const COMMON_MISTAKES: ReadonlyArray<[RegExp, string]> = [
  [/Y/, 'yyyy for the year, not YYYY'],
  [/(?<!D)DD?(?!D)/, 'dd or d for the day of the month, not DD or D'],
  [/ddd/, 'EEE or EEEE for the weekday, not ddd'],
  [/[yd][-/.]?m|(?<![HhKk]\W?m?)m[-/.]?[yd]|^(?=.*[yd])[^HhKkms]*m[^HhKks]*$/, 'MM for the month, not mm'],
  [/[Hh]:M/, 'mm for the minutes, not MM'],
  [/m:S/, 'ss for the seconds, not SS'],
  [/sss/, 'SSS for the milliseconds, not sss'],
  [/\bA\b/, 'a for AM and PM, not A']
]

interface Pattern {
  tokens: readonly string[]
  hasWords: boolean
  /** By locale. A pattern with no words has just one entry. */
  parts: Memo<readonly PatternPart[]>
}

const patterns = new Memo<Pattern>()

export function patternError (helper: string, problem: string): Misuse {
  return new Misuse(`The pattern given to ${helper} ${problem}`)
}

/** `helper` is named in errors. `getLocale` is called only if the pattern has words, such as a month's name. */
export function partsOf (helper: string, text: string, getLocale: () => string): readonly PatternPart[] {
  const { tokens, hasWords, parts } = patterns.get(text) ?? patterns.keep(text, parsePattern(helper, text))
  const locale = hasWords ? getLocale() : ''
  return parts.get(locale) ?? parts.keep(locale, tokens.map((token) => toPart(token, locale)))
}

export function writeParts (parts: readonly PatternPart[], date: DateTime, zoneAsGiven: string): string {
  let text = ''
  for (const part of parts) text += typeof part === 'string' ? part : part.write(date, zoneAsGiven)
  return text
}

function isRun (token: string): boolean {
  return /^[a-z]/i.test(token)
}

function toPart (token: string, locale: string): PatternPart {
  if (isRun(token)) return { run: token, ...fieldOf(token, locale) }
  return token === "''" ? "'" : token.replace(/^'|'$/g, '').replaceAll("''", "'")
}

function parsePattern (helper: string, text: string): Pattern {
  const tokens: string[] = text.match(TOKEN) ?? []
  const problem = problemOf(tokens)
  if (problem !== undefined) throw patternError(helper, problem)
  return { tokens, hasWords: tokens.some(isWorded), parts: new Memo() }
}

function problemOf (tokens: readonly string[]): string | undefined {
  if (tokens.includes("'")) return "has a quote that is not closed. Write '' for an apostrophe"

  const unquoted = tokens.map((token) => token[0] === "'" ? ' ' : token).join('')
  const mistakes = COMMON_MISTAKES.filter(([mistake]) => mistake.test(unquoted)).map(([, advice]) => advice)
  if (mistakes.length > 0) return `must have ${mistakes.join(', and ')}`

  const runs = tokens.filter(isRun)
  if (runs.length === 0) return 'has no field, such as yyyy'
  const unsupported = runs.find((run) => !isSupported(run))
  if (unsupported === undefined) return undefined
  return `has ${unsupported}, which is not supported. Put literal letters in single quotes, as in ` +
    "yyyy-MM-dd'T'HH:mm. The named patterns are iso, http and unix"
}
