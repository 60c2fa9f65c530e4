import { errors, messageOf, withinStack } from '../base/errors.js'
import { slimdom } from '../base/libraries.js'
import { isRecord } from '../base/option-rules.js'
import { Dom, type Placed } from '../data/xml/dom.js'
import { XmlMatch } from '../data/xml/match.js'
import { sourceOf } from '../data/xml/parse.js'
import { evaluate, type Atom, type Bindings } from '../data/xml/xpath.js'
import { toText } from '../escape/value-text.js'

/** XPath's codes for a text that is not the number, date or boolean that the query takes it for. */
const BAD_VALUE = /^(?:FORG0001|FOCA0002)\b/

const doms = new WeakMap<object, Dom>()

export function xpath (node: unknown, expression: unknown, options?: unknown): unknown {
  const [first] = query('xpath', node, expression, options)
  return first instanceof XmlMatch ? first.toString() : first
}

export function xpathAll (node: unknown, expression: unknown, options?: unknown): unknown[] {
  return query('xpathAll', node, expression, options)
}

function query (helper: string, start: unknown, expression: unknown, options: unknown): unknown[] {
  const [dom, node] = contextOf(helper, start)
  if (typeof expression !== 'string') throw new TypeError(`${helper} takes (node, expression, options), and the expression is text`)
  const bindings = bindingsOf(helper, options ?? {})
  try {
    return withinStack(() => evaluate(dom, node, expression, bindings, helper === 'xpath')).map((result) => toResult(dom, result))
  } catch (cause) {
    throw cause instanceof errors.FST_RENDER_BODY_LIMIT ? cause : explain(helper, cause)
  }
}

function contextOf (helper: string, start: unknown): [Dom, Placed] {
  if (start instanceof XmlMatch) return XmlMatch.contextOf(start)
  const source = sourceOf(start)
  if (source === undefined) {
    const wrong = start === undefined ? 'and was given undefined, as for an empty body' : 'not text, a copy or a part of the tree'
    throw new TypeError(`${helper} takes a whole document (request.xml, or the result of parseXml) or one match of xpathAll, ${wrong}`)
  }
  const dom = doms.get(start as object) ?? withinStack(() => new Dom(source))
  doms.set(start as object, dom)
  return [dom, dom.document]
}

function bindingsOf (helper: string, options: unknown): Bindings {
  const { variables = {}, namespaces = {}, ...unknown } = isRecord(options) ? options : { options }
  if (Object.keys(unknown).length > 0 || !isRecord(variables) || !isRecord(namespaces) || Object.values(namespaces).some((uri) => typeof uri !== 'string')) {
    throw new TypeError(`${helper} takes the options { variables: { name: value }, namespaces: { prefix: 'uri' } }`)
  }
  return {
    variables: Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, [value ?? []].flat().map(toAtom)])),
    namespaces: namespaces as Record<string, string>
  }
}

function toAtom (value: unknown): Atom {
  if (typeof value === 'number' || value instanceof Number) return Number(value)
  return typeof value === 'boolean' ? value : toText(value)
}

function toResult (dom: Dom, result: unknown): unknown {
  if (result instanceof slimdom().Node) return new XmlMatch(dom, result as Placed)
  if (result instanceof Date || (typeof result !== 'object' && typeof result !== 'function')) return result
  throw new Error('it must give nodes, text, numbers or booleans, not a map, an array or a function')
}

/** For a syntax error, fontoxpath quotes the expression, which is template source, and lists every token that it knows. */
function explain (helper: string, cause: unknown): Error {
  const message = messageOf(cause)
  const summary = message.split('\n')[0].slice(0, 200)
  if (BAD_VALUE.test(message)) return new errors.FST_RENDER_INVALID_BODY(`The XML holds a value that ${helper} cannot use: ${summary}`, { cause })

  const place = /\n {2}at <>:(\d+):(\d+)/.exec(message)
  const reason = place === null ? summary : `it is not valid XPath at ${place[1] === '1' ? '' : `line ${place[1]}, `}character ${place[2]}`
  return new TypeError(`${helper} cannot run its expression: ${reason}`, { cause })
}
