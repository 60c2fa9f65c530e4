// `=` for `===`: `if (name = 'x')`.
import type { AssignmentExpression } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { isCondition } from '../../analysis/guards.js'
import { nodesOf } from '../../parse/ast.js'
import { findingAt } from '../finding.js'
import type { Rule } from '../rule.js'

export const assignmentInCondition: Rule = {
  name: 'assignment-in-condition',
  severity: 'warning',
  find: (analysis) => analysis.nodes('AssignmentExpression')
    .filter((node) => node.operator === '=' && isMeantToCompare(node, analysis))
    .map((node) => findingAt(node, 'this condition assigns with "=". To compare, write ===', analysis))
}

function isMeantToCompare (node: AssignmentExpression, analysis: Analysis): boolean {
  const parent = analysis.parentOf(node)
  // `<%= a = b ? 'yes' : 'no' %>`
  if (analysis.program.writeOf(parent) !== undefined) return node.right.type === 'ConditionalExpression'
  if (!isCondition(node, analysis)) return false
  if (node.right.type === 'Literal' || parent?.type === 'ArrowFunctionExpression') return true
  if (parent?.type !== 'IfStatement') return false

  // `if (match = text.match(…))` is an idiom, and so is a second pair of brackets.
  const brackets = analysis.program.code.slice(parent.start, node.start).split('(').length - 1
  const isVariable = node.left.type === 'Identifier' && analysis.variableOf(node.left)?.isConstant !== true
  const keepsResult = isVariable && nodesOf(node.right).some(({ type }) => type === 'CallExpression')
  return brackets === 1 && !keepsResult
}
