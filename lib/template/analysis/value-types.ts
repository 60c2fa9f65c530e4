// What type of value an expression gives, where the code alone tells.
import type { AnyNode } from 'acorn'
import { fieldOf, isFunction, isWithin, literalText, methodOf } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import type { Binding } from './bindings.js'
import { argumentAs, argumentFor, hasSpread, knownCallOf, listIteratedBy } from './calls.js'
import type { Declaration } from './facts.js'
import { pathOf, resolve } from './paths.js'
import { REQUEST_FIELDS } from './request-fields.js'

const ARITHMETIC = ['-', '*', '/', '%', '**']
/** Variables can be set to each other in a circle. */
const MAX_DEPTH = 10

export function isNumber (node: AnyNode, analysis: Analysis, depth = 0): boolean {
  const isPartNumber = (part: AnyNode): boolean => depth < MAX_DEPTH && isNumber(part, analysis, depth + 1)
  switch (node.type) {
    case 'Literal': return typeof node.value === 'number'
    case 'UnaryExpression': return node.operator === '+' || node.operator === '-'
    case 'MemberExpression': return fieldOf(node) === 'length' || fieldOf(node) === 'byteLength'
    case 'CallExpression': return analysis.calleeOf(node)?.gives === 'number'
    case 'LogicalExpression': return isPartNumber(node.left) && isPartNumber(node.right)
    case 'BinaryExpression':
      if (node.operator !== '+') return ARITHMETIC.includes(node.operator)
      return isPartNumber(node.left) && isPartNumber(node.right)
    case 'Identifier': {
      const variable = analysis.variableOf(node)
      if (variable === undefined) return false
      const writes = variable.writes.filter((name) => analysis.parentOf(name)?.type !== 'UpdateExpression')
      if (writes.length !== 1) return false
      return variable.value === undefined ? isIndex(variable, analysis) : isPartNumber(variable.value)
    }
    default: return false
  }
}

/** The `i` of `for (const [i, item] of list.entries())`, or of `list.forEach((item, i) => …)`. */
function isIndex ({ writes: [name] }: Binding, analysis: Analysis): boolean {
  const parent = analysis.parentOf(name)
  if (parent !== undefined && isFunction(parent)) {
    // The callback of `replace` gets a group there.
    const isOfText = analysis.calleeOf(analysis.parentOf(parent))?.gives === 'text'
    return parent.params[1] === name && listIteratedBy(parent, analysis) !== undefined && !isOfText
  }
  if (parent?.type !== 'ArrayPattern' || parent.elements[0] !== name) return false
  return analysis.nodes('ForOfStatement').some(({ left, right }) => {
    const isOfEntries = right.type === 'CallExpression' && methodOf(right) === 'entries' && right.arguments.length === 0
    return isOfEntries && isWithin(name, left)
  })
}

/** Whether `node` gives a number or a boolean, so that no text passes through it. So does the `len` of `map(len)`. */
export function isScalar (node: AnyNode, analysis: Analysis): boolean {
  if (node.type === 'UnaryExpression') return node.operator !== 'typeof'
  if (node.type === 'BinaryExpression' && node.operator !== '+') return true
  const gives = (analysis.calleeOf(node) ?? analysis.builtInOf(node))?.gives
  return gives === 'boolean' || gives === 'number' || isNumber(node, analysis)
}

/** Whether `node` itself makes a list. */
export function isList (node: AnyNode, analysis: Analysis): boolean {
  if (node.type !== 'CallExpression') return node.type === 'ArrayExpression'
  const call = knownCallOf(node, analysis)
  // That is a query, as in `db.filter({ id })`.
  if (argumentAs('predicate', call)?.type === 'ObjectExpression') return false
  return call?.callee.gives === 'list' || call?.callee.gives === 'matches'
}

/** The helper, if `node` calls one that gives `''` for a missing value. */
export function textReaderOf (node: AnyNode, analysis: Analysis): Declaration | undefined {
  const call = knownCallOf(resolve(node, analysis), analysis)
  return call?.callee.isEmptyIfMissing === true && argumentFor('fallback', call) === undefined ? call.callee : undefined
}

/** Whether `node` reads a field of the request that is always text. */
export function isRequestText (node: AnyNode, analysis: Analysis): boolean {
  const [root, field, ...below] = pathOf(node, analysis)?.split('.') ?? []
  if (root !== 'request' || below.length !== 1 || REQUEST_FIELDS.get(field)?.holds !== 'texts') return false
  // On a route of the app, a schema may have turned a parameter into a number.
  return field !== 'params' || analysis.template.meta.route !== undefined
}

/** Every text that `node` can give, if it chooses between literals. */
export function choicesOf (node: AnyNode, analysis: Analysis): string[] | undefined {
  const [yes, no] = branchesOf(node, analysis).map((branch) => textsOf(branch, analysis))
  return yes && no && [...yes, ...no]
}

/** `i > 0 ? ',' : ''` is punctuation, also where a value would be quoted. */
export function isSeparator (choices: readonly string[] | undefined): boolean {
  return choices !== undefined && choices.includes('') && /^\s*,\s*$/.test(choices.join(''))
}

function branchesOf (node: AnyNode, analysis: Analysis): Array<AnyNode | undefined> {
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate]
  const call = node.type === 'CallExpression' ? knownCallOf(node, analysis) : undefined
  const chooses = call?.callee.gives === 'argument' && Object.values(call.callee.guards ?? {}).includes('condition')
  return chooses && !hasSpread(call.node) ? call.callee.from.map((parameter) => argumentFor(parameter, call)) : []
}

function textsOf (branch: AnyNode | undefined, analysis: Analysis): string[] | undefined {
  if (branch === undefined || analysis.isUndefined(branch)) return ['']
  if (branch.type === 'Literal') return 'regex' in branch ? undefined : [String(branch.value ?? '')]
  const text = literalText(branch)
  return text === undefined ? choicesOf(branch, analysis) : [text]
}
