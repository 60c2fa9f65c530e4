// Helpers that a template passes on as functions. Whatever calls them may add an index to the item.
import type { AnyNode } from 'acorn'
import type { Program } from '../parse/program.js'
import { methodOf } from '../parse/ast.js'

/** Their second argument is a fallback, which may well be a number. Only the syntax tells it from an index. */
const TAKE_FALLBACK = new Set(['header', 'query', 'form', 'cookie'])

/** The methods that may pass an item and its index, and no list after them. */
const PASS_INDEX = new Set(['from', 'fromAsync', 'groupBy', 'map', 'flatMap', 'filter', 'find', 'some', 'every'])

/** The declaration of a helper that takes the frame as `this`. */
export function bindHelper (name: string): string {
  return `${name} = (__helpers.${name}.asCallback ?? __helpers.${name}).bind(__frame)`
}

/** The helpers that must get the item alone, such as `query` in `Array.from(names, query)`. */
export function itemCallbacks (program: Program, isBuiltIn: (name: string) => boolean): AnyNode[] {
  const takesFallback = (name: string): boolean => TAKE_FALLBACK.has(name) && isBuiltIn(name)
  return program.nodes.flatMap((node) => {
    if (node.type !== 'CallExpression' || !PASS_INDEX.has(methodOf(node) ?? '')) return []
    return node.arguments.filter((item) => item.type === 'Identifier' && takesFallback(item.name))
  })
}
