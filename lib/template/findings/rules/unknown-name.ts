// A name that is no helper, variable or global: `uper(x)`, or `user.name` for `it.user.name`.
import type { Identifier } from 'acorn'
import type { Scope as LexicalScope } from 'eslint-scope'
import { nearest } from '../../../base/nearest.js'
import type { Code } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import { GLOBALS } from '../../analysis/value-types.js'

const OWN_NAMES = ['it', 'request', 'response', 'meta']

/** What Eta 1 and EJS have, and what takes its place. */
const SUCCESSORS = new Map([['includeFile', 'include'], ['includeFileAsync', 'includeAsync'], ['locals', 'it']])

export const unknownName: Rule = {
  name: 'unknown-name',
  severity: 'error',
  find (code) {
    const unknown = [...code.free.keys()].filter(({ name }) => !isKnown(name, code))
    // A template that asks `typeof x` anywhere knows that `x` may be missing.
    const optional = new Set(unknown.filter((node) => isTested(node, code)).map(({ name }) => name))
    return unknown
      .filter(({ name }) => !optional.has(name))
      .map((node) => code.remark(node, `"${node.name}" is not a helper, a variable or a global. ${wayOut(node, code)}`))
  }
}

function isKnown (name: string, { scope }: Code): boolean {
  return name.startsWith('__') || OWN_NAMES.includes(name) || Object.hasOwn(scope.helpers, name) || name in globalThis
}

function isTested (node: Identifier, code: Code): boolean {
  const parent = code.parentOf(node)
  return parent?.type === 'UnaryExpression' && parent.operator === 'typeof'
}

function wayOut (node: Identifier, code: Code): string {
  const { name } = node
  if (SUCCESSORS.has(name)) return `Use "${SUCCESSORS.get(name)}"`
  const declaration = missingDeclaration(name, code)
  if (declaration !== undefined) return `Declare it with "${declaration}"`

  const near = nearest(name, candidatesFor(node, code))
  if (near !== undefined) return `Did you mean "${near}"?`
  if (code.callOf(node) !== undefined) return 'Add it to the helpers option, with a default if each call brings its own'
  return `For the caller's data, write "it.${name}"`
}

/** The keyword, if a loop sets the name, or the template assigns to it and has no variable that it nearly spells. */
function missingDeclaration (name: string, code: Code): 'const' | 'let' | undefined {
  const uses = code.uses(name)
  const loops = code.nodes('ForOfStatement', 'ForInStatement')
  if (uses.some((use) => loops.some(({ left }) => use.start >= left.start && use.end <= left.end))) return 'const'

  const assigned = uses.find((use) => code.isAssigned(use))
  if (assigned === undefined) return undefined
  return nearest(name, localsOf(code.free.get(assigned))) === undefined ? 'let' : undefined
}

function candidatesFor (node: Identifier, code: Code): string[] {
  const { helpers } = code.scope
  const isCalled = code.callOf(node) !== undefined
  return [
    ...localsOf(code.free.get(node)),
    ...OWN_NAMES,
    ...Object.keys(helpers).filter((name) => isCalled === (typeof helpers[name] === 'function')),
    ...[...GLOBALS.keys()].filter((name) => name[0] === node.name[0].toUpperCase())
  ]
}

function localsOf (scope: LexicalScope | null | undefined): string[] {
  if (!scope || scope.type === 'global') return []
  return [...scope.variables.map(({ name }) => name), ...localsOf(scope.upper as LexicalScope | null)]
}
