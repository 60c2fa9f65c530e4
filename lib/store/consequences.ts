// The findings that changes bring about: in the changed templates, and in those that rely on them.
import { isDeepStrictEqual } from 'node:util'
import type { Template } from '../template/template.js'
import {
  confirm, findingsOf, suspicionsOf, withoutRepeats, type Suspicion, type TemplateFinding
} from '../template/findings/review.js'
import { summaryOf } from '../template/analysis/summary.js'
import { namesFoundBy } from './catalog.js'
import type { Preview } from './preview.js'

/** By the name of the change. With `isThorough`, not even an unlikely warning in another template is missed. */
export function findingsByChange (after: Preview, isThorough: boolean): Map<string, TemplateFinding[]> {
  const byChange = new Map<string, TemplateFinding[]>()
  for (const [name, template] of after.changes) byChange.set(name, template ? findingsOf(template, after) : [])

  const before = after.with(new Map())
  for (const bystander of bystandersOf(after, isThorough)) {
    for (const suspicion of suspicionsOf(bystander)) {
      const finding = confirm(suspicion, after)
      if (finding === undefined || confirm(suspicion, before) !== undefined) continue
      for (const name of causesOf(suspicion, after)) byChange.get(name)?.push(finding)
    }
  }
  return new Map([...byChange].map(([name, findings]) => [name, withoutRepeats(findings)]))
}

/** The unchanged templates whose findings may differ. Most edits and additions need no look at all of them. */
function bystandersOf (after: Preview, isThorough: boolean): Template[] {
  const { changes, serving } = after
  const altersSummary = [...changes].some(([name, template]) => {
    const previous = serving.get(name)
    return previous !== undefined && !isDeepStrictEqual(summaryOf(previous), template && summaryOf(template))
  })
  const included = [...changes.values()].flatMap((template) => template ? summaryOf(template).includes : [])
  const candidates = isThorough || altersSummary ? serving.values() : included.flatMap((target) => after.find(target))
  return [...new Set(candidates)].filter(({ name }) => !changes.has(name))
}

/** The changes without which the suspicion would be no finding. */
function causesOf (suspicion: Suspicion, after: Preview): string[] {
  const { target } = suspicion.clue
  const named = target === undefined ? [] : namesFoundBy(target).filter((name) => after.changes.has(name))
  if (named.length > 0) return named

  const names = [...after.changes.keys()]
  const needed = names.filter((name) => {
    const others = new Map(after.changes)
    others.delete(name)
    return confirm(suspicion, after.with(others)) === undefined
  })
  return needed.length > 0 ? needed : names
}
