// The findings that depend on what else is in the store.
import { posix } from 'node:path'
import { nearest, suggest } from '../base/nearest.js'
import { normalizeName, resolveName, stemOf } from '../base/template-names.js'
import type { Remark } from '../compiler/faults.js'
import type { Reference, Review, Template } from '../compiler/template.js'
import { namesFoundBy } from './catalog.js'

/** The store as it is, or as it would be after some changes. */
export interface Outlook {
  has (name: string): boolean
  templates (): Template[]
  /** Whether the default locale has this key. */
  hasTranslation (key: string): boolean
}

const NAMED_AS_PARTIAL = /(?:^|\/)(?:_|partials\/)/

export function findingsOf (template: Template, outlook: Outlook): Remark[] {
  const { findings, unlessPartial, includes, translationKeys } = template.review as Review
  const all = [
    ...findings,
    ...unlessPartial === undefined || mayBePartial(template, outlook) ? [] : [unlessPartial],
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
  const target = targetOf(reference, from)
  const names = outlook.templates().map(({ name }) => stemOf(target) === target ? stemOf(name) : name)
  // In Eta, a bare name is relative to the including file.
  const isSibling = nearest(posix.join(posix.dirname(from.name), target), names, 0) !== undefined && from.name.includes('/')
  return { line: reference.line, message: `the template "${reference.name}" is not in the store${isSibling ? `. Did you mean "./${reference.name}"?` : suggest(target, names)}` }
}

function mayBePartial ({ name, routes = [] }: Template, outlook: Outlook): boolean {
  return routes.length === 0 && (NAMED_AS_PARTIAL.test(name) || outlook.templates().some((other) => {
    const { includes, includesUnknown } = other.review as Review
    return includesUnknown || includes.some((reference) => finds(reference, other, name))
  }))
}
