import type { LanguageOptions, Logger } from '../../../types/core.js'
import { errors } from '../../base/errors.js'
import { Memo } from '../../base/memo.js'
import { Locale } from './locale.js'
import {
  acceptedLanguages, canonicalLocale, fallbacksOf, languageOf, matchLocale, withoutRefused
} from './language-tags.js'
import type { TablesByLocale } from './translation-tables.js'

const MAX_WARNINGS = 1000

/** One version of the translations, and the choice of a locale among them. */
export class Languages {
  readonly #defaultLocale: string
  readonly #available: string[]
  readonly #byTag = new Memo<Locale | undefined>()
  readonly #byHeader = new Memo<Locale>()
  readonly #warned = new Set<string>()

  constructor (
    readonly tables: TablesByLocale,
    readonly options: LanguageOptions<never> | undefined,
    private readonly log: Logger
  ) {
    this.#defaultLocale = canonicalLocale(options?.defaultLocale) ?? 'en'
    this.#available = [...new Set([this.#defaultLocale, ...tables.keys()])]
  }

  /** The locale that a call names. One that has no translations still formats dates and numbers. */
  named (tag: string): Locale | undefined {
    if (!this.#byTag.has(tag)) this.#byTag.keep(tag, this.#create(tag))
    return this.#byTag.get(tag)
  }

  /** The locale that the option `i18n.locale` picks for a request, if there are translations for its language. */
  picked (request: object): Locale | undefined {
    const tag = this.options?.locale?.(request as never)
    if ((tag as unknown) instanceof Promise) {
      throw new errors.FST_RENDER_INVALID_CONFIG('"i18n.locale" must not be asynchronous')
    }
    const locale = typeof tag === 'string' ? this.named(tag) : undefined
    return locale !== undefined && languageOf(locale.tag) === languageOf(locale.language) ? locale : undefined
  }

  /** The best locale for an Accept-Language header. With no header, it is the default locale. */
  accepted (header = ''): Locale {
    return this.#byHeader.get(header) ?? this.#byHeader.keep(header, this.#negotiate(header))
  }

  /** Whether the default locale, with its fallbacks, has the key or any plural form of it. It never warns. */
  hasDefault (key: string): boolean {
    return (this.named(this.#defaultLocale) as Locale).has(key)
  }

  /** The locales that would show this key in the default locale's language, which is not their own. */
  localesWithout (key: string): string[] {
    return this.#available.filter((tag) => {
      return languageOf(tag) !== languageOf(this.#defaultLocale) && !(this.named(tag) as Locale).hasInOwnLanguage(key)
    })
  }

  #negotiate (header: string): Locale {
    const ranges = acceptedLanguages(header)
    const allowed = withoutRefused(this.#available, header, ranges)
    for (const range of ranges) {
      const tag = range === '*' ? allowed[0] : canonicalLocale(range)
      const match = tag === undefined ? undefined : matchLocale(tag, allowed)
      if (match !== undefined) return this.named(match) as Locale
    }
    return this.named(this.#defaultLocale) as Locale
  }

  #create (spelling: string): Locale | undefined {
    const tag = canonicalLocale(spelling)
    if (tag === undefined) return undefined
    const language = matchLocale(tag, this.#available) ?? this.#defaultLocale
    const lastResort = matchLocale(this.#defaultLocale, [...this.tables.keys()]) ?? this.#defaultLocale
    const fallbacks = new Set([...fallbacksOf(language), ...fallbacksOf(lastResort)])
    const tables = [...fallbacks].flatMap((locale) => {
      const translations = this.tables.get(locale)
      return translations === undefined ? [] : [{ locale, translations }]
    })
    return new Locale(tag, this.options === undefined ? tag : language, tables, (key) => this.#warn(key, language))
  }

  #warn (key: string, locale: string): void {
    if (this.#warned.has(key) || this.#warned.size >= MAX_WARNINGS) return
    this.#warned.add(key)
    this.log.warn({ key, locale }, `The translation "${key}" is missing`)
  }
}
