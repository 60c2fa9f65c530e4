import type { ReadConfig } from '../../base/config.js'
import { errors, isBodyFault, Misuse, withinStack } from '../../base/errors.js'
import { isRecord } from '../../base/validators.js'
import { asCollection } from '../../data/json.js'
import { isDomNode, type DomNode } from '../../data/xml/dom.js'
import { XmlMatch } from '../../data/xml/match.js'
import { domOf } from '../../data/xml/parse.js'
import type { Atom, XPathBindings } from '../../data/xml/xpath/bindings.js'
import { evaluate } from '../../data/xml/xpath/evaluate.js'
import { summaryOf, xpathProblem } from '../../data/xml/xpath/problems.js'
import { toText } from '../../template/escape/value-text.js'
import { helpers } from './declare.js'

/**
 * XPath's codes for a value that the query cannot use.
 * fontoxpath's errors have no field for the code, and begin their message with it.
 */
const BAD_VALUE_CODES = [
  // It is not the number, date or boolean that the query takes it for.
  'FORG0001', 'FOCA0002', 'FOCA0005',
  // It is out of range.
  'FOCA0003', 'FOAR0002', 'FODT0001', 'FODT0002', 'FOCH0001',
  // It is a divisor of zero, or a time in another zone than its date.
  'FOAR0001', 'FORG0008'
]
const NO_BINDINGS: XPathBindings = { variables: {}, namespaces: {} }
const QUERIES = { from: ['node'], roles: { expression: 'xpath' }, mayRefuse: true, problemOf: problemOfQuery } as const

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- `check` reads the inferred type
export function xpathHelpers ({ limits }: ReadConfig) {
  function query (helper: string, start: unknown, expression: unknown, options: unknown): unknown[] {
    const context = contextOf(helper, start, limits.xpathNodes)
    if (typeof expression !== 'string') {
      throw new Misuse(`${helper} takes (node, expression, options), and the expression is text`)
    }
    const bindings = options === undefined || options === null ? NO_BINDINGS : bindingsOf(helper, options)
    const evaluation = { bindings, firstOnly: helper === 'xpath', baseSteps: limits.xpathSteps }
    try {
      return withinStack(() => evaluate(expression, context, evaluation)).map(toResult)
    } catch (cause) {
      throw isBodyFault(cause) ? cause : explain(helper, expression, cause)
    }
  }

  return helpers({
    'xpath(node, expression, [options])': {
      help: 'Gives the first result of an XPath expression. A node gives its text.',
      ...QUERIES,
      gives: 'text',
      run (node, expression, options?): unknown {
        const [first] = query('xpath', node, expression, options)
        return first instanceof XmlMatch ? first.toString() : first
      }
    },
    'xpathAll(node, expression, [options])': {
      help: 'Lists every result of an XPath expression.',
      ...QUERIES,
      gives: 'matches',
      run: (node, expression, options?) => query('xpathAll', node, expression, options)
    }
  })
}

function problemOfQuery (helper: string, [, expression]: readonly unknown[]): string | undefined {
  const problem = typeof expression === 'string' ? xpathProblem(expression) : undefined
  return problem && `${helper} cannot run its expression: ${problem}`
}

function contextOf (helper: string, start: unknown, maxNodes: number): DomNode {
  const context = start instanceof XmlMatch ? XmlMatch.nodeOf(start) : domOf(start, maxNodes)
  if (context !== undefined) return context

  const expected = 'a whole document (request.xml, or the result of parseXml) or one match of xpathAll'
  if (start === undefined) {
    // No Misuse, since an empty body may be the cause.
    throw new TypeError(`${helper} takes ${expected}, and was given undefined, as for an empty body`)
  }
  throw new Misuse(`${helper} takes ${expected}, not text, a copy or a part of the tree`)
}

function bindingsOf (helper: string, options: unknown): XPathBindings {
  const { variables = {}, namespaces = {}, ...others } = isRecord(options) ? options : { options }
  if (Object.keys(others).length > 0 || !isRecord(variables) || !isTextByName(namespaces)) {
    throw new Misuse(`${helper} takes the options { variables: { name: value }, namespaces: { prefix: 'uri' } }`)
  }
  const sequences = Object.entries(variables).map(([name, value]) => [name, toAtoms(value)] as const)
  return { variables: Object.fromEntries(sequences), namespaces }
}

function isTextByName (value: unknown): value is Record<string, string> {
  return isRecord(value) && Object.values(value).every((item) => typeof item === 'string')
}

function toAtoms (value: unknown): Atom[] {
  if (value === undefined || value === null) return []
  const list = asCollection(value)
  return Array.isArray(list) ? list.map(toAtom) : [toAtom(value)]
}

function toAtom (value: unknown): Atom {
  if (typeof value === 'number' || value instanceof Number) return Number(value)
  return typeof value === 'boolean' ? value : toText(value)
}

function toResult (result: unknown): unknown {
  if (isDomNode(result)) return new XmlMatch(result)
  if (result instanceof Date || (typeof result !== 'object' && typeof result !== 'function')) return result
  // A duration is the one value that fontoxpath hands over as an instance of a class of its own.
  const isDuration = isRecord(result) && Object.getPrototypeOf(result) !== Object.prototype
  if (isDuration) throw new Error('it gives a duration: wrap it in string(), or subtract two results of parseDate')
  throw new Error('it must give nodes, text, numbers or booleans, not a map, an array or a function')
}

function explain (helper: string, expression: string, cause: unknown): Error {
  const summary = summaryOf(cause)
  if (BAD_VALUE_CODES.some((code) => summary.startsWith(code))) {
    return new errors.FST_RENDER_INVALID_BODY(`The XML holds a value that ${helper} cannot use: ${summary}`, { cause })
  }
  return new Misuse(`${helper} cannot run its expression: ${xpathProblem(expression) ?? summary}`, { cause })
}
