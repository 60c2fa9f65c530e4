import { errors } from '../base/errors.js'
import { createWriter } from '../escape/index.js'
import { toText, TranslatedHtml } from '../escape/value-text.js'
import type { Context } from './context.js'
import { checkedKeys, decimalOf, intlFormat, isMapCall, isMissing } from './format-arguments.js'

const NUMBER_OPTIONS = `
  style currency currencyDisplay currencySign unit unitDisplay notation compactDisplay signDisplay useGrouping
  minimumIntegerDigits minimumFractionDigits maximumFractionDigits minimumSignificantDigits maximumSignificantDigits
  roundingMode roundingPriority roundingIncrement trailingZeroDisplay numberingSystem localeMatcher
`.trim().split(/\s+/)

/** The values for a translation's placeholders. */
function placeholderValues (helper: string, key: unknown, values: unknown, list: unknown): Record<string, unknown> | undefined {
  if (values === undefined || values === null || isMapCall(key, values, list)) return undefined
  if (typeof values !== 'object' || values instanceof Number || values instanceof Date || values instanceof Map) {
    throw new TypeError(`${helper} takes its values as an object, such as { count: 2 }`)
  }
  return values as Record<string, unknown>
}

export const languageHelpers = {
  T (this: Context, key: unknown, values?: unknown, list?: unknown): string {
    return this.locale.translate(toText(key), placeholderValues('T', key, values, list))
  },
  THtml (this: Context, key: unknown, given?: unknown, list?: unknown): TranslatedHtml | string {
    const values = placeholderValues('THtml', key, given, list)
    const message = this.locale.message(toText(key), values?.count)
    if (message === undefined) return this.locale.translate(toText(key), values)
    // The output that takes it in has the limit on size.
    const out = createWriter('html', Infinity)
    message.forEach((piece, i) => i % 2 === 0 ? out.raw(piece) : out.value(values?.[piece]))
    return new TranslatedHtml(out.finish())
  },
  formatNumber (this: Context, value: unknown, given?: unknown, list?: unknown): string {
    const options = isMapCall(value, given, list) ? {} : checkedKeys('formatNumber', given, 'option', NUMBER_OPTIONS, "{ style: 'currency', currency: 'EUR' }")
    if (isMissing(value)) return ''
    const digits = decimalOf(value)
    // A value that cannot be formatted is nearly always the client's, so it is a 400.
    if (digits === undefined) throw new errors.FST_RENDER_INVALID_BODY('The value given to formatNumber is not a number')
    const { locale } = this
    // Intl reads a string digit for digit.
    return intlFormat('formatNumber', () => locale.numberFormat(options)).format(digits)
  }
}
