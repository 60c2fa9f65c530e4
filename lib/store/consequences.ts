// The findings that changes bring about: in the changed templates, and in those that rely on them.
import { isDeepStrictEqual } from 'node:util'
import { withoutRepeats, type Finding } from '../template/findings/finding.js'
import { confirm, findingsOf, pendingOf, type Pending } from '../template/findings/review.js'
import { summaryOf } from '../template/findings/store-view.js'
import type { Template } from '../template/template.js'
import { namesFoundBy } from './catalog.js'
import type { Preview } from './preview.js'

/** By the name of the change. With `isThorough`, not even an unlikely warning in another template is missed. */
export function findingsByChange (after: Preview, isThorough: boolean): Map<string, Finding[]> {
  const byChange = new Map<string, Finding[]>()
  for (const [name, template] of after.changes) byChange.set(name, template ? findingsOf(template, after) : [])

  const before = after.with(new Map())
  for (const bystander of bystandersOf(after, isThorough)) {
    for (const [pending, finding] of newFindings(bystander, before, after)) {
      for (const name of causesOf(pending, bystander, after)) byChange.get(name)?.push(finding)
    }
  }
  return new Map([...byChange].map(([name, findings]) => [name, withoutRepeats(findings)]))
}

/** The findings that a change of the translations has brought about. */
export function findingsByTranslations (before: Preview, after: Preview): Finding[] {
  const found = after.templates.flatMap((template) => newFindings(template, before, after))
  return withoutRepeats(found.map(([, finding]) => finding))
}

function newFindings (template: Template, before: Preview, after: Preview): Array<[Pending, Finding]> {
  return pendingOf(template).flatMap((pending) => {
    const finding = confirm(pending, template, after)
    return finding === undefined || confirm(pending, template, before) !== undefined ? [] : [[pending, finding]]
  })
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

/** The changes without which this would be no finding. */
function causesOf (pending: Pending, template: Template, after: Preview): string[] {
  const { target } = pending.candidate
  const named = target === undefined ? [] : namesFoundBy(target).filter((name) => after.changes.has(name))
  if (named.length > 0) return named

  const names = [...after.changes.keys()]
  const needed = names.filter((name) => {
    const others = new Map(after.changes)
    others.delete(name)
    return confirm(pending, template, after.with(others)) === undefined
  })
  return needed.length > 0 ? needed : names
}
