// What kind of value an expression gives, where its syntax alone tells.
import type { AnyNode } from 'acorn'
import { fieldOf, methodOf } from '../compiler/syntax.js'
import type { Code } from './code.js'

const GIVE_NUMBER = /^(?:Number|parseInt|parseFloat|parseNumber|len|xmlArrayLen|Date\.now|Math\.\w+)$/
const ARITHMETIC = ['-', '*', '/', '%', '**']

export function isNumber (node: AnyNode, code: Code): boolean {
  switch (node.type) {
    case 'Literal': return typeof node.value === 'number'
    case 'UnaryExpression': return node.operator === '+' || node.operator === '-'
    case 'MemberExpression': return fieldOf(node) === 'length'
    case 'CallExpression': return GIVE_NUMBER.test(code.pathOf(node.callee) ?? '') || methodOf(node) === 'getTime'
    case 'BinaryExpression':
      if (node.operator === '+') return isNumber(node.left, code) && isNumber(node.right, code)
      return ARITHMETIC.includes(node.operator)
    default: return false
  }
}
