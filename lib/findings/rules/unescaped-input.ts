// What the client sent, printed raw: `<%~ query('name') %>`.
import type { AnyNode } from 'acorn'
import type { Code } from '../code.js'
import type { Rule } from '../rule.js'
import { REQUEST_HELPERS, resolve, resolvePath, XML_TEXT_HELPERS } from '../value-kinds.js'

/** These give the text of their arguments as it is, or nearly. */
const PASS_TEXT = ['defaultTo', 'required', 'upper', 'lower', 'title', 'trim']
const REQUEST_TEXT = /^request\.(?:(?:path|url|host)$|(?:params|query|form|headers|cookies)\.[^.]+$)/
const MAX_DEPTH = 5

export const unescapedInput: Rule = {
  name: 'unescaped-input',
  severity: 'warning',
  find (code) {
    if (code.format === 'txt' || code.format === 'md') return []
    const wayOut = code.format === 'html' ? ', or vouch for it with htmlSafe()' : ''
    return code.nodes('AssignmentExpression')
      .filter((node) => code.program.writeOf(node)?.kind === 'raw' && isClientText(node.right, code, 0))
      .map((node) => code.remark(node, `<%~ %> prints what the client sent unescaped. Write <%= %>${wayOut}`))
  }
}

function isClientText (expression: AnyNode, code: Code, depth: number): boolean {
  const node = resolve(expression, code)
  const path = resolvePath(node, code) ?? ''
  // In JSON, a field of the body may be an object, which prints the same either way.
  const isBodyText = path.startsWith('request.json.') && code.format !== 'json'
  if (isBodyText || REQUEST_TEXT.test(path)) return !path.endsWith('.length')

  if (node.type === 'CallExpression') {
    const helper = code.builtIn(node.callee) ?? ''
    if (REQUEST_HELPERS.includes(helper)) return true
    const [tree] = node.arguments
    if (XML_TEXT_HELPERS.includes(helper)) return tree !== undefined && resolvePath(tree, code) === 'request.xml'
  }
  return depth < MAX_DEPTH && textPartsOf(node, code).some((part) => isClientText(part, code, depth + 1))
}

function textPartsOf (node: AnyNode, code: Code): AnyNode[] {
  switch (node.type) {
    case 'CallExpression': return PASS_TEXT.includes(code.builtIn(node.callee) ?? '') ? node.arguments : []
    case 'LogicalExpression': return node.operator === '&&' ? [node.right] : [node.left, node.right]
    case 'BinaryExpression': return node.operator === '+' ? [node.left, node.right] : []
    case 'ConditionalExpression': return [node.consequent, node.alternate]
    case 'TemplateLiteral': return node.expressions
    default: return []
  }
}
