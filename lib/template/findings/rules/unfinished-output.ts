// JSON or XML that leaves a bracket or an element open, in a template that is nobody's partial: `<a><b/>`.
import type { Remark } from '../../faults.js'
import { shapeOf } from '../grammars/shape.js'
import { unlessPartial } from '../partials.js'
import type { StoreRule } from '../rule.js'

export const unfinishedOutput: StoreRule<Remark> = {
  name: 'unfinished-output',
  severity: 'error',
  find (code) {
    const { unfinished } = shapeOf(code)
    return unfinished === undefined ? [] : [unfinished]
  },
  confirm: ({ message }, store, template) => unlessPartial(message, template, store)
}
