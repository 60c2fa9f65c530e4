// `|` for `||`, or `&` for `&&`: `query('name') | 'stranger'` is 0.
import type { AnyNode, BinaryExpression } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { textReaderOf } from '../../analysis/value-types.js'
import { literalText } from '../../parse/ast.js'
import { findingAt } from '../finding.js'
import type { Rule } from '../rule.js'

const NO_NUMBERS = ['TemplateLiteral', 'ArrayExpression', 'ObjectExpression']

export const bitwiseOperator: Rule = {
  name: 'bitwise-operator',
  severity: 'warning',
  find: (analysis) => analysis.nodes('BinaryExpression')
    .filter((node) => (node.operator === '|' || node.operator === '&') && isMeantAsLogic(node, analysis))
    .map((node) => findingAt(node, `"${node.operator}" works on bits. Write ${node.operator.repeat(2)}`, analysis))
}

function isMeantAsLogic ({ left, right }: BinaryExpression, analysis: Analysis): boolean {
  const { program } = analysis
  const isNoNumber = (node: AnyNode): boolean => NO_NUMBERS.includes(node.type) || literalText(node) !== undefined
  // `user & user.name`
  const guardsField = right.type === 'MemberExpression' && program.codeOf(right.object) === program.codeOf(left)
  // `query('a') | query('b')`. With a number on one side, it is a way to convert the other.
  const joinsTexts = [left, right].every((side) => textReaderOf(side, analysis) !== undefined)
  return guardsField || joinsTexts || isNoNumber(left) || isNoNumber(right)
}
