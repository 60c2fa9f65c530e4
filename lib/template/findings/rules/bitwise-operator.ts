// `|` for `||`, or `&` for `&&`: `query('name') | 'stranger'` is 0.
import type { AnyNode, BinaryExpression } from 'acorn'
import { literalText } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import { textReaderOf } from '../../analysis/value-types.js'

const NO_NUMBERS = ['TemplateLiteral', 'ArrayExpression', 'ObjectExpression']

export const bitwiseOperator: Rule = {
  name: 'bitwise-operator',
  severity: 'warning',
  find: (code) => code.nodes('BinaryExpression')
    .filter((node) => (node.operator === '|' || node.operator === '&') && isMeantAsLogic(node, code))
    .map((node) => code.remark(node, `"${node.operator}" works on bits. Write ${node.operator.repeat(2)}`))
}

function isMeantAsLogic ({ left, right }: BinaryExpression, code: Code): boolean {
  const { program } = code
  const isNoNumber = (node: AnyNode): boolean => NO_NUMBERS.includes(node.type) || literalText(node) !== undefined
  // `user & user.name`
  const guardsField = right.type === 'MemberExpression' && program.sourceOf(right.object) === program.sourceOf(left)
  // `query('a') | query('b')`. With a number on one side, it is a way to convert the other.
  const joinsTexts = [left, right].every((side) => textReaderOf(side, code) !== undefined)
  return guardsField || joinsTexts || isNoNumber(left) || isNoNumber(right)
}
