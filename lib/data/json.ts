// JSON with integers of any length. Node 20 has neither `JSON.rawJSON` nor source
// access in `JSON.parse`, so a long integer travels as a string with an unguessable mark.
import { randomUUID } from 'node:crypto'

const MARK = randomUUID()
const MARKED = new RegExp(`"${MARK}(-?\\d+)"`, 'g')
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g
// A decimal column writes an integer with `.0`.
const INTEGER = /^(-?\d+)(?:\.0+)?$/

// BigInt's conversions take more than linear time.
const MAX_DIGITS = 4096

/** Thrown for a document that is well-formed but past a limit. */
export class JsonLimitError extends RangeError {}

/** Like `JSON.parse`, with integers past 2^53 as `bigint`. */
export function parseJson (text: string, maxDepth: number): unknown {
  const value: unknown = JSON.parse(text)
  if (isExact(value, maxDepth)) return value
  return unmark(JSON.parse(text.replace(STRING_OR_NUMBER, markLongInteger)))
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
  if (digits.length > MAX_DIGITS) throw new JsonLimitError(`an integer is longer than the limit of ${MAX_DIGITS} digits`)
  return `"${MARK}${digits}"`
}

function unmark (value: unknown): unknown {
  if (typeof value === 'string') return value.startsWith(MARK) ? BigInt(value.slice(MARK.length)) : value
  if (typeof value !== 'object' || value === null) return value
  const container = value as Record<string, unknown>
  for (const key of Object.keys(container)) container[key] = unmark(container[key])
  return container
}

/** Like `JSON.stringify`, with a `bigint` written digit for digit, a Map or Set as its content, and `undefined` as `null`. */
export function stringifyJson (value: unknown, indent?: number | string): string {
  if (typeof value === 'bigint') return value.toString()
  // A replacer slows every value down, so only a value that may need one gets it.
  try {
    const json = JSON.stringify(value, undefined, indent) ?? 'null'
    if (!json.includes('{}')) return json
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
  }
  return stringifyMarked(value, indent).replace(MARKED, '$1')
}

/** A copy of what `stringifyJson` sees in `value`. */
export function cloneJson (value: unknown): unknown {
  return unmark(JSON.parse(stringifyMarked(value)))
}

function stringifyMarked (value: unknown, indent?: number | string): string {
  let holdsPromise = false
  const json = JSON.stringify(value, (_key, item: unknown) => {
    if (typeof item === 'bigint') return MARK + item.toString()
    if (item instanceof Map) return Object.fromEntries(item) as unknown
    if (item instanceof Promise) {
      holdsPromise = true
      // Nobody else will await it, and an unhandled rejection ends the process.
      item.catch(() => {})
    }
    return item instanceof Set ? [...item] as unknown : item
  }, indent)
  if (holdsPromise) throw new TypeError('a promise cannot be printed: write "await" before it')
  return json ?? 'null'
}
