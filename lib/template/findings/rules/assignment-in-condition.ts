// `=` for `===`: `if (name = 'x')`.
import type { AssignmentExpression } from 'acorn'
import { nodesOf } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import { constantValueOf, isCondition } from '../../analysis/value-types.js'

export const assignmentInCondition: Rule = {
  name: 'assignment-in-condition',
  severity: 'warning',
  find: (code) => code.nodes('AssignmentExpression')
    .filter((node) => node.operator === '=' && isMeantToCompare(node, code))
    .map((node) => code.remark(node, 'this condition assigns with "=". To compare, write ==='))
}

function isMeantToCompare (node: AssignmentExpression, code: Code): boolean {
  const parent = code.parentOf(node)
  // `<%= a = b ? 'yes' : 'no' %>`
  if (code.program.writeOf(parent) !== undefined) return node.right.type === 'ConditionalExpression'
  if (!isCondition(node, code)) return false
  if (node.right.type === 'Literal' || parent?.type === 'ArrowFunctionExpression') return true
  if (parent?.type !== 'IfStatement') return false

  // `if (match = text.match(…))` is an idiom, and so is a second pair of brackets.
  const brackets = code.program.code.slice(parent.start, node.start).split('(').length - 1
  const isVariable = node.left.type === 'Identifier' && constantValueOf(node.left, code) === undefined
  const keepsResult = isVariable && nodesOf(node.right).some(({ type }) => type === 'CallExpression')
  return brackets === 1 && !keepsResult
}
