import { randomUUID } from 'node:crypto'
import type { ReadConfig } from '../base/config.js'
import { bySignature, misuse } from './usage-checks.js'
import { asBuffer, decode, decodeDocument } from '../data/charset.js'
import { errors, messageOf } from '../base/errors.js'
import { SafeHtml, toText } from '../escape/value-text.js'
import { parseJson, stringifyJson } from '../data/json.js'
import { decimalOf, isMapCall, isMissing, trimmedText } from './format-arguments.js'

const BASE64 = /^[\w+/-]*={0,2}$/

function len (value: unknown): number {
  if (value instanceof Number) return toText(value).length
  if (Array.isArray(value) || value instanceof Uint8Array) return value.length
  if (value instanceof Map || value instanceof Set) return value.size
  return typeof value === 'object' && value !== null ? Object.keys(value).length : [...toText(value)].length
}

/** Reads own fields and the getters of a class, such as the request view's, but nothing else of a prototype. */
function fieldOf (owner: unknown, key: string): unknown {
  if (owner === null || owner === undefined) return undefined
  if (Object.hasOwn(owner, key)) return (owner as Record<string, unknown>)[key]
  const value = key === '__proto__' ? undefined : (owner as Record<string, unknown>)[key]
  return typeof value === 'function' ? undefined : value
}

/** The keys of `items.0.id`, `items[0].id` or `headers["x.y"]`. */
function keysOf (path: unknown): string[] {
  const steps = toText(path).matchAll(/\[(?:(\d+)|"([^"]*)"|'([^']*)')\]\.?|([^.]+?)(?:\.|$|(?=\[(?:\d+|"[^"]*"|'[^']*')\]))/g)
  return [...steps].map(([, index, double, single, name]) => index ?? double ?? single ?? name)
}

function safeField (object: unknown, path: unknown, fallback: unknown = ''): unknown {
  if (typeof path === 'object' && path !== null) throw misuse('safeField(object, path)', "takes the path as text, such as 'items[0].id'")
  const text = toText(path)
  // A form's names are flat, so a key may have brackets in it.
  return text.split('.').reduce(fieldOf, object) ?? (text.includes('[') ? keysOf(text).reduce(fieldOf, object) : undefined) ?? fallback
}

/** JSON allows no plus sign, no leading zero, and no point that lacks a digit on either side. */
function toJsonNumber (decimal: string): string {
  const sign = decimal.startsWith('-') ? '-' : ''
  const digits = decimal.replace(/^[+-]?0*/, '').replace(/\.(?!\d)/, '')
  return /^\d/.test(digits) ? sign + digits : `${sign}0${digits}`
}

function parseNumber (value: unknown, exactNumbers: boolean): unknown {
  if (trimmedText(value) === '') return undefined
  const decimal = decimalOf(value)
  if (decimal === undefined) throw new errors.FST_RENDER_INVALID_BODY('The text given to parseNumber is not a number')
  try {
    return parseJson(toJsonNumber(decimal), 0, exactNumbers)
  } catch (cause) {
    throw new errors.FST_RENDER_INVALID_BODY(`The text given to parseNumber is refused: ${messageOf(cause)}`, { cause })
  }
}

function decodeText (bytes: unknown, charset: unknown): string {
  const usage = 'decodeText(bytes, charset)'
  if (isMissing(bytes)) return ''
  if (!(bytes instanceof Uint8Array)) throw misuse(usage, 'takes bytes, such as those of a part or a file')
  if (typeof (charset ?? '') !== 'string') throw misuse(usage, "takes the charset as text, such as 'windows-1252'")
  const label = isMissing(charset) ? undefined : charset as string
  return decodeDocument(asBuffer(bytes), label, 'The content given to decodeText')
}

export function valueHelpers ({ limits, exactNumbers }: ReadConfig): Record<string, (...args: unknown[]) => unknown> {
  return bySignature({
    'defaultTo(value, fallback)': (value, fallback) => isMissing(value) ? fallback : value,
    'required(value, [label])' (value, label) {
      if (!isMissing(value)) return value
      throw new errors.FST_RENDER_INVALID_BODY(typeof label === 'string' ? `"${label}" is required` : 'A required value is missing')
    },
    'tern(test, yes, [no])': (test, yes, no) => test ? yes : no,
    'len(value)': len,
    'safeField(object, path, [fallback])': safeField,
    'htmlSafe(html)': (html) => new SafeHtml(toText(html)),
    'toJson(value, [indent])' (value, indent) {
      if (!['number', 'string'].includes(typeof (indent ?? 0))) throw misuse('toJson(value, indent)', 'takes a number or text as the indent')
      return stringifyJson(value, indent as number | undefined)
    },
    // What this and base64Decode read is nearly always the client's, so a fault in it is a 400.
    'parseJson(text)' (given) {
      const text = given instanceof Uint8Array ? decodeDocument(Buffer.from(given), undefined, 'The text given to parseJson') : toText(given)
      try {
        return text === '' ? undefined : parseJson(text, limits.depth, exactNumbers)
      } catch (cause) {
        throw new errors.FST_RENDER_INVALID_BODY(`The text given to parseJson is not valid JSON: ${messageOf(cause)}`, { cause })
      }
    },
    'parseNumber(text)': (text) => parseNumber(text, exactNumbers),
    'decodeText(bytes, [charset])': (bytes, charset, list) => decodeText(bytes, isMapCall(bytes, charset, list) ? '' : charset),
    'base64Encode(value)': (value) => (value instanceof Uint8Array ? Buffer.from(value) : Buffer.from(toText(value))).toString('base64'),
    'base64Decode(text)' (value) {
      const text = toText(value).replace(/[\r\n\t]/g, '').trim()
      // Node skips what it cannot read.
      if (!BASE64.test(text) || text.replace(/=+$/, '').length % 4 === 1) {
        throw new errors.FST_RENDER_INVALID_BODY('The text given to base64Decode is not Base64')
      }
      return decode(Buffer.from(text, 'base64'), undefined, 'The result of base64Decode')
    },
    'uuid()': () => randomUUID()
  })
}
