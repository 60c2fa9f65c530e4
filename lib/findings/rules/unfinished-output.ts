// JSON or XML that leaves a bracket or an element open, in a template that is nobody's partial: `<a><b/>`.
import type { Remark } from '../../compiler/faults.js'
import { shapeOf } from '../outlines/shape.js'
import type { StoreRule } from '../rule.js'
import { oncePerView } from '../store-view.js'
import { includersOf, summaryOf } from '../summary.js'

const NAMED_AS_PARTIAL = /(?:^|\/)(?:_|partials\/)/

const mayIncludeAny = oncePerView(({ templates }) => templates.some((other) => summaryOf(other).includesUnknown))

export const unfinishedOutput: StoreRule<Remark> = {
  name: 'unfinished-output',
  severity: 'error',
  find (code) {
    const { unfinished } = shapeOf(code)
    return unfinished === undefined ? [] : [unfinished]
  },
  confirm ({ message }, store, template) {
    if (template.routes?.length) return message
    if (NAMED_AS_PARTIAL.test(template.name) || includersOf(template, store).length > 0) return undefined
    if (mayIncludeAny(store)) return undefined
    return `${message}. If it is a partial that nothing includes, begin its name with _`
  }
}
