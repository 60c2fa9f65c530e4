// Checks an options object against a table of validators.
import { errors } from './errors.js'

/** Throws if `value` is wrong for the option at `path`. */
export type Validator = (value: unknown, path: string) => void

export type Validators = Readonly<Record<string, Validator>>

export function validator (expected: string, test: (value: unknown) => boolean): Validator {
  return (value, path) => {
    if (!test(value)) throw new errors.FST_RENDER_INVALID_CONFIG(`"${path}" must be ${expected}`)
  }
}

export function isRecord (value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Map)
}

export function isStatus (value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 200 && (value as number) <= 599
}

/** An object as a literal or `JSON.parse` makes it, also in another realm, as under a test runner's sandbox. */
export function isPlainObject (value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false
  const prototype = Object.getPrototypeOf(value) as object | null
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

function isFilledString (value: unknown): boolean {
  return typeof value === 'string' && value !== ''
}

function isFileUrl (value: unknown): boolean {
  return value instanceof URL && value.protocol === 'file:'
}

export const isObject = validator('an object', isRecord)
export const isPlain = validator('a plain object', isPlainObject)
export const isBoolean = validator('true or false', (value) => typeof value === 'boolean')
export const isFunction = validator('a function', (value) => typeof value === 'function')
export const isString = validator('a string', (value) => typeof value === 'string')
export const isStrings = validator('a list of strings', (value) => Array.isArray(value) && value.every(isFilledString))
export const isRoot = validator('a path or file: URL, or a list of them', (value) => {
  const roots = [value].flat()
  return roots.length > 0 && roots.every((root) => isFileUrl(root) || isFilledString(root))
})

/** Node fires a longer timer at once. */
const MAX_TIMER_MS = 2 ** 31 - 1

export const isMilliseconds = validator(`a number of milliseconds from 0 to ${MAX_TIMER_MS}`, (value) => {
  return typeof value === 'number' && value >= 0 && value <= MAX_TIMER_MS
})

export function oneOf (values: readonly unknown[]): Validator {
  const choices = values.map((value) => JSON.stringify(value)).join(', ')
  return validator(`one of ${choices}`, (value) => values.includes(value))
}

export function integerFrom (least: number): Validator {
  const test = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= least
  return validator(`an integer of ${least} or more`, test)
}

export function shape (validators: Validators, required: readonly string[] = []): Validator {
  return (value, path) => checkOptions(path, value, validators, required)
}

/** An option that is `undefined` counts as absent. */
export function checkOptions (
  path: string, options: unknown, validators: Validators, required: readonly string[] = []
): void {
  isObject(options, path || 'options')
  const values = options as Record<string, unknown>
  assertKnown(path, values, validators)
  for (const key of [...required, ...Object.keys(values)]) {
    if (values[key] !== undefined || required.includes(key)) validators[key](values[key], pathTo(path, key))
  }
}

export function assertKnown (path: string, options: object, validators: Validators, hint?: string): void {
  const unknown = Object.keys(options).find((key) => !Object.hasOwn(validators, key))
  if (unknown === undefined) return
  const message = `unknown option "${pathTo(path, unknown)}". The options are ${Object.keys(validators).join(', ')}`
  throw new errors.FST_RENDER_INVALID_CONFIG(hint === undefined ? message : `${message}. ${hint}`)
}

function pathTo (path: string, key: string): string {
  return path === '' ? key : `${path}.${key}`
}

/** An object whose keys are among `keys`. */
export function each (keys: readonly string[], check: Validator): Validator {
  return shape(Object.fromEntries(keys.map((key) => [key, check])))
}

export function entries (checkKey: Validator, checkValue?: Validator): Validator {
  return (value, path) => {
    isObject(value, path)
    for (const [key, item] of Object.entries(value as object)) {
      checkKey(key, `${path}.${key}`)
      checkValue?.(item, `${path}.${key}`)
    }
  }
}

export function withDefaults<Values extends object> (defaults: Values, options: Partial<Values> = {}): Values {
  return { ...defaults, ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) }
}
