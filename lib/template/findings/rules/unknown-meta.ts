// A key that the front matter lacks: `meta.instock` for `inStock`.
import { suggest } from '../../../base/nearest.js'
import { mayBeLayout } from '../layouts.js'
import type { StoreRule } from '../rule.js'
import { oncePerView } from '../store-view.js'
import { summaryOf } from '../../analysis/summary.js'
import { isOptional } from '../../analysis/value-types.js'

const keysOfAll = oncePerView(({ templates }) => new Set(templates.flatMap((template) => summaryOf(template).metaKeys)))

export const unknownMeta: StoreRule<{ line: number, key: string, isOptional: boolean }> = {
  name: 'unknown-meta',
  severity: 'warning',
  find: (code) => code.fieldReads
    .filter(({ owner, field }) => code.freeName(owner) === 'meta' && !(field in code.template.meta))
    .map(({ field, node }) => ({ line: code.lineOf(node), key: field, isOptional: isOptional(node, code) })),
  confirm ({ key, isOptional }, store, template) {
    // A layout also sees the keys of its pages, and may offer one that no page uses yet.
    const seesPages = mayBeLayout(template, store)
    const { metaKeys, metaReads } = summaryOf(template)
    const keys = seesPages ? keysOfAll(store) : new Set(metaKeys)
    if (keys.has(key)) return undefined

    const mayBeMissing = seesPages || isOptional
    const hint = suggest(key, [...keys].filter((other) => !mayBeMissing || !metaReads.known.includes(other)))
    return mayBeMissing && hint === '' ? undefined : `the front matter has no key "${key}"${hint}`
  }
}
