// The arguments that the date, number and translation helpers have in common.
import { DECIMAL } from '../../data/decimal.js'
import { toText } from '../../template/escape/value-text.js'

export function isMissing (value: unknown): boolean {
  return value === null || value === undefined || value === ''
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
