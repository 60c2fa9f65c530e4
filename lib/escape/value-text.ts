import { cloneJson, stringifyJson } from '../data/json.js'
import { numberToText } from './number-text.js'

/** Up to this length, a loop has read a text before a RegExp has started. */
export const SHORT_TEXT = 16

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
