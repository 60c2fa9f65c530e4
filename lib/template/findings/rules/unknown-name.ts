// A name that is no helper, variable or global: `uper(x)`, or `user.name` for `it.user.name`.
import type { Identifier } from 'acorn'
import { nearest } from '../../../base/nearest.js'
import type { Analysis } from '../../analysis/analysis.js'
import type { Binding } from '../../analysis/bindings.js'
import { RENDER_NAMES } from '../../analysis/environment.js'
import { COMMON_GLOBALS } from '../../analysis/standard-library.js'
import { isWithin } from '../../parse/ast.js'
import { didYouMean, type Wording } from '../finding.js'
import type { Rule } from '../rule.js'

/** What Eta 1 and EJS have, and what takes its place. */
const SUCCESSORS = new Map([['includeFile', 'include'], ['includeFileAsync', 'includeAsync'], ['locals', 'it']])

export const unknownName: Rule = {
  name: 'unknown-name',
  severity: 'error',
  find: (analysis) => [...analysis.bindings.free.values()]
    // A template that asks `typeof x` anywhere knows that `x` may be missing.
    .filter(({ kind, uses }) => kind === 'unknown' && !uses.some((use) => isAskedItsType(use, analysis)))
    .flatMap((binding) => {
      const problem = `"${binding.name}" is not a helper, a variable or a global`
      const keyword = missingDeclaration(binding, analysis)
      return binding.uses.map((use) => ({ range: analysis.rangeOf(use), ...wayOut(use, problem, keyword, analysis) }))
    })
}

function isAskedItsType (node: Identifier, analysis: Analysis): boolean {
  const parent = analysis.parentOf(node)
  return parent?.type === 'UnaryExpression' && parent.operator === 'typeof'
}

function wayOut (node: Identifier, problem: string, keyword: string | undefined, analysis: Analysis): Wording {
  const { name } = node
  const successor = SUCCESSORS.get(name)
  if (successor !== undefined) return { message: `${problem}. Use "${successor}"`, fix: successor }
  if (keyword !== undefined) return { message: `${problem}. Declare it with "${keyword}"` }
  if (analysis.environment.builtIns.has(name)) {
    return { message: `"${name}" is a helper that can only be called. For the caller's data, write "it.${name}"` }
  }

  const near = nearest(name, candidatesFor(node, analysis))
  if (near !== undefined) return didYouMean(problem, near)
  if (analysis.callOf(node) === undefined) return { message: `${problem}. For the caller's data, write "it.${name}"` }
  return { message: `${problem}. Add it to the helpers option, with a default if each call brings its own` }
}

/** The keyword, if a loop sets the name, or the template assigns to it and has no variable that it nearly spells. */
function missingDeclaration ({ name, uses }: Binding, analysis: Analysis): 'const' | 'let' | undefined {
  const loops = analysis.nodes('ForOfStatement', 'ForInStatement')
  if (uses.some((use) => loops.some(({ left }) => isWithin(use, left)))) return 'const'

  const assigned = uses.find((use) => analysis.parentOf(use)?.type === 'AssignmentExpression' && analysis.isWritten(use))
  return assigned !== undefined && nearest(name, localsAt(assigned, analysis)) === undefined ? 'let' : undefined
}

function candidatesFor (node: Identifier, analysis: Analysis): string[] {
  const { builtIns, helpers } = analysis.environment
  const isCalled = analysis.callOf(node) !== undefined
  return [
    ...localsAt(node, analysis),
    ...RENDER_NAMES,
    ...isCalled ? builtIns.keys() : [],
    ...Object.keys(helpers).filter((name) => isCalled === (typeof helpers[name] === 'function')),
    ...[...COMMON_GLOBALS.keys()].filter((name) => name[0] === node.name[0].toUpperCase())
  ]
}

function localsAt (node: Identifier, { bindings }: Analysis): string[] {
  return bindings.visibleAt(node).map(({ name }) => name)
}
