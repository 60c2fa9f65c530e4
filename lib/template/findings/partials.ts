// Which templates may be only a part of an output.
import type { Template } from '../template.js'
import type { Wording } from './finding.js'
import { includersOf, oncePerView, summaryOf, type StoreView } from './store-view.js'

const IF_PARTIAL = 'If it is a partial that nothing includes, begin its name with _'

const NAMED_AS_PARTIAL = /(?:^|\/)(?:_|partials\/)/

const mayIncludeAny = oncePerView(({ templates }) => templates.some((other) => summaryOf(other).includesUnknown))

function mayBePartial (template: Template, store: StoreView): boolean {
  return NAMED_AS_PARTIAL.test(template.name) || includersOf(template, store).length > 0 || mayIncludeAny(store)
}

/** For a problem that only a whole output has. It gives nothing for what may be a partial. */
export function unlessPartial (problem: string, template: Template, store: StoreView): Wording | undefined {
  if (template.routes?.length) return { message: problem }
  return mayBePartial(template, store) ? undefined : { message: `${problem}. ${IF_PARTIAL}` }
}
