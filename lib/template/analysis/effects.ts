// Tells code that only computes a value from code that does something.
import type { AnyNode, CallExpression, ExpressionStatement } from 'acorn'
import { isFunction, methodOf, nodesOf, type FunctionNode } from '../parse/ast.js'
import type { Code } from './analysis.js'
import { resolve } from './value-types.js'

/** The built-in helpers that may be called for their effect. */
export const EFFECTFUL_HELPERS = ['layout', 'output', 'block', 'blockAsync', 'required', 'sleep', 'abort']
export const CONVERSIONS = ['String', 'Number', 'encodeURI', 'encodeURIComponent']

const PURE_METHODS = [
  'stringify', 'join', 'toString', 'toFixed', 'trim', 'replace', 'replaceAll', 'slice', 'toUpperCase', 'toLowerCase'
]
const EFFECTS = /^(?:Assignment|Update|Await|New|TaggedTemplate|Import|Yield)Expression$/

/** Of the node itself, not of those inside it. A call is for the caller to judge. */
export function hasEffect (node: AnyNode): boolean {
  return EFFECTS.test(node.type) || (node.type === 'UnaryExpression' && node.operator === 'delete')
}

/** The function that `call` runs, if the template declares it. */
export function ownFunctionOf ({ callee }: CallExpression, code: Code): FunctionNode | undefined {
  const [definition] = code.variableOf(callee)?.defs ?? []
  const value = definition?.type === 'FunctionName' ? definition.node as AnyNode : resolve(callee, code)
  return isFunction(value) ? value : undefined
}

/** The expressions that are all there is in a tag that opens with `<%-`. */
export function dashedStatements (code: Code): ExpressionStatement[] {
  const dashed = code.program.spans.filter(({ token }) => token.kind === 'code' && token.trimsBefore === '-')
  if (dashed.length === 0) return []

  const byStart = new Map(code.nodes('ExpressionStatement').map((statement) => [statement.start, statement]))
  return dashed.flatMap(({ start, end }) => {
    const statement = byStart.get(start)
    return statement !== undefined && statement.end >= end - 1 && statement.expression.end < end ? statement : []
  })
}

/** Whether an expression is there for its value, as the author of an EJS tag would mean it. */
export function isMeantToPrint (node: AnyNode, code: Code): boolean {
  if (node.type === 'ChainExpression') return isMeantToPrint(node.expression, code)
  if (node.type === 'CallExpression') return givesText(node, code)
  if (node.type === 'AwaitExpression') {
    return node.argument.type === 'CallExpression' && code.freeName(node.argument.callee) === 'includeAsync'
  }
  return nodesOf(node).every((inner) => inner.type === 'CallExpression' ? givesText(inner, code) : !hasEffect(inner))
}

function givesText (call: CallExpression, code: Code): boolean {
  const method = methodOf(call)
  if (method !== undefined) return PURE_METHODS.includes(method) && !call.arguments.some(isFunction)
  if (CONVERSIONS.includes(code.freeName(call.callee) ?? '')) return true
  const helper = code.builtIn(call.callee)
  return helper !== undefined && !EFFECTFUL_HELPERS.includes(helper)
}
