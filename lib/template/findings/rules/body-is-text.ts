// A field that is read from `request.body`, as in a handler: `request.body.name`.
import { pathOf } from '../../analysis/paths.js'
import type { Rule } from '../rule.js'

const WAY_OUT = 'Read it from request.json, request.xml or request.form'

export const bodyIsText: Rule = {
  name: 'body-is-text',
  severity: 'error',
  find: (analysis) => analysis.fieldReads.flatMap(({ owner, field, node }) => {
    if (owner.type !== 'MemberExpression' || pathOf(owner, analysis) !== 'request.body') return []
    const isStringMethod = field in String.prototype && analysis.callOf(node) !== undefined
    if (isStringMethod || field === 'length' || /^\d+$/.test(field)) return []
    const message = `request.body is text, and has no field "${field}". ${WAY_OUT}`
    return { range: analysis.rangeOfName(node), message }
  })
}
