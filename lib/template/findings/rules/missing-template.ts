// An include or a layout that is not in the store: `include('./missng')`.
import { nearest } from '../../../base/nearest.js'
import { normalizeName, resolveName, stemOf } from '../../../base/template-names.js'
import { requiredIncludesOf } from '../../analysis/includes.js'
import { didYouMean } from '../finding.js'
import type { StoreRule } from '../rule.js'
import { oncePerView, type StoreView } from '../store-view.js'

// Each hint looks through every name.
const MAX_HINTS = 100
const hintsOf = oncePerView(() => new Map<string, string | undefined>())

export const missingTemplate: StoreRule<{ name: string, target: string }> = {
  name: 'missing-template',
  severity: 'error',
  find: (analysis) => requiredIncludesOf(analysis).map(({ argument, name, target }) => {
    return { range: analysis.rangeOfName(argument), name, target }
  }),
  confirm ({ name, target }, store, template) {
    if (store.has(target)) return undefined
    const removed = store.removed(target)
    if (removed !== undefined) return { message: `it needs the template "${removed}", which was removed` }

    // In Eta, a bare name is relative to the including file.
    const isNeighbour = store.has(normalizeName(resolveName(`./${name}`, template.name)))
    return didYouMean(`the template "${name}" is not in the store`, isNeighbour ? `./${name}` : hintFor(target, store))
  }
}

function hintFor (target: string, store: StoreView): string | undefined {
  const hints = hintsOf(store)
  if (!hints.has(target) && hints.size < MAX_HINTS) {
    const hasFormat = stemOf(target) !== target
    hints.set(target, nearest(target, store.templates.map(({ name }) => hasFormat ? name : stemOf(name))))
  }
  return hints.get(target)
}
