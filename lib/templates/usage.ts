// What a template's code refers to, so that it is given no more than it uses.
import type { AnyNode, CallExpression, Identifier } from 'acorn'
import { ancestor, full } from 'acorn-walk'
import { calleeOf, type Program } from './program.js'

export interface Usage {
  /** Every identifier that is read, assigned or declared. */
  names: Set<string>
  /** The names that are ever used other than by calling them. */
  heldNames: Set<string>
  calls: CallExpression[]
  isAsync: boolean
  /** The partials and layouts named by a string literal, as written. */
  dependencies: string[]
  /** Whether an expression may have made its string out of an include, a block, a capture or `it.body`. */
  derivesFromFragment (node: AnyNode): boolean
}

const NAMES_TEMPLATE = new Set(['include', 'includeAsync', 'layout'])
const GIVES_FRAGMENT = new Set(['include', 'includeAsync', 'block', 'blockAsync', 'capture', 'captureAsync'])

export function isFunction (node: AnyNode): boolean {
  return node.type === 'FunctionDeclaration' || node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression'
}

export function usageOf (program: Program): Usage {
  const names = new Set<string>()
  const heldNames = new Set<string>()
  const calls: CallExpression[] = []
  const dependencies = new Set<string>()
  const assignments: Array<[target: AnyNode, source: AnyNode]> = []
  let isAsync = false

  const noteAwait = (ancestors: AnyNode[]): void => { isAsync ||= !ancestors.some(isFunction) }
  const noteName = (node: Identifier, _state: unknown, ancestors: AnyNode[]): void => {
    const parent = ancestors.at(-2)
    names.add(node.name)
    if (parent?.type !== 'CallExpression' || parent.callee !== node || parent.optional) heldNames.add(node.name)
  }

  ancestor(program.body, {
    Identifier: noteName,
    Pattern (node, state, ancestors) { if (node.type === 'Identifier') noteName(node, state, ancestors) },
    AwaitExpression (_node, _state, ancestors) { noteAwait(ancestors) },
    ForOfStatement (node, _state, ancestors) { if (node.await) noteAwait(ancestors) },
    VariableDeclarator ({ id, init }) { if (init) assignments.push([id, init]) },
    AssignmentExpression ({ left, right }) { assignments.push([left, right]) },
    FunctionDeclaration ({ id, body }) { if (id) assignments.push([id, body]) },
    CallExpression (node) {
      const [first] = node.arguments
      calls.push(node)
      if (NAMES_TEMPLATE.has(calleeOf(node) ?? '') && first?.type === 'Literal') dependencies.add(String(first.value))
      if (node.callee.type === 'MemberExpression' && (node.callee.property as Identifier).name === 'push' && first !== undefined) {
        assignments.push([node.callee.object, first])
      }
    }
  })

  const derived = new Set(GIVES_FRAGMENT)
  const derivesFromFragment = (root: AnyNode): boolean => someNode(root, (node) => isBody(node) || derived.has((node as Identifier).name))
  for (const [target, source] of assignments) {
    if (target.type === 'Identifier' && derivesFromFragment(source)) derived.add(target.name)
  }
  return { names, heldNames, calls, isAsync, dependencies: [...dependencies], derivesFromFragment }
}

function isBody (node: AnyNode): boolean {
  return node.type === 'MemberExpression' && (node.object as Identifier).name === 'it' && (node.property as Identifier).name === 'body'
}

function someNode (root: AnyNode, test: (node: AnyNode) => boolean): boolean {
  let found = false
  full(root, (node) => { found ||= test(node) })
  return found
}
