// A number that is added to text from the request: `query('page') + 1` is '21' on page 2.
import type { AnyNode } from 'acorn'
import type { Code } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import { isRequestText, REQUEST_HELPERS, resolve, XML_TEXT_HELPERS } from '../../analysis/value-types.js'

const MESSAGE = 'a value from the request is text, so "+" joins the digits. Put Number(…) around it'
const TEXT_READERS = [...REQUEST_HELPERS, ...XML_TEXT_HELPERS]

export const addedText: Rule = {
  name: 'added-text',
  severity: 'warning',
  find: (code) => code.nodes('BinaryExpression')
    .filter(({ operator, right }) => operator === '+' && right.type === 'Literal' && typeof right.value === 'number')
    .filter(({ left }) => isText(resolve(left, code), code))
    .map((node) => code.remark(node, MESSAGE))
}

function isText (node: AnyNode, code: Code): boolean {
  if (node.type === 'CallExpression') return TEXT_READERS.includes(code.builtIn(node.callee) ?? '')
  if (node.type === 'LogicalExpression' && node.operator !== '&&') return isText(node.left, code)
  return isRequestText(node, code)
}
