// Questions about a node of a template's syntax tree.
import type { AnyNode } from 'acorn'
import { full } from 'acorn-walk'

export type NodeOf<Type> = Extract<AnyNode, { type: Type }>
export type FunctionNode = NodeOf<'FunctionDeclaration' | 'FunctionExpression' | 'ArrowFunctionExpression'>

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

export function isUndefined (node: AnyNode): boolean {
  if (node.type === 'Identifier') return node.name === 'undefined'
  return node.type === 'UnaryExpression' && node.operator === 'void'
}

/** The name of the function that `node` calls, looking through an `await`. */
export function calleeOf (node: AnyNode | undefined): string | undefined {
  const call = node?.type === 'AwaitExpression' ? node.argument : node
  return call?.type === 'CallExpression' && call.callee.type === 'Identifier' ? call.callee.name : undefined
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

/** Every text that `node` can give, if it chooses between literals. */
export function choicesOf (node: AnyNode): string[] | undefined {
  const [yes, no] = branchesOf(node).map(textsOf)
  return yes && no && [...yes, ...no]
}

function branchesOf (node: AnyNode): AnyNode[] {
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate]
  return node.type === 'CallExpression' && calleeOf(node) === 'tern' ? node.arguments.slice(1) : []
}

function textsOf (branch: AnyNode): string[] | undefined {
  if (branch.type === 'Literal') return 'regex' in branch ? undefined : [String(branch.value ?? '')]
  if (branch.type === 'Identifier' && branch.name === 'undefined') return ['']
  const text = literalText(branch)
  return text === undefined ? choicesOf(branch) : [text]
}

/** `i > 0 ? ',' : ''` is punctuation, also where a value would be quoted. */
export function isSeparator (node: AnyNode): boolean {
  const choices = choicesOf(node)
  return choices !== undefined && choices.includes('') && /^\s*,\s*$/.test(choices.join(''))
}
