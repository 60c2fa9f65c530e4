import { stemOf } from '../../base/template-names.js'
import type { Summary } from '../analysis/summary.js'
import type { Template } from '../template.js'

/** The default locale's translations. */
export interface DefaultLocale {
  has (key: string): boolean
  /** The names of the values that the text of this key needs. */
  placeholdersOf (key: string): string[]
  /** The locales of other languages that have no text for this key. */
  localesWithout (key: string): string[]
}

/** The store as it is, or as it would be after some changes. A name may leave out the format, as in an include. */
export interface StoreView {
  readonly templates: readonly Template[]
  /** `undefined` where there is none to judge a key by. */
  readonly defaultLocale: DefaultLocale | undefined
  /** The one that it has replaced, right after the translations have changed. */
  readonly previousLocale: DefaultLocale | undefined
  /** The plugin's `layouts`. */
  readonly layouts: readonly string[]
  /** A template that is there but does not compile counts too. */
  has (name: string): boolean
  find (name: string): readonly Template[]
  /** The full name, if the changes take this template away. */
  removed (name: string): string | undefined
}

/** Makes `compute` run once for each view. Otherwise each template would look through all the others. */
export function oncePerView<Result> (compute: (store: StoreView) => Result): (store: StoreView) => Result {
  const results = new WeakMap<StoreView, Result>()
  return (store) => {
    if (!results.has(store)) results.set(store, compute(store))
    return results.get(store) as Result
  }
}

/** The summary of each template that has been reviewed. */
export const summaries = new WeakMap<Template, Summary>()

export function summaryOf (template: Template): Summary {
  return summaries.get(template) as Summary
}

const includersByTarget = oncePerView(({ templates }) => {
  const includers = new Map<string, Template[]>()
  for (const template of templates) {
    for (const target of summaryOf(template).includes) {
      if (!includers.has(target)) includers.set(target, [])
      includers.get(target)?.push(template)
    }
  }
  return includers
})

/** The templates that name this one as a partial or a layout. */
export function includersOf ({ name }: Template, store: StoreView): Template[] {
  return [...new Set([name, stemOf(name)])].flatMap((target) => includersByTarget(store).get(target) ?? [])
}
