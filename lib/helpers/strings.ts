import { toText } from '../escape/value-text.js'
import { outputTooLarge } from '../escape/writer.js'

function toCount (value: unknown, name: string): number {
  const count = Number(value ?? 0)
  if (Number.isNaN(count)) throw new TypeError(`${name} must be a number`)
  return Math.trunc(count)
}

/** Those that can multiply their input check `maxLength` before they take the memory. */
export function stringHelpers (maxLength: number): Record<string, (...args: unknown[]) => unknown> {
  function assertFits (length: number): void {
    if (length > maxLength) throw outputTooLarge(maxLength)
  }

  function glue (parts: readonly string[], separator: string): string {
    assertFits(parts.reduce((length, part) => length + part.length, separator.length * (parts.length - 1)))
    return parts.join(separator)
  }

  function split (s: unknown, separator: unknown): string[] {
    const [text, by] = [toText(s), toText(separator)]
    return by === '' || text === '' ? [...text] : text.split(by)
  }

  return {
    upper: (s) => toText(s).toUpperCase(),
    lower: (s) => toText(s).toLowerCase(),
    title: (s) => toText(s).replace(/(?<![\p{L}\p{M}\p{N}_]|\p{L}['’])\p{Ll}/gu, (letter) => letter.toUpperCase()),
    trim: (s) => toText(s).trim(),
    hasPrefix: (s, prefix) => toText(s).startsWith(toText(prefix)),
    hasSuffix: (s, suffix) => toText(s).endsWith(toText(suffix)),
    contains: (s, part) => Array.isArray(s) ? s.includes(part) : toText(s).includes(toText(part)),
    trimPrefix (s, prefix) {
      const [text, start] = [toText(s), toText(prefix)]
      return text.startsWith(start) ? text.slice(start.length) : text
    },
    trimSuffix (s, suffix) {
      const [text, end] = [toText(s), toText(suffix)]
      return text.endsWith(end) ? text.slice(0, text.length - end.length) : text
    },
    replace: (s, old, replacement) => toText(old) === '' ? toText(s) : glue(split(s, old), toText(replacement)),
    split,
    join: (list, separator) => Array.isArray(list) ? glue(list.map(toText), toText(separator)) : toText(list),
    repeat (s, times) {
      const [text, count] = [toText(s), Math.max(toCount(times, "repeat's count"), 0)]
      if (text === '') return ''
      assertFits(Buffer.byteLength(text) * count)
      return text.repeat(count)
    },
    substr (s, start, length) {
      const from = toCount(start, "substr's start")
      const count = length === undefined ? Infinity : toCount(length, "substr's length")
      return from < 0 || count <= 0 ? '' : [...toText(s)].slice(from, from + count).join('')
    }
  }
}
