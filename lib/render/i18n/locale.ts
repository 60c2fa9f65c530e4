import { toText } from '../../template/escape/value-text.js'
import { Memo } from '../../base/memo.js'
import { languageOf } from './language-tags.js'
import type { Translation } from './translation-tables.js'

interface LocaleTable {
  locale: string
  translations: ReadonlyMap<string, Translation>
}

export const PLURAL_FORMS = ['zero', 'one', 'two', 'few', 'many', 'other']

const pluralRules = new Memo<Intl.PluralRules>()
const dateFormats = new Memo<Intl.DateTimeFormat>()
const numberFormats = new Memo<Intl.NumberFormat>()

/** One language as a render uses it. */
export class Locale {
  /**
   * `tag` formats dates and numbers. `language` is the tag of the translations that serve it, for Content-Language.
   * A key is looked up in each of `tables` in turn.
   */
  constructor (
    readonly tag: string,
    readonly language: string,
    private readonly tables: readonly LocaleTable[],
    private readonly onMissing: (key: string) => void
  ) {}

  /** Finds the key, or its plural form for `count`, in the first table that has it. It never warns. */
  lookUp (key: string, count: unknown): Translation | undefined {
    for (const table of this.tables) {
      const translation = table.translations.get(key) ?? pluralOf(table, key, count)
      if (translation !== undefined) return translation
    }
    return undefined
  }

  /** Whether any table has the key, or any plural form of it. */
  has (key: string): boolean {
    return this.tables.some((table) => holds(table, key))
  }

  hasInOwnLanguage (key: string): boolean {
    return this.tables.some((table) => languageOf(table.locale) === languageOf(this.tag) && holds(table, key))
  }

  translate (key: string, values: Record<string, unknown> | undefined): string {
    const translation = this.lookUp(key, values?.count)
    if (translation === undefined) {
      this.onMissing(key)
      return key
    }
    let text = translation[0]
    for (let i = 1; i < translation.length; i += 2) {
      text += toText(values?.[translation[i]]) + translation[i + 1]
    }
    return text
  }

  dateFormat (options: Intl.DateTimeFormatOptions | undefined): Intl.DateTimeFormat {
    const key = this.tag + JSON.stringify(options)
    const timeZone = options?.timeZone ?? 'UTC'
    return dateFormats.get(key) ?? dateFormats.keep(key, new Intl.DateTimeFormat(this.tag, { ...options, timeZone }))
  }

  numberFormat (options: Intl.NumberFormatOptions | undefined): Intl.NumberFormat {
    const key = this.tag + JSON.stringify(options)
    return numberFormats.get(key) ?? numberFormats.keep(key, new Intl.NumberFormat(this.tag, options))
  }
}

function holds ({ translations }: LocaleTable, key: string): boolean {
  return translations.has(key) || PLURAL_FORMS.some((form) => translations.has(`${key}.${form}`))
}

function pluralOf ({ locale, translations }: LocaleTable, key: string, amount: unknown): Translation | undefined {
  const count = Number(amount ?? NaN)
  const zero = count === 0 ? translations.get(`${key}.zero`) : undefined
  if (zero !== undefined) return zero
  return translations.get(`${key}.${categoryOf(locale, count)}`) ?? translations.get(`${key}.other`)
}

function categoryOf (locale: string, count: number): string {
  return (pluralRules.get(locale) ?? pluralRules.keep(locale, new Intl.PluralRules(locale))).select(count)
}
