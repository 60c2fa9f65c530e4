// Decides which changes may serve: none that clashes over a route, and under `strict` none that brings a finding.
import { compileFailed, SourceFault, type Remark } from '../compiler/faults.js'
import type { Template } from '../compiler/template.js'
import { dependentsOf, findingsOf, orphansOf, type Outlook } from './findings.js'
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
  for (;;) {
    const outlook = outlookAfter(rest)
    // Findings come first, so that a template that will not serve takes no route from one that could.
    let faults = isStrict ? findingFaults(rest, outlook) : new Map<string, Error[]>()
    if (faults.size === 0) faults = clashFaults(rest, outlook)
    if (faults.size === 0) return refused
    for (const [name, own] of faults) {
      refused.set(name, own)
      rest.delete(name)
    }
  }
}

export function findingFaults (proposal: Proposal, outlook: Outlook): Map<string, Error[]> {
  return new Map([...proposal].flatMap(([name, changed]) => {
    const previous = outlook.before(name)
    // A fragment that nothing includes would stop the next start.
    const objections = [...objectionsTo(name, changed, outlook), ...previous === undefined || previous === changed ? [] : orphansOf(previous, outlook)]
    const faults = objections.map(({ template, message, line }) => Object.assign(compileFailed(template, new SourceFault(message, line)), { path: template.path }))
    return faults.length === 0 ? [] : [[name, faults]]
  }))
}

export function clashFaults (proposal: Proposal, outlook: Outlook): Map<string, Error[]> {
  const routed = [...proposal.values()].filter((template): template is Template => Boolean(template?.routes?.length))
  if (routed.length === 0) return new Map()
  // An edit keeps its routes against a newcomer.
  const keepsRoutes = ({ name, routes = [] }: Template): number => {
    return Number(routes.every(({ method, path }) => outlook.before(name)?.routes?.some((held) => held.method === method && held.path === path)))
  }
  const clashes = routeClashes(routed.sort((a, b) => keepsRoutes(b) - keepsRoutes(a)), outlook.templates().filter(({ name }) => !proposal.has(name)))
  return new Map([...clashes].map(([{ name, path }, fault]) => [name, [Object.assign(fault, { path })]]))
}
