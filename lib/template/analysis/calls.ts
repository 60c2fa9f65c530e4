// The calls of functions whose facts are declared, and their arguments by name and by role.
import type { AnyNode, CallExpression } from 'acorn'
import { awaitedBy, receiverOf } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import type { Declaration, Role } from './facts.js'

export interface KnownCall {
  node: CallExpression
  callee: Declaration
}

/** Inner ones first. */
export function knownCalls (analysis: Analysis): readonly KnownCall[] {
  return analysis.once(findKnownCalls)
}

function findKnownCalls (analysis: Analysis): KnownCall[] {
  return analysis.nodes('CallExpression').flatMap((node) => knownCallOf(node, analysis) ?? [])
}

/** It looks through an `await`. */
export function knownCallOf (node: AnyNode | undefined, analysis: Analysis): KnownCall | undefined {
  const callee = analysis.calleeOf(node)
  return callee && { node: awaitedBy(node as AnyNode) as CallExpression, callee }
}

/** The calls of one built-in, or of a method such as `response.header`. */
export function callsOf (name: string, analysis: Analysis): CallExpression[] {
  const calls = knownCalls(analysis).filter(({ callee }) => callee.name === name && callee.kind !== 'method')
  return calls.map(({ node }) => node)
}

/** The calls that have an argument in this role, each with that argument. */
export function callsTaking (role: Role, analysis: Analysis): Array<KnownCall & { argument: AnyNode }> {
  return knownCalls(analysis).flatMap((call) => {
    const argument = argumentAs(role, call)
    return argument === undefined ? [] : { ...call, argument }
  })
}

/** The role of `node`, if it is an argument of a known call. */
export function roleOf (node: AnyNode, analysis: Analysis): Role | undefined {
  const call = knownCallOf(analysis.parentOf(node), analysis)
  return call?.callee.roles?.[call.callee.parameters[(call.node.arguments as AnyNode[]).indexOf(node)]]
}

export function hasRole (callee: Declaration | undefined, role: Role): boolean {
  return parameterAs(role, callee) !== undefined
}

export function argumentAs (role: Role, call: KnownCall | undefined): AnyNode | undefined {
  const parameter = parameterAs(role, call?.callee)
  return parameter === undefined ? undefined : argumentFor(parameter, call as KnownCall)
}

export function argumentFor (parameter: string, { node, callee }: KnownCall): AnyNode | undefined {
  return parameter === 'this' ? receiverOf(node) : node.arguments[callee.parameters.indexOf(parameter)]
}

/** After a spread, nothing tells which argument is which. */
export function hasSpread ({ arguments: args }: CallExpression): boolean {
  return args.some(({ type }) => type === 'SpreadElement')
}

/** The function that the call runs for each item of a list, and that list. */
export function iterationOf (call: KnownCall | undefined): { callback: AnyNode, list: AnyNode } | undefined {
  const callback = argumentAs('callback', call) ?? argumentAs('predicate', call)
  if (call === undefined || callback === undefined) return undefined
  const list = call.callee.kind === 'method' ? receiverOf(call.node) as AnyNode : call.node.arguments[0]
  return { callback, list }
}

/** The list, if `node` is the function that is run for each of its items. */
export function listIteratedBy (node: AnyNode, analysis: Analysis): AnyNode | undefined {
  const iteration = iterationOf(knownCallOf(analysis.parentOf(node), analysis))
  return iteration?.callback === node ? iteration.list : undefined
}

function parameterAs (role: Role, callee: Declaration | undefined): string | undefined {
  const roles = callee?.roles
  return roles && callee.parameters.find((parameter) => roles[parameter] === role)
}
