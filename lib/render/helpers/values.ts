import { randomUUID } from 'node:crypto'
import { errors } from '../../base/errors.js'
import { asCollection, refuseIterator, stringifyJson } from '../../data/json.js'
import { SafeHtml, toText } from '../../template/escape/value-text.js'
import { isMissing } from './format-arguments.js'
import { bySignature, misuse } from './usage-checks.js'

const IN_BRACKETS = /\[(?:(\d+)|"([^"]*)"|'([^']*)')\]/.source
const BEFORE_BRACKETS = /(?=\[(?:\d+|"[^"]*"|'[^']*')\])/.source
/** One step of a path: a key in brackets, or else a name up to the next point or brackets. */
const STEP = new RegExp(`${IN_BRACKETS}\\.?|([^.]+?)(?:\\.|$|${BEFORE_BRACKETS})`, 'g')

function len (given: unknown): number {
  refuseIterator(given, 'len')
  const value = asCollection(given)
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
function keysOf (path: string): string[] {
  return [...path.matchAll(STEP)].map(([, index, double, single, name]) => index ?? double ?? single ?? name)
}

function safeField (object: unknown, path: unknown, fallback: unknown = ''): unknown {
  if (typeof path === 'object' && path !== null) {
    throw misuse('safeField(object, path)', "takes the path as text, such as 'items[0].id'")
  }
  const text = toText(path)
  // A form's names are flat, so a key may have brackets in it.
  const byPoints = text.split('.').reduce(fieldOf, object)
  return byPoints ?? (text.includes('[') ? keysOf(text).reduce(fieldOf, object) : undefined) ?? fallback
}

function required (value: unknown, label: unknown): unknown {
  if (!isMissing(value)) return value
  const message = typeof label === 'string' ? `"${label}" is required` : 'A required value is missing'
  throw new errors.FST_RENDER_INVALID_BODY(message)
}

function toJson (value: unknown, indent: unknown): string {
  if (!['number', 'string'].includes(typeof (indent ?? 0))) {
    throw misuse('toJson(value, indent)', 'takes a number or text as the indent')
  }
  return stringifyJson(value, indent as number | undefined)
}

export const valueHelpers = bySignature({
  'defaultTo(value, fallback)': (value, fallback) => isMissing(value) ? fallback : value,
  'required(value, [label])': required,
  'tern(test, yes, [no])': (test, yes, no) => test ? yes : no,
  'len(value)': len,
  'safeField(object, path, [fallback])': safeField,
  'htmlSafe(html)': (html) => new SafeHtml(toText(html)),
  'toJson(value, [indent])': toJson,
  'uuid()': (): string => randomUUID()
})
