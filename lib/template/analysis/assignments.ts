// All that can get into a variable: by a declaration, an assignment, a loop or a call.
import type { AnyNode, CallExpression } from 'acorn'
import { fieldOf, isFunction, receiverOf, type FunctionNode } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import type { Binding } from './bindings.js'
import { hasSpread, listIteratedBy } from './calls.js'
import { CONCEIVABLE, ITEM, THROUGH_CALL, type Input } from './data-flow.js'
import { ANY_FIELD } from './paths.js'

export function assignmentsTo ({ writes }: Binding, analysis: Analysis): Input[] {
  return writes.flatMap((name) => assignedTo(name, [], analysis))
}

/** What `target` is set to. `fields` lead from there to the name in the pattern that is asked about. */
export function assignedTo (target: AnyNode, fields: readonly string[], analysis: Analysis): Input[] {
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
      const argument = call.arguments.at(position)
      if (isExact) return argument ? [{ node: argument, fields, doubt: THROUGH_CALL, isArgument: true }] : []
      return call.arguments.map((node) => {
        const doubt = node === argument ? THROUGH_CALL : CONCEIVABLE
        return { node, doubt, becomes: 'unknown', isArgument: true }
      })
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
