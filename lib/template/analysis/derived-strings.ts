// An include, a block, a capture or a layout's body is a plain string. Once code has edited it, nothing
// at run time tells it from markup that the author trusts, so such strings are followed here, by name.
import type { AnyNode, AssignmentProperty, CallExpression, MemberExpression, Property } from 'acorn'
import type { Program } from '../parse/program.js'
import { calleeOf, isFunction, nodesOf, type FunctionNode } from '../parse/ast.js'
import { CAPTURES } from './usage.js'

/** The origins that are not an include's name. */
export const BODY = '\0body'
export const CAPTURED = '\0captured'
export const ANY = '\0any'

const INCLUDES = new Set(['include', 'includeAsync'])

/** A value passes from `source` to the names in `target`. */
interface Transfer {
  target: AnyNode
  source: AnyNode
}

export class Derivations {
  /** A variable, or a field of `it` as `it.name`, to the origins of what it may hold. */
  readonly #origins = new Map<string, Set<string>>([['it.body', new Set([BODY])]])

  constructor (program: Program) {
    const functions = new Map(program.nodes.flatMap(namedFunction))
    const transfers = program.nodes
      .filter((node) => program.writeOf(node) === undefined)
      .flatMap((node) => transfersOf(node, functions))

    let hasGrown = true
    while (hasGrown) hasGrown = transfers.filter((transfer) => this.#follow(transfer)).length > 0
  }

  /** Where the fragments come from that `expression` may be made of. */
  originsOf (expression: AnyNode): string[] {
    const nodes = nodesOf(expression)
    // The `include` of each `include('name')`, with that name.
    const named = new Map(nodes.flatMap((node): Array<[AnyNode, string]> => {
      if (node.type !== 'CallExpression') return []
      const [first] = node.arguments
      return first?.type === 'Literal' ? [[node.callee, String(first.value)]] : []
    }))
    return [...new Set(nodes.flatMap((node) => {
      const key = keyOf(node) ?? ''
      if (INCLUDES.has(key)) return named.get(node) ?? ANY
      return CAPTURES.has(key) ? CAPTURED : [...this.#origins.get(key) ?? []]
    }))]
  }

  /** Whether `expression` gives a fragment as it is, or else something that owes nothing to one. */
  isUnedited (expression: AnyNode): boolean {
    const areUnedited = (...branches: AnyNode[]): boolean => branches.every((branch) => this.isUnedited(branch))
    if (expression.type === 'LogicalExpression') return areUnedited(expression.left, expression.right)
    if (expression.type === 'ConditionalExpression') return areUnedited(expression.consequent, expression.alternate)

    const callee = calleeOf(expression) ?? ''
    return INCLUDES.has(callee) || CAPTURES.has(callee) || this.originsOf(expression).length === 0
  }

  /** Tells whether the target has gained an origin. */
  #follow ({ target, source }: Transfer): boolean {
    const takesFromIt = keyOf(source) === 'it' && target.type === 'ObjectPattern'
    const origins = takesFromIt ? this.#originsTakenBy(target.properties) : this.originsOf(source)
    if (origins.length === 0) return false

    let hasGrown = false
    for (const key of nodesOf(target).flatMap((node) => keyOf(node) ?? [])) {
      if (key === 'it') continue
      const held = this.#origins.get(key) ?? new Set()
      hasGrown ||= origins.some((origin) => !held.has(origin))
      this.#origins.set(key, new Set([...held, ...origins]))
    }
    return hasGrown
  }

  /** For `const { … } = it`. */
  #originsTakenBy (properties: readonly AnyNode[]): string[] {
    const takes = (key: string): boolean => properties.some((property) => {
      return property.type === 'Property' ? key === keyOfField(property) : key.startsWith('it.')
    })
    return [...this.#origins].flatMap(([key, held]) => takes(key) ? [...held] : [])
  }
}

function keyOf (node: AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name
  return node.type === 'MemberExpression' && keyOf(node.object) === 'it' ? keyOfField(node) : undefined
}

/** For a field of `it`. One that is computed may be the body. */
function keyOfField (node: MemberExpression | Property | AssignmentProperty): string {
  const key = node.type === 'Property' ? node.key : node.property
  if (key.type === 'Literal') return `it.${String(key.value)}`
  return !node.computed && key.type === 'Identifier' ? `it.${key.name}` : 'it.body'
}

function namedFunction (node: AnyNode): Array<[string, FunctionNode]> {
  if (node.type === 'FunctionDeclaration' && node.id) return [[node.id.name, node]]
  if (node.type !== 'VariableDeclarator' || !node.init || !isFunction(node.init)) return []
  return [[keyOf(node.id) ?? '', node.init]]
}

function transfersOf (node: AnyNode, functions: ReadonlyMap<string, FunctionNode>): Transfer[] {
  switch (node.type) {
    case 'VariableDeclarator': return node.init ? [{ target: node.id, source: node.init }] : []
    case 'FunctionDeclaration': return node.id ? [{ target: node.id, source: node.body }] : []
    case 'CallExpression': return transfersOfCall(node, functions)
    case 'AssignmentExpression': case 'AssignmentPattern': case 'ForOfStatement':
      return [{ target: node.left, source: node.right }]
    default: return []
  }
}

function transfersOfCall (call: CallExpression, functions: ReadonlyMap<string, FunctionNode>): Transfer[] {
  const parametersOf = (node: AnyNode): AnyNode[] => {
    return (isFunction(node) ? node : functions.get(keyOf(node) ?? ''))?.params ?? []
  }
  const { callee } = call
  const values = call.arguments.filter((argument) => !isFunction(argument))
  if (callee.type !== 'MemberExpression') {
    return parametersOf(callee).flatMap((target) => values.map((source) => ({ target, source })))
  }
  // A method may keep its arguments, as `push` does, or pass its object's parts to a callback.
  return [
    ...values.map((source) => ({ target: callee.object, source })),
    ...call.arguments.flatMap(parametersOf).map((target) => ({ target, source: callee.object }))
  ]
}
