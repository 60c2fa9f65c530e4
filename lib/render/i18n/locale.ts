import { toText } from '../../template/escape/value-text.js'
import { Memo } from '../../base/memo.js'
import type { Message } from './message-tables.js'

interface Table {
  locale: string
  messages: ReadonlyMap<string, Message>
}

const PLURAL_FORMS = ['zero', 'one', 'two', 'few', 'many', 'other']

const pluralRules = new Memo<Intl.PluralRules>()
const dateFormats = new Memo<Intl.DateTimeFormat>()
const numberFormats = new Memo<Intl.NumberFormat>()

/** One language as a render uses it. */
export class Locale {
  /** `tables` are in the order of fallback. `language` is that of the first, for Content-Language. */
  constructor (
    readonly tag: string,
    readonly language: string,
    private readonly tables: readonly Table[],
    private readonly onMissing: (key: string) => void
  ) {}

  /** The message of the first table that has the key, or its plural form for `count`. A missing one is not reported. */
  message (key: string, count: unknown): Message | undefined {
    for (const table of this.tables) {
      const message = table.messages.get(key) ?? pluralOf(table, key, count)
      if (message !== undefined) return message
    }
    return undefined
  }

  /** Whether any table has the key, or any plural form of it. */
  has (key: string): boolean {
    const keys = [key, ...PLURAL_FORMS.map((form) => `${key}.${form}`)]
    return this.tables.some(({ messages }) => keys.some((each) => messages.has(each)))
  }

  translate (key: string, values: Record<string, unknown> | undefined): string {
    const message = this.message(key, values?.count)
    if (message === undefined) {
      this.onMissing(key)
      return key
    }
    let text = message[0]
    for (let i = 1; i < message.length; i += 2) text += toText(values?.[message[i]]) + message[i + 1]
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

function pluralOf ({ locale, messages }: Table, key: string, amount: unknown): Message | undefined {
  const count = Number(amount ?? NaN)
  const zero = count === 0 ? messages.get(`${key}.zero`) : undefined
  return zero ?? messages.get(`${key}.${categoryOf(locale, count)}`) ?? messages.get(`${key}.other`)
}

function categoryOf (locale: string, count: number): string {
  return (pluralRules.get(locale) ?? pluralRules.keep(locale, new Intl.PluralRules(locale))).select(count)
}
