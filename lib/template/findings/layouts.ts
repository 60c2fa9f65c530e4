// Which templates are layouts. A call can make one of any template, so that is not always known.
import { normalizeName, stemOf } from '../../base/template-names.js'
import { mayName } from '../analysis/summary.js'
import type { Template } from '../template.js'
import { oncePerView, summaryOf, type StoreView } from './store-view.js'

const NAMED_AS_LAYOUT = /(?:^|\/)_?layouts?(?:\/|$)/

const namedLayouts = oncePerView(({ templates, layouts }) => {
  return new Set([...layouts.map(normalizeName), ...templates.flatMap((template) => summaryOf(template).layouts)])
})

export function isLayout ({ name }: Template, store: StoreView): boolean {
  const stem = stemOf(name)
  return NAMED_AS_LAYOUT.test(stem) || namedLayouts(store).has(name) || namedLayouts(store).has(stem)
}

export function mayBeLayout (template: Template, store: StoreView): boolean {
  const { dataReads, printedBlocks } = summaryOf(template)
  const printsBlocks = printedBlocks.known.length > 0 || printedBlocks.hasUnknown
  return printsBlocks || mayName(dataReads, 'body') || isLayout(template, store)
}
