// Tells code that only computes a value from code that does something.
import type { AnyNode, CallExpression } from 'acorn'
import { isFunction, literalText, methodOf, nodesOf, type FunctionNode } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { argumentAs, hasRole, knownCallOf } from './calls.js'

const EFFECTS = /^(?:Assignment|Update|Await|New|TaggedTemplate|Import|Yield)Expression$/
/** On an object that we know nothing of, only these names are a safe guess. */
const PURE_METHODS = /^(?:stringify|trim\w*|pad(?:Start|End)|slice|to(?:Fixed|Sorted|Reversed|\w*String|\w+Case))$/

/** Of the node itself, not of those inside it. A call is for the caller to judge. */
export function hasEffect (node: AnyNode): boolean {
  return EFFECTS.test(node.type) || (node.type === 'UnaryExpression' && node.operator === 'delete')
}

/** Whether `root` has a text or a tag that prints inside it. */
export function writesOutput (root: AnyNode, { program }: Analysis): boolean {
  return nodesOf(root).some((node) => program.writeOf(node) !== undefined)
}

/** Whether running `root` can neither change nor refuse anything. */
export function isPure (root: AnyNode, analysis: Analysis, isInFunction = false): boolean {
  return nodesOf(root).every((node) => {
    if (node.type === 'CallExpression') return isPureCall(node, analysis, isInFunction)
    return node.type !== 'ThrowStatement' && !hasEffect(node)
  })
}

function isPureCall (node: CallExpression, analysis: Analysis, isInFunction: boolean): boolean {
  if (node.callee.type === 'MemberExpression') return isPureMethod(node)
  const call = knownCallOf(node, analysis)
  if (call !== undefined) {
    const { callee } = call
    if (callee.isAsync === true) return false
    // With no function, `block` defines nothing.
    if (hasRole(callee, 'block name') && callee.gives === 'snippet') return argumentAs('captured function', call) === undefined
    return callee.effect === undefined && !hasRole(callee, 'template name')
  }

  // Only one level is followed, so that the time stays in proportion to the template.
  const own = isInFunction ? undefined : analysis.ownFunctionOf(node.callee)
  return own !== undefined && returnsValue(own) && isPure(own.body, analysis, true)
}

function isPureMethod (call: CallExpression): boolean {
  const method = methodOf(call) ?? ''
  const [first] = call.arguments
  if (method === 'map' || method === 'filter') return first !== undefined && isFunction(first)
  if (method === 'join') return first === undefined || /^\W*$/.test(literalText(first) ?? 'unknown')
  if (method === 'replace' || method === 'replaceAll') return first?.type === 'Literal' && 'regex' in first
  return PURE_METHODS.test(method)
}

function returnsValue ({ body }: FunctionNode): boolean {
  if (body.type !== 'BlockStatement') return true
  return nodesOf(body).some((node) => node.type === 'ReturnStatement' && node.argument)
}
