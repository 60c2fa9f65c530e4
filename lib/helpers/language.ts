import { errors } from '../base/errors.js'
import { checkedOptions, checkedValues, intlFormat, NUMBER_OPTIONS } from '../data/format-options.js'
import { createWriter } from '../escape/index.js'
import { toText, TranslatedHtml } from '../escape/value-text.js'
import type { Context } from './context.js'
import { decimalOf, isMissing, withCallbacks } from './format-arguments.js'

export const languageHelpers = withCallbacks({
  T (this: Context, key: unknown, placeholders?: unknown): string {
    return this.locale.translate(toText(key), checkedValues('T', placeholders))
  },

  THtml (this: Context, key: unknown, placeholders?: unknown): TranslatedHtml | string {
    const values = checkedValues('THtml', placeholders)
    const message = this.locale.message(toText(key), values?.count)
    if (message === undefined) return this.locale.translate(toText(key), values)
    // The output that takes it in has the limit on size.
    const out = createWriter('html', Infinity)
    message.forEach((piece, i) => i % 2 === 0 ? out.raw(piece) : out.value(values?.[piece]))
    return new TranslatedHtml(out.finish())
  },

  formatNumber (this: Context, value: unknown, intlOptions?: unknown): string {
    const options = checkedOptions('formatNumber', intlOptions, NUMBER_OPTIONS)
    if (isMissing(value)) return ''
    const digits = decimalOf(value)
    // A value that cannot be formatted is nearly always the client's, so it is a 400.
    if (digits === undefined) {
      throw new errors.FST_RENDER_INVALID_BODY('The value given to formatNumber is not a number')
    }
    const { locale } = this
    // Intl reads a string digit for digit.
    return intlFormat('formatNumber', () => locale.numberFormat(options)).format(digits)
  }
})
