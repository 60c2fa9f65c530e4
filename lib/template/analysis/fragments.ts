// Where a template marks its fragments, and where it chooses one.
import type { AnyNode, CallExpression } from 'acorn'
import { literalText, methodOf, receiverOf } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { callsTaking } from './calls.js'
import { pathOf } from './paths.js'

export interface FragmentCall {
  node: CallExpression
  /** If it is written as a literal. */
  name: string | undefined
}

export function markedFragments (analysis: Analysis): FragmentCall[] {
  return callsTaking('fragment name', analysis).map(({ node, argument }) => ({ node, name: literalText(argument) }))
}

/** The calls of `response.fragment`, also at the end of a chain. */
export function chosenFragments (analysis: Analysis): FragmentCall[] {
  function isResponse (node: AnyNode | undefined): boolean {
    return node !== undefined && (pathOf(node, analysis) === 'response' || isResponse(receiverOf(node)))
  }
  if (analysis.uses('response').length === 0) return []
  return analysis.nodes('CallExpression')
    .filter((call) => methodOf(call) === 'fragment' && isResponse(receiverOf(call)))
    .map((node) => ({ node, name: literalText(node.arguments[0]) }))
}
