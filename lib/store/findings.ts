// The findings that depend on what else is in the store.
import { suggest } from '../base/nearest.js'
import { normalizeName, resolveName, stemOf } from '../base/template-names.js'
import type { Remark } from '../compiler/faults.js'
import type { Reference, Review, Template } from '../compiler/template.js'
import { namesFoundBy } from './catalog.js'

/** The store as it is, or as it would be after some changes. */
export interface Outlook {
  has (name: string): boolean
  templates (): Template[]
  /** What serves under this name before the changes. */
  before (name: string): Template | undefined
  /** Whether the default locale has this key. */
  hasTranslation (key: string): boolean
}

interface Index {
  fragments: Template[]
  /** The suggestion for each missing name. */
  hints: Map<string, string>
}

const indexes = new WeakMap<Outlook, Index>()

// Each looks through every name.
const MAX_HINTS = 100
const NAMED_AS_PARTIAL = /(?:^|\/)(?:_|partials\/)/

export function findingsOf (template: Template, outlook: Outlook): Remark[] {
  const { findings, unlessPartial, includes, translationKeys } = template.review as Review
  const all = [
    ...findings,
    ...unlessPartial === undefined || mayBePartial(template, outlook) ? [] : [unfinished(template)],
    ...includes.filter((reference) => !isFound(reference, template, outlook)).map((reference) => missingInclude(reference, template, outlook)),
    ...translationKeys.filter(({ name }) => !outlook.hasTranslation(name)).map(({ name, line }) => ({ line, message: `the default locale has no translation "${name}"` }))
  ]
  return [...new Map(all.map((finding) => [`${finding.line} ${finding.message}`, finding])).values()].sort((a, b) => a.line - b.line)
}

/** Those that name the template `name`, and would find nothing without it. */
export function dependentsOf (name: string, outlook: Outlook): Array<{ template: Template, line: number }> {
  return outlook.templates().flatMap((template) => (template.review as Review).includes
    .filter((reference) => finds(reference, template, name) && !isFound(reference, template, outlook))
    .map(({ line }) => ({ template, line })))
}

/** The fragments that were allowed as partials of `previous`, and that nothing would include any more. */
export function orphansOf (previous: Template, outlook: Outlook): Array<Remark & { template: Template }> {
  if (!previous.review?.includesUnknown && previous.review?.includes.length === 0) return []
  return indexOf(outlook).fragments.filter((fragment) => mayInclude(previous, fragment.name) && !mayBePartial(fragment, outlook))
    .map((template) => ({ ...unfinished(template), template }))
}

function unfinished ({ review, routes = [] }: Template): Remark {
  const { line, message } = review?.unlessPartial as Remark
  return { line, message: routes.length > 0 ? message : `${message}. If it is a partial that nothing includes, begin its name with _` }
}

/** What would otherwise be worked out for each template, from all the others. */
function indexOf (outlook: Outlook): Index {
  let index = indexes.get(outlook)
  if (index === undefined) {
    indexes.set(outlook, index = { fragments: outlook.templates().filter(({ review }) => review?.unlessPartial !== undefined), hints: new Map() })
  }
  return index
}

function targetOf (reference: Reference, from: Template): string {
  return normalizeName(resolveName(reference.name, from.name))
}

function finds (reference: Reference, from: Template, name: string): boolean {
  return [name, stemOf(name)].includes(targetOf(reference, from))
}

function isFound (reference: Reference, from: Template, outlook: Outlook): boolean {
  return namesFoundBy(targetOf(reference, from)).some((name) => outlook.has(name))
}

function missingInclude (reference: Reference, from: Template, outlook: Outlook): Remark {
  const { name, line } = reference
  const target = targetOf(reference, from)
  const { hints } = indexOf(outlook)
  if (!hints.has(target) && hints.size < MAX_HINTS) {
    hints.set(target, suggest(target, outlook.templates().map((other) => stemOf(target) === target ? stemOf(other.name) : other.name)))
  }
  // In Eta, a bare name is relative to the including file.
  const hint = isFound({ name: `./${name}`, line }, from, outlook) ? `. Did you mean "./${name}"?` : hints.get(target) ?? ''
  return { line, message: `the template "${name}" is not in the store${hint}` }
}

function mayInclude (template: Template, name: string): boolean {
  const { includes, includesUnknown } = template.review as Review
  return includesUnknown || includes.some((reference) => finds(reference, template, name))
}

function mayBePartial ({ name, routes = [] }: Template, outlook: Outlook): boolean {
  return routes.length === 0 && (NAMED_AS_PARTIAL.test(name) || outlook.templates().some((other) => mayInclude(other, name)))
}
