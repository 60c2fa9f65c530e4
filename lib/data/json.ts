// JSON with numbers that a double cannot hold. Node 20 has neither `JSON.rawJSON` nor source
// access in `JSON.parse`, so such a number travels as a string with an unguessable mark.
import { randomUUID } from 'node:crypto'
import { Misuse } from '../base/errors.js'
import { isAsyncIterator, isIterator, itemsOf } from './iterators.js'
import { isWebFields, toMap } from './web-fields.js'

const MARK = randomUUID()
const EXACT_MARK = `${MARK}x`
const MARKED = new RegExp(`"${MARK}x?(-?\\d[\\d.eE+-]*)"`, 'g')
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g
// An integer from a database's decimal column often ends in `.0`.
const INTEGER = /^(-?\d+)(?:\.0+)?$/
// A number is non-canonical if `String` would write it in another way, as with 1.50 or 1e3. Each such number matches
// one of these patterns, and few others do. Testing only the matches, and not every number, saves about 30% of a
// request with 100 KB of JSON under `exactNumbers`. V8 searches for the three in half the time of one joined pattern.
const NON_CANONICAL_PATTERNS = [
  // An exponent, a fraction that ends in a zero, or -0.
  /[\d.-][eE0](?:(?<=\d[eE])[+\-\d]|(?<=0)[\s,}\]](?<=\.\d+[^]|-0[^]))/g,
  // A number so small that `String` would give it an exponent.
  /\.000000/g,
  // More digits than a double is sure to keep. V8 searches faster where a class is repeated in writing, not by {8}.
  /[\d.][\d.][\d.][\d.][\d.][\d.][\d.][\d.][\d.]{8}/g
]
const IN_NUMBER = /[\d.eE+-]/
// Matches a number that is a JSON value. For the same characters elsewhere, as in a string, the empty group matches.
const WHOLE_NUMBER = /(?<=[:,[]\s*)-?\d[\d.eE+-]*(?=\s*[,}\]])|[\d.eE+-]*()/y

// BigInt's conversions take more than linear time.
const MAX_DIGITS = 4096

/** Thrown for a document that is well-formed but past a limit. */
export class JsonLimitError extends RangeError {}

/** Counts the calls of `ExactNumber.toJSON`, which tells `stringifyJson` that a value holds one. */
let exactNumbersSeen = 0

/** A number that prints as it was written. */
export class ExactNumber extends Number {
  readonly #source: string

  constructor (source: string) {
    super(source)
    this.#source = source
  }

  override toString (radix?: number): string {
    return radix === undefined ? this.#source : super.toString(radix)
  }

  toJSON (): number {
    exactNumbersSeen++
    return this.valueOf()
  }
}

/**
 * Like `JSON.parse`, with integers past 2^53 as `bigint`.
 * With `exactNumbers`, any other number that would print in another way is an `ExactNumber`.
 */
export function parseJson (text: string, maxDepth: number, exactNumbers = false): unknown {
  const value: unknown = JSON.parse(text)
  if (isExact(value, maxDepth) && !(exactNumbers && hasNonCanonicalNumber(text, value))) return value
  return unmark(JSON.parse(text.replace(STRING_OR_NUMBER, exactNumbers ? markNonCanonical : markLongInteger)))
}

/** Whether `value`, parsed from `text`, may hold a non-canonical number. Text in a string can give a false yes. */
export function hasNonCanonicalNumber (text: string, value: unknown): boolean {
  if (typeof value === 'number') return String(value) !== text.trim()
  return NON_CANONICAL_PATTERNS.some((pattern) => {
    pattern.lastIndex = 0
    for (let found; (found = pattern.exec(text)) !== null; pattern.lastIndex = WHOLE_NUMBER.lastIndex) {
      WHOLE_NUMBER.lastIndex = found.index
      while (IN_NUMBER.test(text.charAt(WHOLE_NUMBER.lastIndex - 1))) WHOLE_NUMBER.lastIndex--
      const [token, inString] = WHOLE_NUMBER.exec(text) as RegExpExecArray
      if (inString === undefined && String(Number(token)) !== token) return true
    }
    return false
  })
}

/** Whether `JSON.parse` can have rounded no integer in `value`. It checks the depth on the same walk. */
export function isExact (value: unknown, maxDepth: number, depth = 1): boolean {
  if (typeof value === 'number') return Math.abs(value) <= Number.MAX_SAFE_INTEGER
  if (typeof value !== 'object' || value === null) return true
  if (depth > maxDepth) throw new JsonLimitError(`it nests deeper than limits.depth (${maxDepth})`)

  let exact = true
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) {
      if (!isExact(value[i], maxDepth, depth + 1)) exact = false
    }
  } else {
    for (const key in value) {
      const child = (value as Record<string, unknown>)[key]
      if (typeof child !== 'string' && !isExact(child, maxDepth, depth + 1)) exact = false
    }
  }
  return exact
}

function markLongInteger (token: string): string {
  if (token[0] === '"' || Number.isSafeInteger(Number(token))) return token
  const digits = INTEGER.exec(token)?.[1]
  if (digits === undefined) {
    if (Number.isFinite(Number(token))) return token
    throw new RangeError(`the number ${token.slice(0, 40)} is out of range`)
  }
  if (digits.length > MAX_DIGITS) {
    throw new JsonLimitError(`an integer is longer than the limit of ${MAX_DIGITS} digits`)
  }
  return `"${MARK}${digits}"`
}

function markNonCanonical (token: string): string {
  if (token[0] === '"' || /^-?[1-9]\d*$/.test(token)) return markLongInteger(token)
  return String(Number(token)) === token ? token : `"${EXACT_MARK}${token}"`
}

function unmark (value: unknown): unknown {
  if (typeof value === 'string') {
    if (!value.startsWith(MARK)) return value
    if (value.startsWith(EXACT_MARK)) return new ExactNumber(value.slice(EXACT_MARK.length))
    return BigInt(value.slice(MARK.length))
  }
  if (typeof value !== 'object' || value === null) return value
  const container = value as Record<string, unknown>
  for (const key of Object.keys(container)) container[key] = unmark(container[key])
  return container
}

/**
 * Like `JSON.stringify`, but a `bigint` or an `ExactNumber` is written digit for digit,
 * a Map, a Set or another collection as its content, and `undefined` as `null`.
 */
export function stringifyJson (value: unknown, indent?: number | string): string {
  if (typeof value === 'bigint') return value.toString()
  // A replacer slows every value down, so only a value that may need one gets it.
  try {
    const seen = exactNumbersSeen
    const json = JSON.stringify(value, undefined, indent) ?? 'null'
    if (!json.includes('{}') && seen === exactNumbersSeen) return json
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
  }
  return stringifyMarked(value, indent).replace(MARKED, '$1')
}

/** The text of an Error, or of an object that has a `toString` of its own and no `toJSON`. */
export function ownText (value: object): string | undefined {
  const { toString, toJSON } = value as { toString?: unknown, toJSON?: unknown }
  const printsAsJson = typeof toJSON === 'function' || Array.isArray(value) || ArrayBuffer.isView(value)
  if (printsAsJson || typeof toString !== 'function' || typeof value === 'function') return undefined
  const text = String(toString.call(value))
  // Not by comparing functions, since an object from another realm has another `Object.prototype`.
  return text === Object.prototype.toString.call(value) ? undefined : text
}

/** An iterator as a list, and `Headers` or `FormData` as a Map. Any other value stays as it is. */
export function asCollection (value: unknown): unknown {
  if (typeof value !== 'object' || value === null || !(Symbol.iterator in value)) return value
  if (isWebFields(value)) return toMap(value)
  return isIterator(value) && !hasOwnForm(value) ? itemsOf(value, printedLength) : value
}

/** For a helper that only asks about a list: a loop after it would find the iterator empty. */
export function refuseIterator (value: unknown, helper: string): void {
  if (typeof value !== 'object' || value === null || !isIterator(value) || hasOwnForm(value)) return
  throw new Misuse(`${helper} would use up an iterator. Make a list of it first: const list = [...rows]`)
}

function hasOwnForm (value: object): boolean {
  return 'toJSON' in value || ownText(value) !== undefined
}

function printedLength (item: unknown): number {
  return (typeof item === 'string' ? item : stringifyJson(item)).length
}

/** A copy of what `stringifyJson` sees in `value`. */
export function cloneJson (value: unknown): unknown {
  return unmark(JSON.parse(stringifyMarked(value)))
}

function stringifyMarked (value: unknown, indent?: number | string): string {
  let holdsPromise = false
  const json = JSON.stringify(value, function (this: Record<string, unknown>, key, given: unknown) {
    const item = asCollection(given)
    if (typeof item === 'number' && this[key] instanceof ExactNumber) return EXACT_MARK + this[key].toString()
    if (typeof item === 'bigint') return MARK + item.toString()
    if (item instanceof Map) return Object.fromEntries(item) as unknown
    if (item instanceof Promise) {
      holdsPromise = true
      // Nobody else will await it, and an unhandled rejection ends the process.
      item.catch(() => {})
    }
    if (item instanceof Set) return [...item] as unknown
    return typeof item === 'object' && item !== null && Object.keys(item).length === 0 ? withoutFields(item) : item
  }, indent)
  if (holdsPromise) throw new Misuse('a promise cannot be printed: write "await" before it')
  return json ?? 'null'
}

/** What to write for an object that would print as `{}`. */
function withoutFields (value: object): unknown {
  if (isAsyncIterator(value)) throw new Misuse('an async iterator cannot be printed: read it with "for await"')
  return ownText(value) ?? value
}
