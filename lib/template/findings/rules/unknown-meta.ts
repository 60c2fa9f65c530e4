// A key that the front matter lacks: `meta.instock` for `inStock`.
import { nearest } from '../../../base/nearest.js'
import { isOptional } from '../../analysis/guards.js'
import { didYouMean } from '../finding.js'
import { mayBeLayout } from '../layouts.js'
import type { StoreRule } from '../rule.js'
import { oncePerView, summaryOf } from '../store-view.js'

const keysOfAll = oncePerView(({ templates }) => new Set(templates.flatMap((template) => summaryOf(template).metaKeys)))

export const unknownMeta: StoreRule<{ key: string, isOptional: boolean }> = {
  name: 'unknown-meta',
  severity: 'warning',
  find: (analysis) => analysis.fieldReads
    .filter(({ owner, field }) => analysis.knownName(owner) === 'meta' && !(field in analysis.template.meta))
    .map(({ field, node }) => {
      return { range: analysis.rangeOfName(node), key: field, isOptional: isOptional(node, analysis) }
    }),
  confirm ({ key, isOptional }, store, template) {
    // A layout also sees the keys of its pages, and may offer one that no page uses yet.
    const seesPages = mayBeLayout(template, store)
    const { metaKeys, metaReads } = summaryOf(template)
    const keys = seesPages ? keysOfAll(store) : new Set(metaKeys)
    if (keys.has(key)) return undefined

    const mayBeMissing = seesPages || isOptional
    const near = nearest(key, [...keys].filter((other) => !mayBeMissing || !metaReads.known.includes(other)))
    return mayBeMissing && near === undefined ? undefined : didYouMean(`the front matter has no key "${key}"`, near)
  }
}
