// `|` for `||`, or `&` for `&&`: `query('name') | 'stranger'` is 0.
import type { AnyNode, BinaryExpression } from 'acorn'
import { literalText } from '../../compiler/syntax.js'
import type { Code } from '../code.js'
import type { Rule } from '../rule.js'

const NO_NUMBERS = ['TemplateLiteral', 'ArrayExpression', 'ObjectExpression']

export const bitwiseOperator: Rule = {
  name: 'bitwise-operator',
  severity: 'warning',
  find: (code) => code.nodes('BinaryExpression')
    .filter((node) => (node.operator === '|' || node.operator === '&') && isMeantAsLogic(node, code))
    .map((node) => code.remark(node, `"${node.operator}" works on bits. Write ${node.operator.repeat(2)}`))
}

function isMeantAsLogic ({ left, right }: BinaryExpression, { program }: Code): boolean {
  const isNoNumber = (node: AnyNode): boolean => NO_NUMBERS.includes(node.type) || literalText(node) !== undefined
  // `user & user.name`
  const guardsField = right.type === 'MemberExpression' && program.sourceOf(right.object) === program.sourceOf(left)
  return guardsField || isNoNumber(left) || isNoNumber(right)
}
