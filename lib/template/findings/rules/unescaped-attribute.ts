// A value that htmx, Alpine or Vue will read as code or as a URL: `hx-delete="/notes/<%= id %>"`.
import type { AnyNode } from 'acorn'
import { choicesOf, methodOf } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import { EQUALITY, isNumber, ORDERING, resolve } from '../../analysis/value-types.js'

const COMPARISONS = [...EQUALITY, ...ORDERING, 'in', 'instanceof']
const GIVE_HARMLESS = ['Boolean', 'uuid', 'contains', 'hasPrefix', 'hasSuffix']

export const unescapedAttribute: Rule = {
  name: 'unescaped-attribute',
  severity: 'warning',
  find: (code) => code.placedValues.flatMap(({ expression, line, place }) => {
    const { unescaped } = place.traits
    if (unescaped === undefined || isSafe(resolve(expression, code), unescaped.safeCalls, code)) return []
    return { line, message: unescaped.message }
  })
}

function isSafe (node: AnyNode, safeCalls: readonly string[], code: Code): boolean {
  // The front matter is the template's own text.
  if (choicesOf(node) !== undefined || isNumber(node, code) || code.pathOf(node)?.startsWith('meta.')) return true
  switch (node.type) {
    case 'Literal': return true
    case 'UnaryExpression': return node.operator === '!'
    case 'BinaryExpression': return COMPARISONS.includes(node.operator)
    case 'ObjectExpression': case 'ArrayExpression': return safeCalls.includes('toJson')
    case 'ConditionalExpression':
      return isSafe(node.consequent, safeCalls, code) && isSafe(node.alternate, safeCalls, code)
    case 'CallExpression': case 'NewExpression': {
      const { callee } = node
      const isToString = callee.type === 'MemberExpression' && methodOf(node) === 'toString'
      if (isToString) return isSafe(callee.object, safeCalls, code)
      return [...safeCalls, ...GIVE_HARMLESS].includes(code.pathOf(callee) ?? '')
    }
    default: return false
  }
}
