// One step backwards along the flow of data: the expressions from which a value is made.
import type { AnyNode, CallExpression } from 'acorn'
import { fieldOf, isFunction, nodesOf, receiverOf, type FunctionNode } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { argumentFor, hasSpread, knownCallOf, listIteratedBy } from './calls.js'
import type { Facts } from './facts.js'
import { ANY_FIELD } from './paths.js'

/** In a path, an item of a list, or whatever a call has picked out of a value. */
export const ITEM = '[]'

/** How sure it is that a value takes a step. */
export const CERTAIN = 0
/** It goes into a call that nothing declares, or into one of the template's own functions. */
export const THROUGH_CALL = 1
/** It is stored in an object, or a function may be called back with it. */
export const CONCEIVABLE = 2

const LOGICAL_ASSIGNMENTS = ['??=', '||=', '&&=']

export interface Input {
  node: AnyNode
  doubt?: number
  /** The value is this field of `node`, or one below that. */
  fields?: readonly string[]
  /** The value is an object or a list that has `node` under this key. */
  key?: string
  /** The value is a new one of this type. */
  becomes?: Facts['gives'] | 'unknown'
  /** The value is the result of calling `node`, which is one of the template's own functions. */
  entersCall?: boolean
  /** The value is a parameter, and one of the function's calls passes `node` for it. */
  isArgument?: boolean
}

/** For a name, see `assignmentsTo` and `storesOf`. */
export function inputsOf (node: AnyNode, analysis: Analysis): Input[] {
  const same = (...parts: AnyNode[]): Input[] => parts.map((part) => ({ node: part }))
  const text = (...parts: AnyNode[]): Input[] => parts.map((part) => ({ node: part, becomes: 'text' }))

  switch (node.type) {
    case 'Literal': case 'Identifier': return []
    case 'ChainExpression': return same(node.expression)
    case 'AwaitExpression': return same(node.argument)
    case 'SequenceExpression': return same(...node.expressions.slice(-1))
    case 'ConditionalExpression': return same(node.consequent, node.alternate)
    case 'LogicalExpression': return node.operator === '&&' ? same(node.right) : same(node.left, node.right)
    case 'AssignmentExpression':
      if (node.operator === '=') return same(node.right)
      return LOGICAL_ASSIGNMENTS.includes(node.operator) ? same(node.left, node.right) : text(node.left, node.right)
    case 'BinaryExpression': return text(node.left, node.right)
    case 'TemplateLiteral': return text(...node.expressions)
    case 'MemberExpression': return [{ node: node.object, fields: [fieldOf(node) ?? ANY_FIELD] }]
    case 'SpreadElement': return [{ node: node.argument, fields: [ITEM] }]
    case 'ArrayExpression': return node.elements.flatMap((item) => item ? { node: item, key: ANY_FIELD } : [])
    case 'ObjectExpression':
      return node.properties.flatMap((property) => {
        if (property.type === 'SpreadElement') return { node: property.argument }
        const key = fieldOf(property)
        const value = { node: property.value, key: key ?? ANY_FIELD }
        return key === undefined ? [value, ...unknown([property.key])] : value
      })
    case 'CallExpression': return inputsOfCall(node, analysis)
    default: return isFunction(node) ? resultsOf(node, analysis) : unknown(nodesOf(node).filter(mayHoldValue))
  }
}

/** For a built-in that is called for each item of a list, as in `names.map(upper)`. */
export function inputsOfCallback (node: AnyNode, analysis: Analysis): Input[] {
  const builtIn = analysis.builtInOf(node)
  const list = builtIn?.from.includes(builtIn.parameters[0]) ? listIteratedBy(node, analysis) : undefined
  return list === undefined ? [] : [passedThrough(builtIn as Facts, list)]
}

function inputsOfCall (node: CallExpression, analysis: Analysis): Input[] {
  const call = hasSpread(node) ? undefined : knownCallOf(node, analysis)
  const receiver = receiverOf(node)
  // `it.render(a)` is made from `it.render`, and `a.trim()` from `a`.
  const isOwnMethod = receiver === undefined || analysis.knownName(receiver) === 'it'
  const all = [isOwnMethod ? node.callee : receiver, ...node.arguments]
  if (call === undefined) {
    const [callee, ...args] = unknown(all)
    return [{ ...callee, entersCall: analysis.ownFunctionOf(node.callee) !== undefined }, ...args]
  }

  const declared = call.callee.from.flatMap((parameter) => argumentFor(parameter, call) ?? [])
  const inputs = declared.map((argument) => passedThrough(call.callee, argument))
  // The facts about JavaScript's functions name only the usual arguments.
  const isComplete = call.callee.kind === 'built-in'
  return isComplete ? inputs : [...inputs, ...unknown(all.filter((argument) => !declared.includes(argument)))]
}

function passedThrough ({ gives }: Facts, node: AnyNode): Input {
  if (gives === 'argument') return { node }
  return gives === 'part' || gives === 'list' ? { node, fields: [ITEM], becomes: gives } : { node, becomes: gives }
}

/** A function stands for what it gives, and for what it writes. */
function resultsOf (node: FunctionNode, analysis: Analysis): Input[] {
  const results = nodesOf(node.body).flatMap((inner): AnyNode | [] => {
    if (inner.type === 'ReturnStatement' || inner.type === 'YieldExpression') return inner.argument ?? []
    return analysis.program.writeOf(inner) === undefined ? [] : inner
  })
  return node.expression ? [{ node: node.body, key: ANY_FIELD }, ...unknown(results)] : unknown(results)
}

function unknown (nodes: readonly AnyNode[]): Input[] {
  return nodes.map((node) => ({ node, doubt: THROUGH_CALL, becomes: 'unknown' }))
}

function mayHoldValue ({ type }: AnyNode): boolean {
  return type === 'Identifier' || type === 'MemberExpression' || type === 'CallExpression'
}
