// JSON or XML whose own text fits into no document: `{"a" 1}`, `<a><b></a>`.
import { shapeOf } from '../grammars/shape.js'
import type { Rule } from '../rule.js'

export const malformedOutput: Rule = {
  name: 'malformed-output',
  severity: 'error',
  find (code) {
    const { broken } = shapeOf(code)
    return broken === undefined ? [] : [broken]
  }
}
