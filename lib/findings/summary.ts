// What the rules need to know of a template when they look at another one. It outlives the syntax tree.
import { stemOf } from '../base/template-names.js'
import type { Template } from '../compiler/template.js'
import { NAMES_TEMPLATE } from '../compiler/usage.js'
import type { Code } from './code.js'
import { includesOf } from './includes.js'
import { oncePerView, type StoreView } from './store-view.js'

export interface Summary {
  /** The partials and layouts that it names, from the root. */
  includes: string[]
  /** Whether it may include a template that `includes` does not name. */
  includesUnknown: boolean
}

export const summaries = new WeakMap<Template, Summary>()

export function summarize (code: Code): Summary {
  const includes = includesOf(code).map(({ target }) => target)
  return {
    includes,
    includesUnknown: code.uses(...NAMES_TEMPLATE).length > includes.length
  }
}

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
