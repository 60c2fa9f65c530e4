import { errors, Misuse } from '../../base/errors.js'
import { isRecord } from '../../base/validators.js'
import { checkedOptions, checkedValues, intlFormat, NUMBER_OPTIONS } from '../../data/format-options.js'
import { createWriter } from '../../template/escape/index.js'
import { toText, TranslatedHtml } from '../../template/escape/value-text.js'
import type { Context } from './context.js'
import { decimalOf, isMissing, withCallbacks } from './format-arguments.js'

export const languageHelpers = withCallbacks({
  T (this: Context, key: unknown, placeholders?: unknown): string {
    const values = checkedValues('T', placeholders)
    if (this.isStrictAll) refuseObjects('T', this, key, values)
    return this.locale.translate(toText(key), values)
  },

  THtml (this: Context, key: unknown, placeholders?: unknown): TranslatedHtml | string {
    const values = checkedValues('THtml', placeholders)
    if (this.isStrictAll) refuseObjects('THtml', this, key, values)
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

/** An object would stand in the sentence as JSON, as with `{ name: user }` for `user.name`. */
function refuseObjects (helper: string, { locale }: Context, key: unknown, values?: Record<string, unknown>): void {
  if (values === undefined) return
  const names = locale.message(toText(key), values.count)?.filter((_, i) => i % 2 === 1)
  const name = names?.find((name) => isRecord(values[name]) && toText(values[name]).startsWith('{'))
  if (name !== undefined) throw new Misuse(`${helper} was given an object for "${name}". Give it one of its fields`)
}
