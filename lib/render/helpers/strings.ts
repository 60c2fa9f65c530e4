import { Misuse } from '../../base/errors.js'
import { asCollection, refuseIterator } from '../../data/json.js'
import { bySignature } from './usage-checks.js'
import { encodePath } from '../../template/escape/url.js'
import { toText, UrlPath } from '../../template/escape/value-text.js'
import { outputTooLarge } from '../../template/escape/writer.js'

/** A lower-case letter that begins a word. An apostrophe inside a word begins none. */
const INITIAL = /(?<![\p{L}\p{M}\p{N}_]|\p{L}['’])\p{Ll}/gu

function toCount (value: unknown, name: string): number {
  const count = Number(value ?? 0)
  if (Number.isNaN(count)) throw new Misuse(`${name} must be a number`)
  return Math.trunc(count)
}

/** The JSON of an object is no text to change the case of. */
function toWords (value: unknown, helper: string): string {
  const text = toText(value)
  const isObject = typeof value === 'object' && !(value instanceof Uint8Array)
  const isJson = isObject && /^[[{]/.test(text) && text !== value?.toString?.()
  if (!isJson) return text
  const advice = Array.isArray(value) ? `a list: write list.map(${helper})` : 'an object: pass one of its fields'
  throw new Misuse(`${helper}(text) was given ${advice}`)
}

function contains (value: unknown, part: unknown): boolean {
  refuseIterator(value, 'contains')
  const whole = asCollection(value)
  return Array.isArray(whole) ? whole.includes(part) : toText(whole).includes(toText(part))
}

/** Those that can multiply their input check `maxLength` before they take the memory. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- `check` reads the inferred type
export function stringHelpers (maxLength: number) {
  function assertFits (length: number): void {
    if (length > maxLength) throw outputTooLarge(maxLength)
  }

  function joinWithin (parts: readonly string[], separator: string): string {
    assertFits(parts.reduce((length, part) => length + part.length, separator.length * (parts.length - 1)))
    return parts.join(separator)
  }

  function split (s: unknown, separator: unknown): string[] {
    const [text, by] = [toText(s), toText(separator)]
    return by === '' || text === '' ? [...text] : text.split(by)
  }

  function join (value: unknown, separator: unknown): string {
    const list = asCollection(value)
    return Array.isArray(list) ? joinWithin(list.map(toText), toText(separator)) : toText(list)
  }

  return bySignature({
    'upper(text)': (s) => toWords(s, 'upper').toUpperCase(),
    'lower(text)': (s) => toWords(s, 'lower').toLowerCase(),
    'title(text)': (s) => toWords(s, 'title').replace(INITIAL, (letter) => letter.toUpperCase()),
    'trim(text)': (s) => toText(s).trim(),
    'hasPrefix(text, prefix)': (s, prefix) => toText(s).startsWith(toText(prefix)),
    'hasSuffix(text, suffix)': (s, suffix) => toText(s).endsWith(toText(suffix)),
    'contains(text, part)': contains,
    'trimPrefix(text, prefix)' (s, prefix) {
      const [text, start] = [toText(s), toText(prefix)]
      return text.startsWith(start) ? text.slice(start.length) : text
    },
    'trimSuffix(text, suffix)' (s, suffix) {
      const [text, end] = [toText(s), toText(suffix)]
      return text.endsWith(end) ? text.slice(0, text.length - end.length) : text
    },
    'replace(text, old, [replacement])' (s, old, replacement) {
      return toText(old) === '' ? toText(s) : joinWithin(split(s, old), toText(replacement))
    },
    'split(text, [separator])': split,
    'join(list, [separator])': join,
    'repeat(text, count)' (s, times) {
      const [text, count] = [toText(s), Math.max(toCount(times, "repeat's count"), 0)]
      if (text === '') return ''
      assertFits(Buffer.byteLength(text) * count)
      return text.repeat(count)
    },
    'substr(text, start, [length])' (s, start, length) {
      const from = toCount(start, "substr's start")
      const count = length === undefined ? Infinity : toCount(length, "substr's length")
      return from < 0 || count <= 0 ? '' : [...toText(s)].slice(from, from + count).join('')
    },
    'urlPath(text)': (s) => new UrlPath(encodePath(toText(s)))
  })
}
