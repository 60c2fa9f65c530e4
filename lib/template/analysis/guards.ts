// How a template deals with a value that may be missing.
import type { AnyNode } from 'acorn'
import { EQUALITY, isFunction, nodesOf } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { argumentAs, knownCallOf } from './calls.js'
import type { Guard } from './facts.js'

/** What the code right around `node` does about a missing value. `node` may be a property of a pattern. */
export function guardOf (node: AnyNode, analysis: Analysis): Guard | undefined {
  if (node.type === 'Property') return node.value.type === 'AssignmentPattern' ? 'fallback' : undefined
  if (node.type === 'MemberExpression' && node.optional) return 'fallback'
  return guardAround(node, analysis)
}

/** Whether the code goes on quietly if `node` is missing. */
export function isOptional (node: AnyNode, analysis: Analysis): boolean {
  const guard = guardOf(node, analysis)
  return (guard !== undefined && guard !== 'check') || analysis.parentOf(node)?.type === 'ChainExpression'
}

/** Whether only the truth of `node` counts: in an `if`, a loop, a `? :`, or the callback of `filter` and its kin. */
export function isCondition (node: AnyNode, analysis: Analysis): boolean {
  return guardAround(alternativesAround(node, analysis, true), analysis) === 'condition'
}

/** Whether the template looks at `node` before it prints it, as at the `trim(…)` in `if (trim(it.note).length)`. */
export function isTested (node: AnyNode, analysis: Analysis, followsVariables = true): boolean {
  for (let part: AnyNode | undefined = node; part !== undefined; part = analysis.parentOf(part)) {
    const parent = analysis.parentOf(part)
    // `a?.b` says nothing of how `a` came about.
    if (parent?.type !== 'MemberExpression' && guardAround(part, analysis) !== undefined) return true
    if (!followsVariables || parent?.type !== 'VariableDeclarator' || isFunction(part)) continue
    if (analysis.variableOf(parent.id)?.reads.some((read) => isTested(read, analysis, false))) return true
  }
  return false
}

/** Whether the author has said, with a `?.` or a `??` anywhere in it, that `node` may give nothing. */
export function isMarkedOptional (node: AnyNode): boolean {
  return nodesOf(node).some((inner) => {
    return inner.type === 'ChainExpression' || (inner.type === 'LogicalExpression' && inner.operator === '??')
  })
}

/** The whole `a || b ?? c` that `node` is a part of, or else `node` itself. */
export function alternativesAround (node: AnyNode, analysis: Analysis, throughAnd = false): AnyNode {
  const parent = analysis.parentOf(node)
  const isChoice = parent?.type === 'LogicalExpression' && (throughAnd || parent.operator !== '&&')
  return isChoice || parent?.type === 'ChainExpression' ? alternativesAround(parent, analysis, throughAnd) : node
}

function guardAround (node: AnyNode, analysis: Analysis): Guard | undefined {
  const parent = analysis.parentOf(node)
  switch (parent?.type) {
    case 'IfStatement': case 'ConditionalExpression':
    case 'WhileStatement': case 'DoWhileStatement': case 'ForStatement':
      return parent.test === node ? 'condition' : undefined
    case 'ArrowFunctionExpression': {
      const isPredicate = argumentAs('predicate', knownCallOf(analysis.parentOf(parent), analysis)) === parent
      return isPredicate && parent.body === node ? 'condition' : undefined
    }
    case 'UnaryExpression':
      if (parent.operator === '!') return 'condition'
      return parent.operator === 'typeof' ? 'test' : undefined
    case 'BinaryExpression': return EQUALITY.includes(parent.operator) ? 'test' : undefined
    case 'SwitchStatement': return parent.discriminant === node ? 'check' : undefined
    case 'LogicalExpression': {
      if (parent.left === node) return parent.operator === '??' ? 'fallback' : 'test'
      return guardAround(parent, analysis)
    }
    case 'ChainExpression': return guardAround(parent, analysis)
    case 'MemberExpression': return parent.optional && parent.object === node ? 'fallback' : undefined
    case 'CallExpression': {
      if (parent.callee === node) return parent.optional ? 'fallback' : undefined
      const callee = analysis.calleeOf(parent)
      return callee?.guards?.[callee.parameters[(parent.arguments as AnyNode[]).indexOf(node)]]
    }
    default: return undefined
  }
}
