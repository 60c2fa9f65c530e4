// Under `strict`, printing `undefined` or `NaN` is an error. This finds the expressions of a tag that are printed.
import type { AnyNode } from 'acorn'
import { calleeOf, nodesOf } from './program.js'
import { isFunction } from './usage.js'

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
    case 'ConditionalExpression':
      return mayBeMissing(node.test) ? [] : [node.consequent, node.alternate].filter((branch) => !isUndefined(branch)).flatMap(inner)
  }
  const mapped = mappedBy(node)
  if (mapped !== undefined) return inner(mapped)
  return mayBeMissing(node) || SILENT.includes(calleeOf(node) ?? '') || calleeOf(node) === 'tern' ? [] : [{ start: node.start, end: node.end, prefix }]
}

/** The item in `list.map((item) => …)`. */
function mappedBy (node: AnyNode): AnyNode | undefined {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined
  const [{ property }, [callback]] = [node.callee, node.arguments]
  const isMap = property.type === 'Identifier' && property.name === 'map'
  return isMap && callback?.type === 'ArrowFunctionExpression' && callback.body.type !== 'BlockStatement' ? callback.body : undefined
}

function isUndefined (node: AnyNode): boolean {
  return node.type === 'Identifier' && node.name === 'undefined'
}

function mayBeMissing (node: AnyNode): boolean {
  return nodesOf(node).some((inner) => inner.type === 'ChainExpression' || (inner.type === 'LogicalExpression' && inner.operator === '??'))
}
