// A number that is added to text from the request: `query('page') + 1` is '21' on page 2.
import type { AnyNode } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { resolve } from '../../analysis/paths.js'
import { isRequestText } from '../../analysis/value-types.js'
import { findingAt } from '../finding.js'
import type { Rule } from '../rule.js'

const MESSAGE = 'a value from the request is text, so "+" joins the digits. Put Number(…) around it'

export const addedText: Rule = {
  name: 'added-text',
  severity: 'warning',
  find: (analysis) => analysis.nodes('BinaryExpression')
    .filter(({ operator, right }) => operator === '+' && right.type === 'Literal' && typeof right.value === 'number')
    .filter(({ left }) => isText(resolve(left, analysis), analysis))
    .map((node) => findingAt(node, MESSAGE, analysis))
}

function isText (node: AnyNode, analysis: Analysis): boolean {
  if (node.type === 'CallExpression') return analysis.calleeOf(node)?.isEmptyIfMissing === true
  if (node.type === 'LogicalExpression' && node.operator !== '&&') return isText(node.left, analysis)
  return isRequestText(node, analysis)
}
