// All that can get into a variable: by a declaration, an assignment, a loop, a call or a change of its content.
import type { AnyNode, CallExpression } from 'acorn'
import { fieldOf, isFunction, receiverOf, type FunctionNode } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import type { Binding } from './bindings.js'
import { argumentFor, hasSpread, knownCallOf, listIteratedBy } from './calls.js'
import { CONCEIVABLE, ITEM, THROUGH_CALL, type Input } from './data-flow.js'
import { ANY_FIELD } from './paths.js'

export function inputsOfBinding (binding: Binding, analysis: Analysis): Input[] {
  return [...assignmentsTo(binding, analysis), ...binding.reads.flatMap((read) => storedIn(read, analysis))]
}

export function assignmentsTo ({ writes }: Binding, analysis: Analysis): Input[] {
  return writes.flatMap((name) => assignedTo(name, [], analysis))
}

/** What `target` is set to. `fields` lead from there to the name in the pattern that is asked about. */
function assignedTo (target: AnyNode, fields: readonly string[], analysis: Analysis): Input[] {
  const parent = analysis.parentOf(target)
  const fromParent = (...outer: string[]): Input[] => assignedTo(parent as AnyNode, [...outer, ...fields], analysis)

  switch (parent?.type) {
    case 'ObjectPattern': {
      const property = parent.properties.find((each) => each.type === 'Property' && each.value === target)
      return property === undefined ? fromParent() : fromParent(fieldOf(property) ?? ANY_FIELD)
    }
    case 'ArrayPattern': return fromParent(ANY_FIELD)
    case 'RestElement': return fromParent(ITEM)
    case 'AssignmentPattern': return [{ node: parent.right, fields }, ...fromParent()]
    case 'VariableDeclaration': return fromParent()
    case 'VariableDeclarator': return parent.init ? [{ node: parent.init, fields }] : fromParent()
    case 'AssignmentExpression': return [{ node: parent.operator === '=' ? parent.right : parent, fields }]
    case 'ForOfStatement': return [{ node: parent.right, fields: [ITEM, ...fields] }]
    case 'ForInStatement': return [{ node: parent.right, becomes: 'data' }]
    case 'ClassDeclaration': return [{ node: parent.body }]
    default:
      if (parent === undefined || !isFunction(parent)) return []
      return parent.id === target ? [{ node: parent }] : passedTo(parent, target, fields, analysis)
  }
}

function passedTo (owner: FunctionNode, parameter: AnyNode, fields: readonly string[], analysis: Analysis): Input[] {
  const position = (owner.params as AnyNode[]).indexOf(parameter)
  const declarator = analysis.parentOf(owner)
  const name = declarator?.type === 'VariableDeclarator' ? declarator.id : owner.id
  const uses = [owner, ...name ? analysis.variableOf(name)?.reads ?? [] : []]

  return uses.flatMap((use): Input[] => {
    const call = analysis.parentOf(use)
    if (call?.type !== 'CallExpression') return []
    if (call.callee === use) {
      const isExact = parameter.type !== 'RestElement' && !hasSpread(call)
      const args = isExact ? call.arguments.slice(position, position + 1) : call.arguments
      return args.map((node) => ({ node, doubt: THROUGH_CALL, ...isExact ? { fields } : { becomes: 'unknown' } }))
    }

    const list = position === 0 ? listIteratedBy(use, analysis) : undefined
    if (list === undefined) return calledBackWith(call, use, position === 0 ? THROUGH_CALL : CONCEIVABLE)
    // A function with a name may have other callers.
    return [{ node: list, fields: [ITEM, ...fields], ...use !== owner && { doubt: THROUGH_CALL } }]
  })
}

/** Whatever else the call has, it may pass to the function. */
function calledBackWith (call: CallExpression, callback: AnyNode, doubt: number): Input[] {
  const others = call.arguments.filter((argument) => argument !== callback && !isFunction(argument))
  const receiver = receiverOf(call)
  return [
    ...others.map((node): Input => ({ node, doubt: CONCEIVABLE, becomes: 'unknown' })),
    ...receiver === undefined ? [] : [{ node: receiver, doubt, becomes: 'unknown' } as const]
  ]
}

/** Whether this use of a variable surely changes what it holds, as `list.push(x)` and `groups[key].size = 1` do. */
export function isChangedAt (read: AnyNode, analysis: Analysis): boolean {
  const { node } = fieldsBelow(read, analysis)
  return (node !== read && analysis.isWritten(node)) || mutationOf(node, analysis) !== undefined
}

/** What may be put into the object at this use. */
function storedIn (read: AnyNode, analysis: Analysis): Input[] {
  const { node, key = ANY_FIELD } = fieldsBelow(read, analysis)
  const isAssigned = node !== read && analysis.isWritten(node)
  const stored = isAssigned ? assignedTo(node, [], analysis).map((input) => input.node) : keptBy(node, analysis)
  return stored.map((value) => ({ node: value, key, doubt: CONCEIVABLE, becomes: 'unknown' }))
}

/** From the `a` of `a.b.c.push(x)`, it gives the node `a.b.c` and the key `b`. */
function fieldsBelow (read: AnyNode, analysis: Analysis): { node: AnyNode, key?: string } {
  const parent = analysis.userOf(read)
  const isField = parent?.type === 'MemberExpression' && parent.object === read && !analysis.callOf(parent)
  return isField ? { node: fieldsBelow(parent, analysis).node, key: fieldOf(parent) } : { node: read }
}

/** The arguments that a call may put into the object `node`. */
function keptBy (node: AnyNode, analysis: Analysis): AnyNode[] {
  const call = methodCallOn(node, analysis)
  const isUnknown = call !== undefined && analysis.calleeOf(call) === undefined
  if (!isUnknown) return mutationOf(node, analysis)?.arguments ?? []
  return analysis.bindings.of(node)?.kind === 'render' ? [] : call.arguments.filter((value) => !isFunction(value))
}

/** The call, if one is declared to change `node`. */
function mutationOf (node: AnyNode, analysis: Analysis): CallExpression | undefined {
  const call = knownCallOf(methodCallOn(node, analysis) ?? analysis.userOf(node), analysis)
  if (call?.callee.effect !== 'mutation') return undefined
  return argumentFor(call.callee.from[0], call) === node ? call.node : undefined
}

function methodCallOn (node: AnyNode, analysis: Analysis): CallExpression | undefined {
  const parent = analysis.userOf(node)
  return parent?.type === 'MemberExpression' && parent.object === node ? analysis.callOf(parent) : undefined
}
