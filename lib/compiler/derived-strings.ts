// An include, a block, a capture or a layout's body is a plain string. Once code has edited it, nothing
// at run time tells it from markup that the author trusts, so such strings are followed here, by name.
import type { AnyNode, CallExpression, Function as FunctionNode, Identifier, MemberExpression } from 'acorn'
import type { Program } from './program.js'
import { calleeOf, isFunction, nodesOf } from './syntax.js'
import { CAPTURES } from './usage.js'

/** The origins that are not an include's name. */
export const BODY = '\0body'
export const CAPTURED = '\0captured'
export const ANY = '\0any'

const INCLUDES = new Set(['include', 'includeAsync'])

type Flow = [target: AnyNode, source: AnyNode]

export class Derivations {
  /** A variable, or a field of `it` as `it.name`, to the origins of what it may hold. */
  readonly #origins = new Map<string, Set<string>>([['it.body', new Set([BODY])]])

  constructor (program: Program) {
    const functions = new Map(program.nodes.flatMap(namedFunction))
    const flows = program.nodes
      .filter((node) => node.type !== 'AssignmentExpression' || program.writeOf(node) === undefined)
      .flatMap((node) => flowsOf(node, functions))
    while (flows.filter((flow) => this.#follow(flow)).length > 0);
  }

  /** Where the fragments come from that `expression` may be made of. */
  originsOf (expression: AnyNode): string[] {
    const nodes = nodesOf(expression)
    const named = new Set(nodes.flatMap((node) => node.type === 'CallExpression' && node.arguments[0]?.type === 'Literal' ? node.callee : []))
    return [...new Set(nodes.flatMap((node) => {
      if (node.type === 'CallExpression' && named.has(node.callee) && INCLUDES.has(calleeOf(node) ?? '')) return firstArgument(node)
      const key = keyOf(node) ?? ''
      if (INCLUDES.has(key)) return named.has(node as Identifier) ? [] : ANY
      return CAPTURES.has(key) ? CAPTURED : [...this.#origins.get(key) ?? []]
    }))]
  }

  /** Whether `expression` gives a fragment as it is, or else something that owes nothing to one. */
  isUnedited (expression: AnyNode): boolean {
    if (expression.type === 'LogicalExpression') return this.isUnedited(expression.left) && this.isUnedited(expression.right)
    if (expression.type === 'ConditionalExpression') return this.isUnedited(expression.consequent) && this.isUnedited(expression.alternate)
    const callee = calleeOf(expression) ?? ''
    return INCLUDES.has(callee) || CAPTURES.has(callee) || this.originsOf(expression).length === 0
  }

  /** Tells whether the target has gained an origin. */
  #follow ([target, source]: Flow): boolean {
    const fromIt = keyOf(source) === 'it' && target.type === 'ObjectPattern'
    const origins = fromIt ? [...this.#origins].flatMap(([key, held]) => takes(target, key) ? [...held] : []) : this.originsOf(source)
    let hasGrown = false
    for (const key of origins.length === 0 ? [] : nodesOf(target).flatMap((node) => keyOf(node) ?? [])) {
      if (key === 'it') continue
      const held = this.#origins.get(key) ?? new Set()
      hasGrown ||= origins.some((origin) => !held.has(origin))
      this.#origins.set(key, new Set([...held, ...origins]))
    }
    return hasGrown
  }
}

function firstArgument (call: CallExpression): string {
  return String((call.arguments[0] as { value: unknown }).value)
}

function fieldName (key: AnyNode, isComputed: boolean): string | undefined {
  return key.type === 'Literal' ? String(key.value) : isComputed ? undefined : (key as Identifier).name
}

function keyOf (node: AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name
  const { object, property, computed } = node as MemberExpression
  // A computed field may be the body.
  return node.type === 'MemberExpression' && keyOf(object) === 'it' ? `it.${fieldName(property, computed) ?? 'body'}` : undefined
}

/** Whether `const { … } = it` may take this field. */
function takes (pattern: AnyNode, key: string): boolean {
  return key.startsWith('it.') && pattern.type === 'ObjectPattern' && pattern.properties.some((property) => {
    return property.type === 'RestElement' || key === `it.${fieldName(property.key, property.computed) ?? 'body'}`
  })
}

function namedFunction (node: AnyNode): Array<[string, FunctionNode]> {
  if (node.type === 'FunctionDeclaration' && node.id) return [[node.id.name, node]]
  return node.type === 'VariableDeclarator' && node.init && isFunction(node.init) ? [[keyOf(node.id) ?? '', node.init as FunctionNode]] : []
}

/** The ways in which `node` passes a value on to names. */
function flowsOf (node: AnyNode, functions: ReadonlyMap<string, FunctionNode>): Flow[] {
  switch (node.type) {
    case 'VariableDeclarator': return node.init ? [[node.id, node.init]] : []
    case 'AssignmentExpression': case 'AssignmentPattern': case 'ForOfStatement': return [[node.left, node.right]]
    case 'FunctionDeclaration': return node.id ? [[node.id, node.body]] : []
    case 'CallExpression': {
      const parametersOf = (callee: AnyNode): AnyNode[] => (isFunction(callee) ? callee as FunctionNode : functions.get(keyOf(callee) ?? ''))?.params ?? []
      const values = node.arguments.filter((argument) => !isFunction(argument))
      if (node.callee.type !== 'MemberExpression') return parametersOf(node.callee).flatMap((parameter) => values.map((value): Flow => [parameter, value]))
      // A method may keep its arguments, as `push` does, or hand its object's parts to a callback.
      const { object } = node.callee
      return [...values.map((value): Flow => [object, value]), ...node.arguments.flatMap(parametersOf).map((parameter): Flow => [parameter, object])]
    }
    default: return []
  }
}
