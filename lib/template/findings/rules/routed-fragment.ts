// JSON or XML that could be a partial, in a template that answers a route: `"a": 1`, `<a/><b/>`.
import { followOutline } from '../grammars/follow.js'
import { outlineOf, shapeOf } from '../grammars/shape.js'
import type { Rule } from '../rule.js'

export const routedFragment: Rule = {
  name: 'routed-fragment',
  severity: 'warning',
  find (code) {
    const outline = code.template.meta.route === undefined ? undefined : outlineOf(code)
    if (outline === undefined || code.uses('layout').length > 0) return []
    // Those are errors, of other rules.
    const { broken, unfinished } = shapeOf(code)
    if (broken !== undefined || unfinished !== undefined) return []

    const whole = followOutline(code, outline, [outline.documentStart])
    return whole.broken === undefined ? [] : [whole.broken]
  }
}
