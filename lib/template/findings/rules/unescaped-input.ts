// What the client sent, printed raw: `<%~ query('name') %>`.
import type { AnyNode } from 'acorn'
import { ClientValues } from '../client-values.js'
import type { Code } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import { resolvePath } from '../../analysis/value-types.js'

export const unescapedInput: Rule = {
  name: 'unescaped-input',
  severity: 'warning',
  find (code) {
    if (code.format === 'txt' || code.format === 'md') return []
    const values = new ClientValues(code)
    const wayOut = code.format === 'html' ? ', or vouch for it with htmlSafe()' : ''
    return code.nodes('AssignmentExpression')
      .filter((node) => code.program.writeOf(node)?.kind === 'raw' && isUnsafe(node.right, values, code))
      .map((node) => code.remark(node, `<%~ %> prints what the client sent unescaped. Write <%= %>${wayOut}`))
  }
}

function isUnsafe (node: AnyNode, values: ClientValues, code: Code): boolean {
  const kind = values.kindOf(node)
  if (kind !== 'data') return kind === 'text'
  // An object prints as JSON, which is right in these two.
  const isWholeObject = resolvePath(node, code)?.split('.').length === 2
  return code.format !== 'json' && !(code.format === 'js' && isWholeObject)
}
