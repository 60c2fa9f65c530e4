// An include or a layout that is not in the store: `include('./missng')`.
import { suggest } from '../../../base/nearest.js'
import { normalizeName, resolveName, stemOf } from '../../../base/template-names.js'
import { includesOf } from '../../analysis/includes.js'
import type { StoreRule } from '../rule.js'
import { oncePerView, type StoreView } from '../store-view.js'

// Each hint looks through every name.
const MAX_HINTS = 100
const hintsOf = oncePerView(() => new Map<string, string>())

export const missingTemplate: StoreRule<{ line: number, name: string, target: string }> = {
  name: 'missing-template',
  severity: 'error',
  find: (code) => includesOf(code).map(({ call, name, target }) => ({ line: code.lineOf(call), name, target })),
  confirm ({ name, target }, store, template) {
    if (store.has(target)) return undefined
    const removed = store.removed(target)
    if (removed !== undefined) return `it needs the template "${removed}", which was removed`

    // In Eta, a bare name is relative to the including file.
    const isNeighbour = store.has(normalizeName(resolveName(`./${name}`, template.name)))
    const hint = isNeighbour ? `. Did you mean "./${name}"?` : hintFor(target, store)
    return `the template "${name}" is not in the store${hint}`
  }
}

function hintFor (target: string, store: StoreView): string {
  const hints = hintsOf(store)
  if (!hints.has(target) && hints.size < MAX_HINTS) {
    const hasFormat = stemOf(target) !== target
    hints.set(target, suggest(target, store.templates.map(({ name }) => hasFormat ? name : stemOf(name))))
  }
  return hints.get(target) ?? ''
}
