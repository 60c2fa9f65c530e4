import { errors, Misuse } from '../../base/errors.js'
import { isRecord } from '../../base/validators.js'
import {
  checkedOptions, checkedValues, intlFormat, NUMBER_OPTIONS, problemOfArguments
} from '../../data/format-options.js'
import { toText, TranslatedHtml } from '../../template/escape/value-text.js'
import type { HelperContext } from './helper-context.js'
import { helpers } from './declare.js'
import { decimalOf, isMissing } from './format-arguments.js'

const TRANSLATES = {
  gives: 'text',
  // A key that has no translation is printed.
  from: ['key', 'values'],
  needs: ['key', 'values'],
  roles: { key: 'translation key' },
  takesFrame: true,
  problemOf: problemOfArguments
} as const

export const languageHelpers = helpers({
  'T(key, [values])': {
    help: "Gives the translation in the request's language.",
    ...TRANSLATES,
    run (key, placeholders?): string {
      const values = checkedValues('T', placeholders)
      if (this.isStrictAll) refuseObjects('T', this, key, values)
      return this.locale.translate(toText(key), values)
    }
  },
  'THtml(key, [values])': {
    help: 'Gives a translation that is markup, with its values escaped.',
    ...TRANSLATES,
    encoding: 'other',
    run (key, placeholders?): TranslatedHtml | string {
      const values = checkedValues('THtml', placeholders)
      if (this.isStrictAll) refuseObjects('THtml', this, key, values)
      const message = this.locale.lookUp(toText(key), values?.count)
      if (message === undefined) return this.locale.translate(toText(key), values)
      const out = this.createWriter('html')
      message.forEach((piece, i) => i % 2 === 0 ? out.raw(piece) : out.value(values?.[piece]))
      return new TranslatedHtml(out.finish())
    }
  },
  'locale()': {
    help: 'Gives the tag of the chosen locale, such as de-AT.',
    gives: 'text',
    from: [],
    takesFrame: true,
    yieldsName: true,
    run (): string {
      return this.locale.tag
    }
  },
  'formatNumber(value, [options])': {
    help: "Writes a number for the request's language, by Intl's options.",
    gives: 'text',
    from: ['value'],
    needs: ['value'],
    encoding: 'other',
    mayRefuse: true,
    takesFrame: true,
    problemOf: problemOfArguments,
    run (value, intlOptions?): string {
      const options = checkedOptions('formatNumber', intlOptions, NUMBER_OPTIONS)
      if (isMissing(value)) return ''
      const digits = decimalOf(value)
      if (digits === undefined) {
        throw new errors.FST_RENDER_INVALID_BODY('The value given to formatNumber is not a number')
      }
      const { locale } = this
      // Intl reads a string digit for digit.
      return intlFormat('formatNumber', () => locale.numberFormat(options)).format(digits)
    }
  }
})

/** An object would stand in the sentence as JSON, as with `{ name: user }` for `user.name`. */
function refuseObjects (
  helper: string, { locale }: HelperContext, key: unknown, values?: Record<string, unknown>
): void {
  if (values === undefined) return
  const names = locale.lookUp(toText(key), values.count)?.filter((_, i) => i % 2 === 1)
  const name = names?.find((name) => isRecord(values[name]) && toText(values[name]).startsWith('{'))
  if (name !== undefined) throw new Misuse(`${helper} was given an object for "${name}". Give it one of its fields`)
}
