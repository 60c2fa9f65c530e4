import { errors } from '../base/errors.js'
import { toText } from '../escape/value-text.js'
import type { Context } from './context.js'

const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?\s?(Z|[+-]\d\d:?\d\d)?$/i
const HTTP_DATE = /^(?:\w{3}, )?\d\d? \w{3} \d{4} \d\d:\d\d(?::\d\d)? (?:GMT|UTC|[+-]\d{4})$/
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i

function isMissing (value: unknown): boolean {
  return value === null || value === undefined || value === ''
}

// `new Date` would guess at 01/02/2024, roll 30 February over, and read a time with no offset in the server's zone.
function toDate (value: unknown): Date {
  if (value instanceof Date || typeof value === 'number') return new Date(value)
  const text = toText(value).trim()
  if (HTTP_DATE.test(text)) return new Date(text)
  const [, day, time, zone = 'Z'] = ISO_DATE.exec(text) ?? []
  const isRealDay = day !== undefined && new Date(day).toJSON()?.startsWith(day)
  return new Date(isRealDay ? `${day}T${time ?? '00:00'}${time === undefined ? 'Z' : zone}` : NaN)
}

// A value that cannot be formatted is nearly always the client's, so it is a 400.
export const languageHelpers = {
  T (this: Context, key: unknown, values?: Record<string, unknown>): string {
    return this.locale.translate(toText(key), values)
  },
  formatDate (this: Context, value: unknown, options?: Intl.DateTimeFormatOptions): string {
    if (isMissing(value)) return ''
    const date = toDate(value)
    if (Number.isNaN(date.getTime())) {
      throw new errors.FST_RENDER_INVALID_BODY('The value given to formatDate is not a Date, a number of milliseconds, or an ISO 8601 or HTTP date')
    }
    return this.locale.dateFormat(options).format(date)
  },
  formatNumber (this: Context, value: unknown, options?: Intl.NumberFormatOptions): string {
    if (isMissing(value)) return ''
    const text = toText(value).trim()
    if (!DECIMAL.test(text)) throw new errors.FST_RENDER_INVALID_BODY('The value given to formatNumber is not a number')
    // Intl reads a string digit for digit.
    return this.locale.numberFormat(options).format(text as `${number}`)
  }
}
