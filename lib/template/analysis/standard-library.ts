// The facts about JavaScript's own functions. One that is not here counts as unknown.
import { declare, type Facts } from './facts.js'

/** The globals whose fields a template names most. */
export const COMMON_GLOBALS: ReadonlyMap<string, object> = new Map(
  Object.entries({ Array, Buffer, Date, JSON, Math, Number, Object, String })
)

const NUMBER: Facts = { gives: 'number', from: ['value'] }
const DECODES: Facts = { gives: 'text', from: ['text'], effect: 'validation' }

export const GLOBAL_FUNCTIONS = declare<Facts>('global', {
  'Number(value)': NUMBER,
  'parseInt(value)': NUMBER,
  'parseFloat(value)': NUMBER,
  'Math.*(value)': NUMBER,
  'Date.now()': { gives: 'number', from: [] },
  'Boolean(value)': { gives: 'boolean', from: ['value'] },
  'String(value)': { gives: 'text', from: ['value'] },
  'encodeURI(text)': { gives: 'text', from: ['text'], encoding: 'url', needs: ['text'] },
  'encodeURIComponent(text)': { gives: 'text', from: ['text'], encoding: 'url component', needs: ['text'] },
  'decodeURI(text)': DECODES,
  'decodeURIComponent(text)': DECODES,
  'URLSearchParams(fields)': { gives: 'text', from: ['fields'], encoding: 'url component' },
  'JSON.stringify(value)': { gives: 'text', from: ['value'], encoding: 'json' },
  'JSON.parse(text)': { gives: 'data', from: ['text'] },
  'Array.from(items, [callback])': { gives: 'list', from: [], roles: { callback: 'callback' } },
  'Array.fromAsync(items, [callback])': { gives: 'part', from: [], roles: { callback: 'callback' } },
  'Object.groupBy(items, callback)': { gives: 'data', from: [], roles: { callback: 'callback' } },
  'Map.groupBy(items, callback)': { gives: 'data', from: [], roles: { callback: 'callback' } },
  'Object.keys(object)': { gives: 'list', from: [] },
  'Object.values(object)': { gives: 'list', from: [] },
  'Object.entries(object)': { gives: 'list', from: [] },
  'Object.assign(object)': { gives: 'part', from: ['object'], effect: 'mutation' }
})

const TEXT: Facts = { gives: 'text', from: ['this'] }
const PART: Facts = { gives: 'part', from: ['this'] }
const LIST: Facts = { gives: 'list', from: ['this'] }
const TEST: Facts = { gives: 'boolean', from: [] }
const ADDS: Facts = { ...PART, effect: 'mutation' }
const REPLACES: Facts = {
  gives: 'text', from: ['this', 'replacement'], roles: { old: 'searched text', replacement: 'callback' }
}
const MAPS: Facts = { gives: 'list', from: ['callback'], roles: { callback: 'callback' } }
const BY_PREDICATE: Pick<Facts, 'roles'> = { roles: { predicate: 'predicate' } }

/** Those of strings, numbers, dates and collections. */
export const METHODS = declare<Facts>('method', {
  'trim()': TEXT,
  'trimStart()': TEXT,
  'trimEnd()': TEXT,
  'padStart(length)': TEXT,
  'padEnd(length)': TEXT,
  'substring(start)': TEXT,
  'toLowerCase()': TEXT,
  'toUpperCase()': TEXT,
  'toString()': TEXT,
  'join(separator)': TEXT,
  'replace(old, replacement)': REPLACES,
  'replaceAll(old, replacement)': REPLACES,
  'split(separator)': { ...LIST, roles: { separator: 'searched text' } },
  'getTime()': { gives: 'number', from: [] },
  'includes(value)': { ...TEST, roles: { value: 'searched text' } },
  'has(value)': TEST,
  'test(value)': TEST,

  'at(index)': PART,
  'slice(start)': PART,
  'flat()': PART,
  'sort()': PART,
  'reverse()': PART,
  'toSorted()': LIST,
  'toReversed()': LIST,
  'filter(predicate)': { ...LIST, ...BY_PREDICATE },
  'find(predicate)': { ...PART, ...BY_PREDICATE },
  'findLast(predicate)': { ...PART, ...BY_PREDICATE },
  'findIndex(predicate)': { gives: 'number', from: [], ...BY_PREDICATE },
  'findLastIndex(predicate)': { gives: 'number', from: [], ...BY_PREDICATE },
  'some(predicate)': { ...TEST, ...BY_PREDICATE },
  'every(predicate)': { ...TEST, ...BY_PREDICATE },
  'map(callback)': MAPS,
  'flatMap(callback)': MAPS,
  'forEach(callback)': { gives: 'nothing', from: [], roles: { callback: 'callback' } },

  'push(item)': { ...ADDS, gives: 'number' },
  'unshift(item)': { ...ADDS, gives: 'number' },
  'splice(start)': ADDS,
  'fill(item)': ADDS,
  'set(key, value)': ADDS,
  'add(item)': ADDS
})
