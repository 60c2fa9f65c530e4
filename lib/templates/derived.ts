// An include, a block, a capture or a layout's body is a plain string. Once code has edited it, nothing
// at run time tells it from markup that the author trusts, so such strings are followed here, by name.
import type { AnyNode, Identifier } from 'acorn'
import { nodesOf, type Program } from './program.js'
import { isFunction } from './usage.js'

const GIVES_FRAGMENT = ['include', 'includeAsync', 'block', 'blockAsync', 'capture', 'captureAsync']

/** Gives a test of whether an expression may be made from a fragment. */
export function fragmentTest (program: Program): (expression: AnyNode) => boolean {
  const derived = new Set(GIVES_FRAGMENT)
  const isDerived = (root: AnyNode): boolean => nodesOf(root).some((node) => isBody(node) || (node.type === 'Identifier' && derived.has(node.name)))

  const flows = program.nodes.filter((node) => node.type !== 'AssignmentExpression' || program.writeOf(node) === undefined).flatMap(flowsOf)
  for (let size = 0; size !== derived.size;) {
    size = derived.size
    for (const [target, source] of flows) {
      if (!isDerived(source)) continue
      for (const node of nodesOf(target)) if (node.type === 'Identifier' && node.name !== 'it') derived.add(node.name)
    }
  }
  return isDerived
}

/** The ways in which `node` passes a value on to names. */
function flowsOf (node: AnyNode): Array<[target: AnyNode, source: AnyNode]> {
  switch (node.type) {
    case 'VariableDeclarator': return node.init ? [[node.id, node.init]] : []
    case 'AssignmentExpression': case 'ForOfStatement': return [[node.left, node.right]]
    case 'FunctionDeclaration': return node.id ? [[node.id, node.body]] : []
    case 'CallExpression': {
      if (node.callee.type !== 'MemberExpression') return []
      const { object, property } = node.callee
      if ((property as Identifier).name === 'push') return node.arguments.map((argument) => [object, argument])
      return node.arguments.flatMap((argument) => isFunction(argument) && 'params' in argument ? argument.params : []).map((parameter) => [parameter, object])
    }
    default: return []
  }
}

function isBody (node: AnyNode): boolean {
  return node.type === 'MemberExpression' && (node.object as Identifier).name === 'it' && (node.property as Identifier).name === 'body'
}
