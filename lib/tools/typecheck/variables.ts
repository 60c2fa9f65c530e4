// What a template does with its own variables and functions, as far as that decides which types can be trusted.
import type { AnyNode, Identifier, ReturnStatement } from 'acorn'
import type { Analysis } from '../../template/analysis/analysis.js'
import { isChanged } from '../../template/analysis/stores.js'
import { isFunction, isWithin, type FunctionNode } from '../../template/parse/ast.js'

const CONTAINERS = new Set(['ObjectExpression', 'ArrayExpression', 'NewExpression'])

/** Whether `node` reads a variable that may hold more than its first value shows. */
export function readsChangedVariable (node: Identifier, analysis: Analysis): boolean {
  const variable = analysis.variableOf(node)
  if (variable === undefined || analysis.isWritten(node)) return false
  if (variable.isReassigned === true) return true

  const type = variable.value?.type ?? ''
  // A constant such as `const mode = 'test'` is there to be edited.
  if (type === 'Literal') return true
  return CONTAINERS.has(type) && isChanged(variable, analysis)
}

/**
 * The template's own functions that can be copied to each place that uses them, by the identifiers in those places.
 * tsc types the parameters of a function only where it is written as a callback or is called at once.
 */
export function copyableFunctions (analysis: Analysis): Map<AnyNode, FunctionNode> {
  const functions = new Map<AnyNode, FunctionNode>()
  for (const { value, isReassigned, reads } of analysis.bindings.variables) {
    if (value === undefined || !isFunction(value) || isReassigned === true) continue
    if (!reads.every((read) => canStandAt(value, read, analysis))) continue
    for (const read of reads) functions.set(read, value)
  }
  return functions
}

/** Whether no other statement of its function returns a value. */
export function isOnlyResult (statement: ReturnStatement, analysis: Analysis): boolean {
  const own = analysis.functionAround(statement)
  const results = analysis.nodes('ReturnStatement').filter(({ argument }) => argument)
  return results.every((other) => other === statement || analysis.functionAround(other) !== own)
}

function canStandAt (declared: FunctionNode, use: Identifier, analysis: Analysis): boolean {
  if (isWithin(use, declared) || analysis.parentOf(use)?.type !== 'CallExpression') return false

  // Each name that the function takes from around it must mean the same in the new place.
  const visible = analysis.bindings.visibleAt(use)
  return analysis.nodes('Identifier').filter((node) => isWithin(node, declared)).every((node) => {
    const variable = analysis.variableOf(node)
    const isOwn = variable?.writes.every((name) => isWithin(name, declared)) === true
    return isOwn || visible.find(({ name }) => name === node.name) === variable
  })
}
