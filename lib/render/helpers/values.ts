import { randomUUID } from 'node:crypto'
import { errors } from '../../base/errors.js'
import { asCollection, refuseIterator, stringifyJson } from '../../data/json.js'
import { SafeHtml, toText } from '../../template/escape/value-text.js'
import { checkedHelpers, misuse } from './declare.js'
import { isMissing } from './format-arguments.js'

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

function required<Value> (value: Value, label?: unknown): Value {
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

export const valueHelpers = checkedHelpers({
  'defaultTo(value, fallback)': {
    help: "Gives the fallback for null, undefined and '', and else the value.",
    gives: 'argument',
    from: ['value', 'fallback'],
    guards: { value: 'fallback', fallback: 'test' },
    run: <Value, Fallback>(value: Value, fallback: Fallback) => isMissing(value) ? fallback : value
  },
  'required(value, [label])': {
    help: "Gives the value, or answers 400 for null, undefined and ''.",
    gives: 'argument',
    from: ['value'],
    guards: { value: 'check' },
    mayRefuse: true,
    effect: 'render',
    run: required
  },
  'tern(test, yes, [no])': {
    help: 'Gives one of two values, as test ? yes : no does.',
    gives: 'argument',
    from: ['yes', 'no'],
    guards: { test: 'condition' },
    run: <Yes, No = undefined>(test: unknown, yes: Yes, no?: No) => test ? yes : no as No
  },
  'len(value)': {
    help: 'Counts code points, items, bytes or keys. A missing value has 0.',
    gives: 'number',
    from: ['value'],
    guards: { value: 'test' },
    run: len
  },
  'safeField(object, path, [fallback])': {
    help: "Reads a path such as 'items[0].id', or gives the fallback or ''.",
    gives: 'part',
    from: ['object', 'fallback'],
    roles: { path: 'field path' },
    run: safeField
  },
  'htmlSafe(html)': {
    help: 'Vouches for markup, so that HTML prints it unescaped.',
    gives: 'markup',
    from: ['html'],
    needs: ['html'],
    encoding: 'other',
    run: (html) => new SafeHtml(toText(html))
  },
  'toJson(value, [indent])': {
    help: 'Writes a value as JSON text.',
    gives: 'text',
    from: ['value'],
    needs: ['value'],
    encoding: 'json',
    run: toJson
  },
  'uuid()': {
    help: 'Gives a random UUID of version 4.',
    gives: 'text',
    from: [],
    run: (): string => randomUUID()
  }
})
