// A block that no layout prints: `block('titel', …)`. A call may pick any layout, so every template counts.
import { suggest } from '../../../base/nearest.js'
import { literalText } from '../../parse/ast.js'
import type { StoreRule } from '../rule.js'
import { oncePerView } from '../store-view.js'
import { summaryOf } from '../../analysis/summary.js'

const printedBlocks = oncePerView(({ templates }) => {
  const all = templates.map((template) => summaryOf(template).printedBlocks)
  return { names: new Set(all.flatMap(({ known }) => known)), hasUnknown: all.some(({ hasUnknown }) => hasUnknown) }
})

export const unusedBlock: StoreRule<{ line: number, name: string }> = {
  name: 'unused-block',
  severity: 'warning',
  find: (code) => code.calls('block', 'blockAsync').flatMap((call) => {
    const name = literalText(call.arguments[0])
    return name !== undefined && call.arguments.length > 1 ? { line: code.lineOf(call), name } : []
  }),
  confirm ({ name }, store) {
    const { names, hasUnknown } = printedBlocks(store)
    if (hasUnknown || names.has(name)) return undefined
    const hint = suggest(name, names) || `. A layout does that with <%~ block('${name}') %>`
    return `no layout prints the block "${name}"${hint}`
  }
}
