// What a template's code refers to, so that it is given no more than it uses.
import type { AnyNode, Identifier } from 'acorn'
import { ancestor } from 'acorn-walk'
import type { Program } from '../parse/program.js'
import { calleeOf, isFunction } from '../parse/ast.js'

export interface Usage {
  /** Every identifier that is read, assigned or declared. */
  names: Set<string>
  /** Those that are declared or assigned somewhere, and so may not be the helper of that name. */
  declaredNames: Set<string>
  /** The names that are ever used other than by calling them. */
  heldNames: Set<string>
  isAsync: boolean
  /** The partials and layouts named by a string literal, as written. */
  dependencies: string[]
}

/** The calls that give what their callback writes as a string. */
export const CAPTURES = new Set(['block', 'blockAsync', 'capture', 'captureAsync'])
export const NAMES_TEMPLATE = new Set(['include', 'includeAsync', 'layout'])

export function usageOf (program: Program): Usage {
  const names = new Set<string>()
  const declaredNames = new Set<string>()
  const heldNames = new Set<string>()
  const dependencies = new Set<string>()
  let isAsync = false

  const noteAwait = (ancestors: AnyNode[]): void => { isAsync ||= !ancestors.some(isFunction) }
  const noteName = (node: Identifier, _state: unknown, ancestors: AnyNode[]): void => {
    const parent = ancestors.at(-2)
    names.add(node.name)
    if (parent?.type !== 'CallExpression' || parent.callee !== node || parent.optional) heldNames.add(node.name)
  }

  ancestor(program.body, {
    Identifier: noteName,
    Pattern (node, state, ancestors) {
      if (node.type !== 'Identifier') return
      declaredNames.add(node.name)
      noteName(node, state, ancestors)
    },
    AwaitExpression (_node, _state, ancestors) { noteAwait(ancestors) },
    ForOfStatement (node, _state, ancestors) { if (node.await) noteAwait(ancestors) },
    CallExpression (node) {
      const [first] = node.arguments
      const namesTemplate = NAMES_TEMPLATE.has(calleeOf(node) ?? '')
      if (namesTemplate && first?.type === 'Literal' && first.value) dependencies.add(String(first.value))
    }
  })
  return { names, declaredNames, heldNames, isAsync, dependencies: [...dependencies] }
}
