// What a node of the AST tells by itself, whatever its names refer to.
import type { AnyNode } from 'acorn'
import { full } from 'acorn-walk'

export type NodeOf<Type> = Extract<AnyNode, { type: Type }>
export type FunctionNode = NodeOf<'FunctionDeclaration' | 'FunctionExpression' | 'ArrowFunctionExpression'>

export const EQUALITY = ['===', '!==', '==', '!=']
export const ORDERING = ['<', '>', '<=', '>=']

/** Every node under `root`, inner ones first. */
export function nodesOf (root: AnyNode): AnyNode[] {
  const nodes: AnyNode[] = []
  full(root, (node) => { nodes.push(node) })
  return nodes
}

export function isFunction (node: AnyNode): node is FunctionNode {
  const { type } = node
  return type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ArrowFunctionExpression'
}

export function isWithin (node: Pick<AnyNode, 'start' | 'end'>, outer: AnyNode): boolean {
  return node.start >= outer.start && node.end <= outer.end
}

/** What `node` awaits, or else `node` itself. */
export function awaitedBy (node: AnyNode): AnyNode {
  return node.type === 'AwaitExpression' ? node.argument : node
}

/** The name of the method that `node` calls. */
export function methodOf (node: AnyNode | undefined): string | undefined {
  return node?.type === 'CallExpression' ? fieldOf(node.callee) : undefined
}

/** The `a` of `a.b()`. */
export function receiverOf (call: AnyNode | undefined): AnyNode | undefined {
  return call?.type === 'CallExpression' && call.callee.type === 'MemberExpression' ? call.callee.object : undefined
}

/** The `b` of `a.b`, of `a['b']`, and of the property in `{ b: 1 }`. */
export function fieldOf (node: AnyNode | undefined): string | undefined {
  if (node?.type !== 'MemberExpression' && node?.type !== 'Property') return undefined
  const key = node.type === 'Property' ? node.key : node.property
  return !node.computed && key.type === 'Identifier' ? key.name : literalText(key)
}

/** The keys of an object literal, if all of them are known. */
export function literalKeys (node: AnyNode): string[] | undefined {
  if (node.type !== 'ObjectExpression') return undefined
  const keys = node.properties.map(fieldOf)
  return keys.every((key) => key !== undefined) ? keys : undefined
}

/** The text of a string literal, or of a template literal with nothing in it. */
export function literalText (node: AnyNode | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0].value.cooked ?? undefined
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined
}
