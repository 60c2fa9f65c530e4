const DIGITS = Array.from({ length: 100 }, (_, n) => String(n))
const TWO_DIGITS = DIGITS.map((digits) => digits.padStart(2, '0'))
/** `''`, `'.01'` and so on to `'.99'`. */
const FRACTIONS = DIGITS.map((_, cents) => String(cents / 100).slice(1))

/**
 * `String(value)`, but faster for a number with up to two decimals, such as a price. V8 searches for the shortest
 * digits that give the same double, and for such a number those are known. That saves about 5% of a request
 * that prints a long list of prices.
 */
export function numberToText (value: number): string {
  const scaled = Math.round(value * 100)
  if (!(scaled > 0 && scaled < 1e9 && scaled / 100 === value)) return `${value}`
  const cents = scaled | 0
  let text = FRACTIONS[cents % 100]
  let units = (cents / 100) | 0
  for (; units >= 100; units = (units / 100) | 0) text = TWO_DIGITS[units % 100] + text
  return DIGITS[units] + text
}
