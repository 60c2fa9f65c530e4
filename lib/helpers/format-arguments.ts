// The arguments that the date, number and translation helpers have in common.
import { messageOf } from '../base/errors.js'
import { isRecord } from '../base/option-rules.js'
import { toText } from '../escape/value-text.js'

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i

export function isMissing (value: unknown): boolean {
  return value === null || value === undefined || value === ''
}

/** Whether these are the arguments that `list.map(helper)` passes. */
export function isMapCall (value: unknown, index: unknown, list: unknown): boolean {
  return typeof index === 'number' && typeof list === 'object' && list !== null && Object.is((list as unknown[])[index], value)
}

/** A Number object's own text has the digits that were sent. */
export function trimmedText (value: unknown): string {
  return (value instanceof Number ? String(value) : toText(value)).trim()
}

/** The digits of a number, a bigint or a decimal text. */
export function decimalOf (value: unknown): `${number}` | undefined {
  const text = trimmedText(value)
  return DECIMAL.test(text) ? text as `${number}` : undefined
}

/** `noun` is what a key is called in errors, and `example` shows a right object. */
export function checkedKeys (helper: string, given: unknown, noun: string, keys: readonly string[], example: string): Record<string, unknown> {
  if (given === undefined || given === null) return {}
  if (!isRecord(given) || given instanceof Number || given instanceof Date) throw new TypeError(`${helper} takes its ${noun}s as an object, such as ${example}`)
  const unknown = Object.keys(given).find((key) => !keys.includes(key))
  if (unknown !== undefined) throw new TypeError(`${helper} has no ${noun} "${unknown}". Its ${noun}s are ${keys.join(', ')}`)
  return given
}

/** Intl's own errors do not say which call was wrong. */
export function intlFormat<Format> (helper: string, create: () => Format): Format {
  try {
    return create()
  } catch (cause) {
    throw new TypeError(`${helper} cannot use its options: ${messageOf(cause)}`, { cause })
  }
}
