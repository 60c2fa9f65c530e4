// Decides which changes may serve: none that clashes over a route, and none with a finding that `strict` refuses.
import type { Config } from '../base/config.js'
import { compileFailed, SourceFault } from '../template/faults.js'
import type { Finding } from '../template/findings/finding.js'
import { findingsOf } from '../template/findings/review.js'
import type { Template } from '../template/template.js'
import { findingsByChange } from './consequences.js'
import type { Preview } from './preview.js'
import { routeClashes } from './routes/route-syntax.js'

type Strictness = Pick<Config, 'strict' | 'strictAll'>
type FaultsByName = Map<string, Error[]>

export interface Decision {
  refused: FaultsByName
  /** The findings that are only logged. */
  tolerated: Finding[]
}

/** Refusing one change can take away what another needs, so this goes round until the rest agree. */
export function judgeChanges (proposed: Preview, strictness: Strictness): Decision {
  const refused: FaultsByName = new Map()
  const rest = new Map(proposed.changes)
  for (;;) {
    const preview = proposed.with(rest)
    const decision = weigh(findingsByChange(preview, strictness.strictAll), strictness)
    // Findings come first, so that a template that will not serve takes no route from one that could.
    const faults = decision.refused.size > 0 ? decision.refused : clashesOf([...rest.values()], preview)
    if (faults.size === 0) return { refused, tolerated: decision.tolerated }

    for (const [name, own] of faults) {
      refused.set(name, own)
      rest.delete(name)
    }
  }
}

/** At the start, every fault of every template counts. */
export function judgeAll (store: Preview, strictness: Strictness): Decision & { clashes: FaultsByName } {
  const findings = new Map(store.templates.map((template) => [template.name, findingsOf(template, store)]))
  return { ...weigh(findings, strictness), clashes: clashesOf(store.templates, store) }
}

function weigh (findingsByName: Map<string, Finding[]>, strictness: Strictness): Decision {
  const refuses = (finding: Finding): boolean => isRefused(finding, strictness)
  const refused: FaultsByName = new Map()
  for (const [name, findings] of findingsByName) {
    if (findings.some(refuses)) refused.set(name, findings.filter(refuses).map(toFault))
  }
  const all = new Set([...findingsByName.values()].flat())
  return { refused, tolerated: [...all].filter((finding) => !refuses(finding)) }
}

/** As `check` and the editor show it: what `strict` refuses is an error. A fault in a sample or a type always is. */
export function asReported (finding: Finding, strictness: Strictness): Finding {
  if (finding.severity === 'note') return finding
  return { ...finding, severity: finding.rule === undefined || isRefused(finding, strictness) ? 'error' : 'warning' }
}

function isRefused ({ severity }: Finding, { strict, strictAll }: Strictness): boolean {
  return severity === 'error' ? strict : severity === 'warning' && strictAll
}

function toFault ({ template, message, range, rule, severity }: Finding): Error {
  const fault = compileFailed(template, new SourceFault(message, range))
  return Object.assign(fault, { path: template.path, rule, severity })
}

function clashesOf (changed: ReadonlyArray<Template | undefined>, store: Preview): FaultsByName {
  const routed = new Set(changed.filter((template): template is Template => Boolean(template?.routes?.length)))
  if (routed.size === 0) return new Map()

  // An edit keeps its routes against a newcomer.
  const rank = (template: Template): number => hasNewRoute(template, store.serving.get(template.name)) ? 1 : 0
  const claimants = [...routed].sort((a, b) => rank(a) - rank(b))
  const clashes = routeClashes(claimants, store.templates.filter((template) => !routed.has(template)))
  return new Map([...clashes].map(([{ name, path }, fault]) => [name, [Object.assign(fault, { path })]]))
}

function hasNewRoute ({ routes = [] }: Template, previous: Template | undefined): boolean {
  const held = previous?.routes ?? []
  return routes.some(({ method, path }) => !held.some((route) => route.method === method && route.path === path))
}
