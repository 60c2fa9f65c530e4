// What the client sent, printed raw: `<%~ query('name') %>`.
import type { AnyNode, CallExpression } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { assignmentsTo } from '../../analysis/assignments.js'
import type { Binding } from '../../analysis/bindings.js'
import { argumentAs, knownCallOf } from '../../analysis/calls.js'
import { CERTAIN } from '../../analysis/data-flow.js'
import { Tracer, type Origin } from '../../analysis/origins.js'
import { REQUEST_FIELDS, type RequestField } from '../../analysis/request-fields.js'
import { isScalar } from '../../analysis/value-types.js'
import { EQUALITY, isFunction, literalText } from '../../parse/ast.js'
import { findingAt } from '../finding.js'
import type { Rule } from '../rule.js'

const XPATH_WITHOUT_TEXT = /^\s*(?:count|sum|avg|min|max|number|round|string-length|boolean|not|exists|empty)\s*\(/
const BYTE_ENCODINGS = /^(?:base64|base64url|hex)$/
/** Replacing anything else may be the template's own way to escape. */
const ONLY_WHITE_SPACE = /^(?:\s|\\[nrst]|[?+|])+$/

export const unescapedInput: Rule = {
  name: 'unescaped-input',
  severity: 'warning',
  find (analysis) {
    const { format, program } = analysis
    if (format === 'txt' || format === 'md') return []
    const tracer = createTracer(analysis)
    const wayOut = format === 'html' ? ', or vouch for it with htmlSafe()' : ''
    return analysis.nodes('AssignmentExpression')
      .filter((node) => program.writeOf(node)?.kind === 'raw')
      .filter(({ right }) => tracer.originsOf(right).some((origin) => isUnsafe(origin, format)))
      .map(({ right }) => findingAt(right, `<%~ %> prints what the client sent unescaped. Write <%= %>${wayOut}`, analysis))
  }
}

function isUnsafe (origin: Origin, format: Analysis['format']): boolean {
  const { path, type } = origin
  const holds = untrustedFieldOf(origin)?.holds
  // A match of XPath escapes itself.
  if (holds === undefined || type === 'matches') return false
  // In another format, a mock may well give the client's document back.
  if (holds === 'document') return format === 'html'

  const isText = type === undefined ? holds === 'text' || (holds === 'texts' && path.length > 1) : type === 'text'
  // An object prints as JSON, which is right in these two.
  return isText || !(format === 'json' || (format === 'js' && path.length === 1))
}

function untrustedFieldOf ({ kind, path }: Origin): RequestField | undefined {
  const field = kind === 'request' ? REQUEST_FIELDS.get(path[0]) : undefined
  const isSize = (path[0] === 'files' || path[0] === 'parts') && path.at(-1) === 'size'
  return field?.isUntrusted === true && !isSize ? field : undefined
}

/** It follows only what surely keeps the client's text, since any other function may be one that escapes. */
function createTracer (analysis: Analysis): Tracer {
  const losesText = (node: AnyNode): boolean => isScalar(node, analysis) || mayEscape(node, analysis)
  const plain = new Tracer(analysis, { maxDoubt: CERTAIN, stopsAt: losesText })
  const cleaned = new Map<Binding, boolean>()

  function mayBeCleaned (variable: Binding): boolean {
    if (variable.reads.some((use) => isValidated(use, analysis))) return true
    // After `text = sanitize(text)`, it is no longer the client's.
    const values = assignmentsTo(variable, analysis).filter(({ node }) => node.type !== 'Literal')
    return values.length > 1 && !values.every(({ node }) => plain.originsOf(node).some(({ kind }) => kind === 'request'))
  }

  function stopsAt (node: AnyNode): boolean {
    const variable = analysis.variableOf(node)
    if (variable === undefined) return losesText(node) || mayMixTexts(node, analysis)
    if (!cleaned.has(variable)) cleaned.set(variable, losesText(node) || mayBeCleaned(variable))
    return cleaned.get(variable) as boolean
  }
  return new Tracer(analysis, { maxDoubt: CERTAIN, stopsAt })
}

/** An object or a tuple may hold the template's own markup beside the client's text. A call takes it as a whole. */
function mayMixTexts (node: AnyNode, analysis: Analysis): boolean {
  if (node.type !== 'ObjectExpression' && node.type !== 'ArrayExpression') return false
  const user = analysis.parentOf(node) as AnyNode
  if (node.type === 'ObjectExpression') return analysis.builtInOf((user as CallExpression).callee) === undefined
  return isFunction(user) || ['ArrayExpression', 'VariableDeclarator', 'AssignmentExpression'].includes(user.type)
}

function mayEscape (node: AnyNode, analysis: Analysis): boolean {
  const call = knownCallOf(node, analysis)
  const callee = call?.callee ?? analysis.builtInOf(node)
  if (callee?.encoding === 'json') return analysis.format === 'json' || analysis.format === 'js'
  if (callee?.encoding !== undefined) return true
  if (XPATH_WITHOUT_TEXT.test(literalText(argumentAs('xpath', call)) ?? '')) return true
  if (callee?.name === 'toString' && BYTE_ENCODINGS.test(literalText(call?.node.arguments[0]) ?? '')) return true

  const searched = argumentAs('searched text', call)
  if (searched === undefined) return false
  // As in `split('<').join('&lt;')`.
  return callee?.gives === 'text' ? !isWhiteSpace(searched) : /[<>&"']/.test(literalText(searched) ?? '')
}

function isWhiteSpace (pattern: AnyNode): boolean {
  const source = pattern.type === 'Literal' ? pattern.regex?.pattern : undefined
  return ONLY_WHITE_SPACE.test(source ?? literalText(pattern) ?? '')
}

/** As in `name === 'a'`, `names.includes(name)` and `/^\w+$/.test(name)`. */
function isValidated (use: AnyNode, analysis: Analysis): boolean {
  const user = analysis.parentOf(use)
  if (user?.type === 'BinaryExpression') return EQUALITY.includes(user.operator) && Boolean(literalText(user.right))
  const call = knownCallOf(user, analysis)
  return call?.callee.gives === 'boolean' && (call.callee.kind === 'method' || argumentAs('searched text', call) === use)
}
