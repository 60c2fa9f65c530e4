// Under `strict`, printing `undefined` or `NaN` is an error. This finds the expressions of a tag that are printed.
import type { AnyNode } from 'acorn'
import { calleeOf, isFunction, nodesOf } from './syntax.js'

interface Printed {
  start: number
  end: number
  /** For `{ name }`, which needs its key written out before the check. */
  prefix: string
}

/** These give nothing, and Eta's users write them in any kind of tag. */
const SILENT = ['layout', 'output']

/** An object written in the tag prints its fields, so each is checked. Otherwise a misspelt one would vanish from the JSON. */
export function mustBePresent (node: AnyNode, prefix = ''): Printed[] {
  const inner = (child: AnyNode | null | undefined): Printed[] => child ? mustBePresent(child) : []
  switch (node.type) {
    case 'Literal': case 'SpreadElement': return []
    case 'ObjectExpression':
      return node.properties.flatMap((property) => {
        if (property.type !== 'Property' || isFunction(property.value) || isUndefined(property.value)) return []
        return mustBePresent(property.value, property.shorthand && property.key.type === 'Identifier' ? `${property.key.name}: ` : '')
      })
    case 'ArrayExpression': return node.elements.flatMap(inner)
    case 'TemplateLiteral': return node.expressions.flatMap(inner)
    case 'BinaryExpression':
      // Joined to text, a missing value would print as the word.
      if (joinsText(node)) return [node.left, node.right].flatMap(inner)
      break
    case 'ConditionalExpression':
      return mayBeMissing(node.test) ? [] : [node.consequent, node.alternate].filter((branch) => !isUndefined(branch)).flatMap(inner)
  }
  const mapped = mappedBy(node)
  if (mapped !== undefined) return inner(mapped)
  return mayBeMissing(node) || SILENT.includes(calleeOf(node) ?? '') || calleeOf(node) === 'tern' || methodOf(node) === 'forEach' ? [] : [{ start: node.start, end: node.end, prefix }]
}

/** The item in `list.map((item) => …)`. */
function mappedBy (node: AnyNode): AnyNode | undefined {
  const callback = node.type === 'CallExpression' && methodOf(node) === 'map' ? node.arguments[0] : undefined
  return callback?.type === 'ArrowFunctionExpression' && callback.body.type !== 'BlockStatement' ? callback.body : undefined
}

function methodOf (node: AnyNode): string | undefined {
  const callee = node.type === 'CallExpression' ? node.callee : undefined
  return callee?.type === 'MemberExpression' && callee.property.type === 'Identifier' ? callee.property.name : undefined
}

function joinsText (node: AnyNode): boolean {
  if (node.type === 'BinaryExpression') return node.operator === '+' && (joinsText(node.left) || joinsText(node.right))
  return node.type === 'TemplateLiteral' || (node.type === 'Literal' && typeof node.value === 'string')
}

function isUndefined (node: AnyNode): boolean {
  return (node.type === 'Identifier' && node.name === 'undefined') || (node.type === 'UnaryExpression' && node.operator === 'void')
}

function mayBeMissing (node: AnyNode): boolean {
  return nodesOf(node).some((inner) => inner.type === 'ChainExpression' || (inner.type === 'LogicalExpression' && inner.operator === '??'))
}
