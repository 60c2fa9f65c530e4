// Decides which changes may serve: none that clashes over a route, and under `strict` none that brings a finding.
import { compileFailed, SourceFault, type Remark } from '../compiler/faults.js'
import type { Template } from '../compiler/template.js'
import { dependentsOf, findingsOf, type Outlook } from './findings.js'
import { routeClashes } from './route-table.js'

/** What would serve under each changed name. */
export type Proposal = ReadonlyMap<string, Template | undefined>

export interface Objection extends Remark {
  template: Template
}

/** The findings that serving `template` under this name would bring, or with none, that its loss would. */
export function objectionsTo (name: string, template: Template | undefined, outlook: Outlook): Objection[] {
  if (template !== undefined) return findingsOf(template, outlook).map((finding) => ({ ...finding, template }))
  return dependentsOf(name, outlook).map((dependent) => ({ ...dependent, message: `it needs the template "${name}", which was removed` }))
}

/** Gives the faults by refused name. Refusing one change can take away what another needs, so it goes round until the rest agree. */
export function judge (proposal: Proposal, isStrict: boolean, outlookAfter: (proposal: Proposal) => Outlook): Map<string, Error[]> {
  const refused = new Map<string, Error[]>()
  const rest = new Map(proposal)
  for (let count = -1; count < refused.size;) {
    count = refused.size
    for (const [name, faults] of faultsOf(rest, isStrict, outlookAfter(rest))) {
      refused.set(name, faults)
      rest.delete(name)
    }
  }
  return refused
}

export function faultsOf (proposal: Proposal, isStrict: boolean, outlook: Outlook): Map<string, Error[]> {
  const routed = [...proposal.values()].filter((template): template is Template => Boolean(template?.routes?.length))
  const clashes = routeClashes(routed, routed.length === 0 ? [] : outlook.templates().filter(({ name }) => !proposal.has(name)))

  const faults = new Map<string, Error[]>()
  for (const [name, changed] of proposal) {
    const all = (isStrict ? objectionsTo(name, changed, outlook) : []).map(({ template, message, line }): Error => {
      return Object.assign(compileFailed(template, new SourceFault(message, line)), { path: template.path })
    })
    const clash = changed && clashes.get(changed)
    if (clash !== undefined) all.push(Object.assign(clash, { path: changed?.path }))
    if (all.length > 0) faults.set(name, all)
  }
  return faults
}
