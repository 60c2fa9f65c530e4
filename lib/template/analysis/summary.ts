// What the rules need to know of a template when they look at another one. It outlives the analysis.
import { literalText } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { argumentAs, hasRole, knownCallOf } from './calls.js'
import type { Role } from './facts.js'
import { requiredIncludesOf } from './includes.js'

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

export function summarize (analysis: Analysis): Summary {
  const { template, program } = analysis
  const includes = requiredIncludesOf(analysis)
  const dataReads = fieldsReadFrom('it', analysis)
  const writes = program.spans.some(({ token }) => token.kind !== 'code' && token.content.trim() !== '')
  return {
    includes: includes.map(({ target }) => target),
    includesUnknown: usesOfHelpersTaking('template name', analysis).length > includes.length,
    layouts: includes.filter(({ isLayout }) => isLayout).map(({ target }) => target),
    printedBlocks: printedBlocksOf(analysis, dataReads.known.includes('body')),
    dataReads,
    metaReads: fieldsReadFrom('meta', analysis),
    metaKeys: Object.keys(template.meta),
    hasOutput: writes || analysis.uses('output').length > 0,
    setsStatus: template.status !== undefined || fieldsReadFrom('response', analysis).known.includes('status')
  }
}

export function mayName ({ known, hasUnknown }: Names, name: string): boolean {
  return hasUnknown || known.includes(name)
}

/** `name` is `it`, `meta` or another known name. */
export function fieldsReadFrom (name: string, analysis: Analysis): Names {
  const uses = analysis.uses(name)
  const reads = uses.length === 0 ? [] : analysis.fieldReads.filter(({ owner }) => analysis.knownName(owner) === name)
  const owners = new Set(reads.map(({ owner }) => owner))
  const takesRest = uses.some((use) => {
    const user = analysis.parentOf(use)
    const pattern = user?.type === 'VariableDeclarator' ? user.id : undefined
    return pattern?.type === 'ObjectPattern' && pattern.properties.at(-1)?.type === 'RestElement'
  })
  return {
    known: [...new Set(reads.map(({ field }) => field))],
    hasUnknown: takesRest || uses.some((use) => !owners.has(use))
  }
}

function printedBlocksOf (analysis: Analysis, readsBody: boolean): Names {
  // In a page that names its layout, a call with a function only defines the block, in whichever kind of tag.
  const isPage = analysis.uses('layout').length > 0 && !readsBody
  const names = usesOfHelpersTaking('block name', analysis).flatMap((use) => {
    const call = knownCallOf(analysis.callOf(use), analysis)
    if (call === undefined) return [undefined]
    if (call.callee.gives === 'nothing') return []
    const onlyDefines = analysis.isDropped(call.node) || (isPage && argumentAs('captured function', call) !== undefined)
    return onlyDefines ? [] : [literalText(argumentAs('block name', call))]
  })
  return { known: names.filter((name) => name !== undefined), hasUnknown: names.includes(undefined) }
}

function usesOfHelpersTaking (role: Role, analysis: Analysis): ReturnType<Analysis['uses']> {
  const { bindings, environment } = analysis
  return analysis.uses(...[...bindings.free.keys()].filter((name) => hasRole(environment.builtIns.get(name), role)))
}
