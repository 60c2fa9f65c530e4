// A block that no layout prints: `block('titel', …)`. A call may pick any layout, so every template counts.
import { nearest } from '../../../base/nearest.js'
import { argumentAs, callsTaking } from '../../analysis/calls.js'
import { literalText } from '../../parse/ast.js'
import { didYouMean } from '../finding.js'
import type { StoreRule } from '../rule.js'
import { oncePerView, summaryOf } from '../store-view.js'

const printedBlocks = oncePerView(({ templates }) => {
  const all = templates.map((template) => summaryOf(template).printedBlocks)
  return { names: new Set(all.flatMap(({ known }) => known)), hasUnknown: all.some(({ hasUnknown }) => hasUnknown) }
})

export const unusedBlock: StoreRule<{ name: string }> = {
  name: 'unused-block',
  severity: 'warning',
  find: (analysis) => callsTaking('block name', analysis).flatMap((call) => {
    const name = literalText(call.argument)
    const defines = argumentAs('captured function', call) !== undefined
    return name !== undefined && defines ? { range: analysis.rangeOfName(call.argument), name } : []
  }),
  confirm ({ name }, store) {
    const { names, hasUnknown } = printedBlocks(store)
    if (hasUnknown || names.has(name)) return undefined
    const problem = `no layout prints the block "${name}"`
    const near = nearest(name, names)
    if (near !== undefined) return didYouMean(problem, near)
    return { message: `${problem}. A layout does that with <%~ block('${name}') %>` }
  }
}
