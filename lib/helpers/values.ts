import { randomUUID } from 'node:crypto'
import { decode } from '../data/charset.js'
import { errors, messageOf } from '../base/errors.js'
import { SafeHtml, toText } from '../escape/value-text.js'
import { parseJson, stringifyJson } from '../data/json.js'

const BASE64 = /^[\w+/-]*={0,2}$/

function len (value: unknown): number {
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

export function valueHelpers (maxDepth: number): Record<string, (...args: unknown[]) => unknown> {
  return {
    defaultTo: (value, fallback) => value === null || value === undefined || value === '' ? fallback : value,
    tern: (test, yes, no) => test ? yes : no,
    len,
    safeField: (object, path, fallback = '') => toText(path).split('.').reduce(fieldOf, object) ?? fallback,
    htmlSafe: (html) => new SafeHtml(toText(html)),
    toJson: (value, indent) => stringifyJson(value, indent as number | undefined),
    // What this and base64Decode read is nearly always the client's, so a fault in it is a 400.
    parseJson (text) {
      try {
        return toText(text) === '' ? undefined : parseJson(toText(text), maxDepth)
      } catch (cause) {
        throw new errors.FST_RENDER_INVALID_BODY(`The text given to parseJson is not valid JSON: ${messageOf(cause)}`, { cause })
      }
    },
    base64Encode: (value) => (value instanceof Uint8Array ? Buffer.from(value) : Buffer.from(toText(value))).toString('base64'),
    base64Decode (value) {
      const text = toText(value).replace(/[\r\n\t]/g, '').trim()
      // Node skips what it cannot read.
      if (!BASE64.test(text) || text.replace(/=+$/, '').length % 4 === 1) {
        throw new errors.FST_RENDER_INVALID_BODY('The text given to base64Decode is not Base64')
      }
      return decode(Buffer.from(text, 'base64'), undefined, 'The result of base64Decode')
    },
    uuid: () => randomUUID()
  }
}
