// What the client sent, printed raw: `<%~ query('name') %>`.
import type { AnyNode } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { assignmentsTo } from '../../analysis/assignments.js'
import type { Binding } from '../../analysis/bindings.js'
import { argumentAs, knownCallOf } from '../../analysis/calls.js'
import { CERTAIN, type Input } from '../../analysis/data-flow.js'
import { originsOf, type Origin, type Policy } from '../../analysis/origins.js'
import { REQUEST_FIELDS, type RequestField } from '../../analysis/request-fields.js'
import { isScalar } from '../../analysis/value-types.js'
import { EQUALITY, literalText } from '../../parse/ast.js'
import { findingAt } from '../finding.js'
import type { Rule } from '../rule.js'

const XPATH_WITHOUT_TEXT = /^\s*(?:count|sum|avg|min|max|number|round|string-length|boolean|not|exists|empty)\s*\(/
/** Replacing anything else may be the template's own way to escape. */
const ONLY_WHITE_SPACE = /^(?:\s|\\[nrst]|[?+|])+$/

export const unescapedInput: Rule = {
  name: 'unescaped-input',
  severity: 'warning',
  find (analysis) {
    const { format, program } = analysis
    if (format === 'txt' || format === 'md') return []
    const policy = policyFor(analysis)
    const wayOut = format === 'html' ? ', or vouch for it with htmlSafe()' : ''
    return analysis.nodes('AssignmentExpression')
      .filter((node) => program.writeOf(node)?.kind === 'raw')
      .filter(({ right }) => originsOf(right, analysis, policy).some((origin) => isUnsafe(origin, format)))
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
  const isSize = path[0] === 'files' && path.at(-1) === 'size'
  return field?.isUntrusted === true && !isSize ? field : undefined
}

/** It follows only what surely keeps the client's text, since any other function may be one that escapes. */
function policyFor (analysis: Analysis): Policy {
  const trusted = new Map<Binding, boolean>()
  const policy: Policy = { maxDoubt: CERTAIN, stopsAt }

  function stopsAt (node: AnyNode): boolean {
    const variable = analysis.variableOf(node)
    if (variable === undefined) return isScalar(node, analysis) || mayEscape(node, analysis)
    if (!trusted.has(variable)) {
      // A value that is made from the variable itself adds nothing to what is known of it.
      trusted.set(variable, true)
      trusted.set(variable, isScalar(node, analysis) || mayBeCleaned(variable))
    }
    return trusted.get(variable) as boolean
  }

  function mayBeCleaned (variable: Binding): boolean {
    if (variable.reads.some((use) => isValidated(use, analysis))) return true
    // The template may go on to replace what an object or a list holds.
    if (variable.value?.type === 'ObjectExpression' || variable.value?.type === 'ArrayExpression') return true
    // After `text = sanitize(text)`, it is no longer the client's.
    const values = assignmentsTo(variable, analysis).filter(({ node }) => node.type !== 'Literal')
    const isFromClient = ({ node }: Input): boolean => originsOf(node, analysis, policy).some(({ kind }) => kind === 'request')
    return values.length > 1 && !values.every(isFromClient)
  }
  return policy
}

function mayEscape (node: AnyNode, analysis: Analysis): boolean {
  const call = knownCallOf(node, analysis)
  const callee = call?.callee ?? analysis.builtInOf(node)
  if (callee?.encoding === 'json') return analysis.format === 'json' || analysis.format === 'js'
  if (callee?.encoding !== undefined) return true
  if (XPATH_WITHOUT_TEXT.test(literalText(argumentAs('xpath', call)) ?? '')) return true

  const replaced = callee?.gives === 'text' ? argumentAs('searched text', call) : undefined
  return replaced !== undefined && !isWhiteSpace(replaced)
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
