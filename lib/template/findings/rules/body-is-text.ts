// A field that is read from `request.body`, as in a handler: `request.body.name`.
import type { Rule } from '../rule.js'

const WAY_OUT = 'Read it from request.json, request.xml or request.form'

export const bodyIsText: Rule = {
  name: 'body-is-text',
  severity: 'error',
  find: (code) => code.fieldReads.flatMap(({ owner, field, node }) => {
    if (owner.type !== 'MemberExpression' || code.pathOf(owner) !== 'request.body') return []
    const isStringMethod = field in String.prototype && code.callOf(node) !== undefined
    if (isStringMethod || field === 'length' || /^\d+$/.test(field)) return []
    const message = `request.body is text, and has no field "${field}". ${WAY_OUT}`
    return { line: code.program.lineAt(node.end), message }
  })
}
