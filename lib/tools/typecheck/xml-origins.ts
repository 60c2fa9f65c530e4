// Follows an expression back to the XML document that it is a node of.
import type { AnyNode } from 'acorn'
import { fieldOf, isFunction, methodOf, receiverOf } from '../../template/parse/ast.js'
import type { Code } from '../../template/analysis/analysis.js'

export type Origin = 'request' | 'other' | undefined

/** Helpers whose result is made of nodes from their first argument. */
const SELECTING_HELPERS = new Set<string | undefined>(['xmlElements', 'xpathAll', 'required', 'defaultTo'])
const SELECTING_METHODS = new Set<string | undefined>([
  'at', 'filter', 'find', 'findLast', 'flat', 'reverse', 'slice', 'sort', 'toReversed', 'toSorted'
])
/** Their callbacks get an item first. */
const VISITING_METHODS = new Set<string | undefined>([
  'every', 'filter', 'find', 'findIndex', 'findLast', 'flatMap', 'forEach', 'map', 'some'
])

/** A list of nodes counts as a node. It gives `undefined` where it cannot tell. */
export function originOf (code: Code, node: AnyNode, seen = new Set<AnyNode>()): Origin {
  if (code.pathOf(node) === 'request.xml') return 'request'
  if (isOtherDocument(code, node)) return 'other'
  const source = sourceOf(code, node)
  return source === undefined || seen.has(source) ? undefined : originOf(code, source, seen.add(source))
}

export function isOtherDocument (code: Code, node: AnyNode): boolean {
  if (node.type === 'CallExpression') return code.builtIn(node.callee) === 'parseXml'
  if (node.type !== 'MemberExpression') return false
  return code.freeName(node.object) === 'it' || (fieldOf(node) === 'xml' && code.freeName(node.object) !== 'request')
}

/** The expression that `node` takes its nodes from. */
function sourceOf (code: Code, node: AnyNode): AnyNode | undefined {
  switch (node.type) {
    case 'ChainExpression': return node.expression
    case 'MemberExpression': return fieldOf(node) === 'length' ? undefined : node.object
    case 'LogicalExpression': return node.operator === '&&' ? node.right : node.left
    case 'ArrayExpression': return node.elements.length === 1 ? node.elements[0] ?? undefined : undefined
    case 'Identifier': return sourceOfVariable(code, node)
    case 'CallExpression':
      if (SELECTING_HELPERS.has(code.builtIn(node.callee))) return node.arguments[0]
      return SELECTING_METHODS.has(methodOf(node)) ? receiverOf(node) : undefined
    default: return undefined
  }
}

function sourceOfVariable (code: Code, node: AnyNode): AnyNode | undefined {
  const variable = code.variableOf(node)
  if (variable === undefined || variable.defs.length !== 1) return undefined
  const writes = variable.references.filter((reference) => reference.isWrite())
  const declaration = variable.defs[0].node as AnyNode

  if (declaration.type === 'VariableDeclarator') {
    const loop = code.parentOf(code.parentOf(declaration) as AnyNode)
    const isKey = loop?.type === 'ForInStatement' && !declaration.init
    return writes.length === 1 && !isKey ? writes[0].writeExpr as AnyNode : undefined
  }
  const call = code.parentOf(declaration)
  const isItem = isFunction(declaration) && declaration.params[0] === variable.defs[0].name as AnyNode
  return isItem && writes.length === 0 && VISITING_METHODS.has(methodOf(call)) ? receiverOf(call) : undefined
}
