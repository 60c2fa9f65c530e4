// fontoxpath takes 30 February for a date. The Date that it gives is an instant even for a day, and has the years
// 0 to 99 in the 1900s. So a query is rewritten to check what it casts, and to give the text of a date.
import { errors } from '../../../base/errors.js'
import { CalendarDay } from '../../dates/calendar-day.js'
import { OWN_NAMESPACE, register } from './own-functions.js'
import { childOf, fill, findAll, prefixOf, uriOf, type XPathAst } from './syntax-tree.js'

const XML_SCHEMA = 'http://www.w3.org/2001/XMLSchema'
const DAY_TYPES = ['date', 'gYear', 'gYearMonth', 'gMonth', 'gMonthDay', 'gDay']
const DATE_TYPES = [...DAY_TYPES, 'dateTime', 'dateTimeStamp']
const DATE_FUNCTIONS = ['current-date', 'current-dateTime', 'dateTime']

/** The day on which XPath puts a time, and from which it fills a date that has no year. */
const REFERENCE_DAY = Date.UTC(1972, 11, 31)
// What has a colon after it is the hour of an offset, as in the year 2026-05:00.
const YEAR_MONTH_DAY = /^(-?\d{4,})(?:-(\d\d)(?!:))?(?:-(\d\d)(?!:))?/

// Appends words to an impossible day, so that fontoxpath refuses it: a cast then fails, and `castable` is false.
const CHECKED_TEXT = `data($_) ! (
  if ((. instance of xs:string or . instance of xs:untypedAtomic) and Q{${OWN_NAMESPACE}}isImpossibleDay(string(.)))
  then concat(., ' (no such day)') else .)`

const IS_DAY = DAY_TYPES.map((type) => `. instance of xs:${type}`).join(' or ')
const DATES_AS_PARTS = `$_ ! (
  if (. instance of xs:dateTime) then map { '${OWN_NAMESPACE}': string(.), 'time': xs:time(.) }
  else if (${IS_DAY}) then map { '${OWN_NAMESPACE}': string(.) }
  else .)`

interface DateParts {
  [OWN_NAMESPACE]: string
  /** On the reference day, with the offset applied. */
  time?: Date
}

let isRegistered = false

export function rewriteDates (body: XPathAst): void {
  const names = ['functionName', 'EQName', 'atomicType'].flatMap((type) => findAll(body, type))
  const types = names.filter(isDateType)
  const callsForDate = names.some(({ textContent }) => DATE_FUNCTIONS.includes(textContent!))
  if (types.length === 0 && !callsForDate) return

  if (!isRegistered) register('isImpossibleDay', ['xs:string'], 'xs:boolean', isImpossibleDay)
  isRegistered = true
  for (const holder of types.flatMap((type) => operandHolderOf(type) ?? [])) {
    holder.append(fill(CHECKED_TEXT, holder.children[0]))
  }
  body.append(fill(DATES_AS_PARTS, body.children[0]))
}

function isDateType (name: XPathAst): boolean {
  const isOfSchema = prefixOf(name) === 'xs' || uriOf(name) === XML_SCHEMA
  return isOfSchema && DATE_TYPES.includes(name.textContent!)
}

/** The parent of `x` in `xs:date(x)`, `x => xs:date()`, `x cast as xs:date` or `x castable as xs:date`. */
function operandHolderOf (type: XPathAst): XPathAst | undefined {
  const parent = type.parentElement!
  if (parent.localName === 'singleType') return childOf(parent.parentElement!, 'argExpr')
  if (parent.localName === 'arrowExpr') return childOf(parent, 'argExpr')

  const holder = childOf(parent, 'arguments')
  const hasOperand = holder?.children.length === 1 && childOf(holder, 'argumentPlaceholder') === undefined
  return hasOperand ? holder : undefined
}

/** A day past the end of its month rolls over. fontoxpath writes one for the time 24:00:00. */
function readDay (text: string): { date: Date, hasRolledOver: boolean } | undefined {
  const withYear = text.trim().replace(/^---/, '1972-12-').replace(/^--/, '1972-')
  const match = YEAR_MONTH_DAY.exec(withYear)
  if (match === null) return undefined

  const [, year, month = '01', day = '01'] = match
  const date = new CalendarDay(0)
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day))
  return { date, hasRolledOver: date.getUTCDate() !== Number(day) }
}

function isImpossibleDay (text: string): boolean {
  return readDay(text)?.hasRolledOver === true
}

/** A result of a rewritten query, with the parts of a date put together. */
export function withDate (result: unknown): unknown {
  if (typeof result !== 'object' || result === null || !(OWN_NAMESPACE in result)) return result
  const { [OWN_NAMESPACE]: text, time } = result as DateParts
  const day = readDay(text)?.date
  const date = time === undefined ? day : new Date(Number(day) + time.getTime() - REFERENCE_DAY)
  if (Number.isFinite(Number(date))) return date
  throw new errors.FST_RENDER_INVALID_BODY('The XML gives a date that is beyond the range of a Date')
}
