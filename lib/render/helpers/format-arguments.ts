// The arguments that the date, number and translation helpers have in common.
import { DECIMAL } from '../../data/decimal.js'
import { toText } from '../../template/escape/value-text.js'
import type { Context } from './context.js'

export function isMissing (value: unknown): boolean {
  return value === null || value === undefined || value === ''
}

/** Whether these are the arguments that `list.map(helper)` passes. */
export function isMapCall (value: unknown, index: unknown, list: unknown): boolean {
  if (typeof index !== 'number' || typeof list !== 'object' || list === null) return false
  return Object.is((list as unknown[])[index], value)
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

type ContextualHelper = (this: Context, value: unknown, ...rest: unknown[]) => unknown

/**
 * Gives each helper a variant, `asCallback`, for templates that pass it on as a function. `Array.from(list, helper)`
 * calls it with a value and an index. That variant ignores the index, while `formatNumber(price, 2)` stays an error.
 */
export function withCallbacks<Helpers extends Record<string, ContextualHelper>> (helpers: Helpers): Helpers {
  for (const helper of Object.values(helpers)) {
    const asCallback: ContextualHelper = function (value, ...rest) {
      return typeof rest[0] === 'number' ? helper.call(this, value) : helper.call(this, value, ...rest)
    }
    Object.assign(helper, { asCallback })
  }
  return helpers
}
