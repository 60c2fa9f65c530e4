import { cloneJson, stringifyJson } from '../json.js'

/** Up to this length, a loop has read a text before a RegExp has started. */
export const SHORT_TEXT = 16

/** `''`, `'.01'` and so on to `'.99'`. */
const FRACTIONS = Array.from({ length: 100 }, (_, cents) => String(cents / 100).slice(1))

/** Markup that the template's author vouches for. `html` writes it as it is. */
export class SafeHtml {
  constructor (readonly html: string) {}

  toString (): string { return this.html }
  toJSON (): string { return this.html }
}

/** The result of `encodeURIComponent` or `encodeURI`, which a URL must not encode a second time. */
export class UrlEncoded {
  constructor (readonly text: string) {}

  toJSON (): string { return this.text }
}

/** How a value prints, before any escaping. */
export function toText (value: unknown): string {
  return typeof value === 'string' ? value : otherToText(value)
}

function otherToText (value: unknown): string {
  if (typeof value === 'number') return numberToText(value)
  if (value === null || value === undefined) return ''
  if ((typeof value !== 'object' && typeof value !== 'function') || value instanceof URLSearchParams) return String(value)
  if (value instanceof Date) return value.toISOString()

  const json = toJsonText(value)
  // An object whose JSON is a string, such as a URL, prints without the quotes.
  return json[0] === '"' ? JSON.parse(json) as string : json === 'null' ? '' : json
}

/**
 * `String(value)`, several times as fast for a price. A decimal of up to 15 digits that reads
 * as `value` is its shortest form, so V8 need not search for that.
 */
export function numberToText (value: number): string {
  const cents = Math.round(value * 100)
  if (!(cents > 0 && cents < 1e9 && cents / 100 === value)) return `${value}`
  const units = (cents / 100) | 0
  return `${units}` + FRACTIONS[cents - units * 100]
}

/** A value as a whole JSON text. */
export function toJsonText (value: unknown): string {
  if (typeof value === 'function') throw new TypeError('a function cannot be printed: call it, or write "it." before a name from the data')
  return stringifyJson(value)
}

/** A value that prints as `value` does now, whatever becomes of that. */
export function snapshot (value: unknown): unknown {
  if (typeof value !== 'object' || value === null || value instanceof UrlEncoded) return value
  return value instanceof URLSearchParams ? new URLSearchParams(value) : cloneJson(value)
}
