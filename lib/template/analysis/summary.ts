// What the rules need to know of a template when they look at another one. It outlives the syntax tree.
import { stemOf } from '../../base/template-names.js'
import { literalText } from '../parse/ast.js'
import type { Template } from '../template.js'
import { NAMES_TEMPLATE } from './usage.js'
import type { Code } from './analysis.js'
import { includesOf } from './includes.js'
import { oncePerView, type StoreView } from '../findings/store-view.js'

/** The names that a template writes as literals, and whether it may use others too. */
export interface Names {
  known: string[]
  hasUnknown: boolean
}

export interface Summary {
  /** The partials and layouts that it names, from the root. */
  includes: string[]
  /** Whether it may include a template that `includes` does not name. */
  includesUnknown: boolean
  /** Those of `includes` that are its layouts. */
  layouts: string[]
  printedBlocks: Names
  /** The fields that it reads from `it`, and from `meta`. */
  dataReads: Names
  metaReads: Names
  metaKeys: string[]
  hasOutput: boolean
  setsStatus: boolean
}

export const summaries = new WeakMap<Template, Summary>()

export function summarize (code: Code): Summary {
  const { template, program } = code
  const includes = includesOf(code).map(({ target }) => target)
  const dataReads = fieldsReadFrom('it', code)
  const writes = program.spans.some(({ token }) => token.kind !== 'code' && token.content.trim() !== '')
  return {
    includes,
    includesUnknown: code.uses(...NAMES_TEMPLATE).length > includes.length,
    layouts: includesOf(code, ['layout']).map(({ target }) => target),
    printedBlocks: printedBlocksOf(code, dataReads.known.includes('body')),
    dataReads,
    metaReads: fieldsReadFrom('meta', code),
    metaKeys: Object.keys(template.meta),
    hasOutput: writes || code.uses('output').length > 0,
    setsStatus: template.status !== undefined || fieldsReadFrom('response', code).known.includes('status')
  }
}

export function summaryOf (template: Template): Summary {
  return summaries.get(template) as Summary
}

export function mayName ({ known, hasUnknown }: Names, name: string): boolean {
  return hasUnknown || known.includes(name)
}

/** `name` is `it`, `meta` or another name that the template does not declare. */
export function fieldsReadFrom (name: string, code: Code): Names {
  const reads = code.fieldReads.filter(({ owner }) => code.freeName(owner) === name)
  const owners = new Set(reads.map(({ owner }) => owner))
  const takesRest = code.nodes('VariableDeclarator').some(({ id, init }) => {
    return code.freeName(init) === name && id.type === 'ObjectPattern' && id.properties.at(-1)?.type === 'RestElement'
  })
  return {
    known: [...new Set(reads.map(({ field }) => field))],
    hasUnknown: takesRest || code.uses(name).some((use) => !owners.has(use))
  }
}

function printedBlocksOf (code: Code, readsBody: boolean): Names {
  // In a page that names its layout, a call with a function only defines the block, in whichever kind of tag.
  const isPage = code.uses('layout').length > 0 && !readsBody
  const names = code.uses('block', 'blockAsync').flatMap((use) => {
    const call = code.callOf(use)
    if (call === undefined) return [undefined]
    const onlyDefines = code.isDropped(call) || (isPage && call.arguments.length > 1)
    return onlyDefines ? [] : [literalText(call.arguments[0])]
  })
  return { known: names.filter((name) => name !== undefined), hasUnknown: names.includes(undefined) }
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
