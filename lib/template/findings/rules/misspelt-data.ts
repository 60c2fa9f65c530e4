// Data that a partial or a layout reads under another spelling: `include('card', { titel })` for `it.title`.
import { nearest } from '../../../base/nearest.js'
import { argumentAs } from '../../analysis/calls.js'
import { requiredIncludesOf } from '../../analysis/includes.js'
import { mayName } from '../../analysis/summary.js'
import { literalKeys } from '../../parse/ast.js'
import type { StoreRule } from '../rule.js'
import { oncePerView, summaryOf } from '../store-view.js'

const fieldsReadByAny = oncePerView(({ templates }) => {
  return new Set(templates.flatMap((template) => summaryOf(template).dataReads.known))
})

export const misspeltData: StoreRule<{ name: string, target: string, passed: string[] }> = {
  name: 'misspelt-data',
  severity: 'warning',
  find: (analysis) => requiredIncludesOf(analysis).flatMap((include) => {
    const { node, name, target } = include
    const data = argumentAs('template data', include)
    const passed = data && literalKeys(data)
    return passed === undefined ? [] : { range: analysis.rangeOf(node), name, target, passed }
  }),
  confirm ({ name, target, passed }, store) {
    const receivers = store.find(target).map(summaryOf)
    const unread = passed.filter((key) => !receivers.some(({ dataReads }) => mayName(dataReads, key)))
    if (unread.length === 0) return undefined

    // The data goes on to the receiver's own partials, and from a layout to those around it.
    const passesOn = receivers.some(({ includes, includesUnknown, dataReads }) => {
      return includesUnknown || includes.length > 0 || dataReads.known.includes('body')
    })
    const notPassed = receivers.flatMap(({ dataReads }) => dataReads.known).filter((field) => !passed.includes(field))

    for (const key of unread) {
      const near = nearest(key, notPassed)
      if (near === undefined || (passesOn && fieldsReadByAny(store).has(key))) continue
      return { message: `"${key}" is not read by the template "${name}", which reads it.${near}` }
    }
    return undefined
  }
}
