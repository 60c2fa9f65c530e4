import { isUtf8 } from 'node:buffer'
import { Misuse } from '../../base/errors.js'
import { asBuffer } from '../../data/charset.js'
import { cloneJson, ownText, stringifyJson } from '../../data/json.js'
import { numberToText } from './number-text.js'

/** Up to this length, a loop has read a text before a RegExp has started. */
export const SHORT_TEXT = 16

/** Markup that the template's author vouches for. `html` writes it as it is. */
export class SafeHtml {
  constructor (readonly html: string) {}

  toString (): string { return this.html }
  toJSON (): string { return this.html }
}

/** The result of `THtml`. Its values are escaped for a start between elements, so anywhere else it is text. */
export class TranslatedHtml extends SafeHtml {}

/** The result of `encodeURIComponent` or `encodeURI`, which a URL must not encode a second time. */
export class UrlEncoded {
  constructor (readonly text: string) {}

  toString (): string { return this.text }
  toJSON (): string { return this.text }
}

/** The result of `urlPath`: encoded segments with slashes between them. */
export class UrlPath extends UrlEncoded {}

/** The result of `toJson`, which an escaped directive must not write as a JSON string. */
export class JsonText {
  constructor (readonly text: string) {}

  toString (): string { return this.text }
  toJSON (): string { return this.text }
}

/** How a value prints, before any escaping. */
export function toText (value: unknown): string {
  return typeof value === 'string' ? value : otherToText(value)
}

function otherToText (value: unknown): string {
  if (typeof value === 'number') return numberToText(value)
  if (value === null || value === undefined) return ''
  if (typeof value !== 'object' && typeof value !== 'function') return String(value)
  if (value instanceof URLSearchParams) return String(value)
  if (value instanceof Date) return value.toISOString()
  if (value instanceof Uint8Array) return bytesToText(value)
  const own = ownText(value)
  if (own !== undefined) return own

  const json = toJsonText(value)
  // An object whose JSON is a string, such as a URL, prints without the quotes.
  if (json[0] === '"') return JSON.parse(json) as string
  return json === 'null' ? '' : json
}

/** A value as a whole JSON text. */
export function toJsonText (value: unknown): string {
  if (typeof value === 'function') {
    throw new Misuse('a function cannot be printed: call it, or write "it." before a name from the data')
  }
  return stringifyJson(value instanceof Uint8Array ? bytesToText(value) : value)
}

function bytesToText (bytes: Uint8Array): string {
  if (isUtf8(bytes)) return asBuffer(bytes).toString()
  const wayOut = 'encode them with base64Encode, or send them with response.bytes'
  throw new Misuse(`bytes that are not UTF-8 cannot be printed: ${wayOut}`)
}

/** A value that prints as `value` does now, whatever becomes of that. */
export function snapshot (value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof UrlEncoded || value instanceof SafeHtml || value instanceof JsonText) return value
  if (value instanceof URLSearchParams) return new URLSearchParams(value)
  if (value instanceof Uint8Array) return bytesToText(value)
  const text = ownText(value)
  if (text === undefined) return cloneJson(value)
  try {
    // As a whole JSON value it prints its fields.
    return Object.defineProperty(cloneJson(value), 'toString', { value: () => text })
  } catch {
    return text
  }
}
