// A promise that the render does not wait for: `sleep(50)`.
import type { AnyNode, CallExpression } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { writesOutput } from '../../analysis/effects.js'
import { isFunction, methodOf } from '../../parse/ast.js'
import { findingAt } from '../finding.js'
import type { Rule } from '../rule.js'

export const missingAwait: Rule = {
  name: 'missing-await',
  severity: 'warning',
  find: (analysis) => analysis.nodes('CallExpression').flatMap((call) => {
    const parent = analysis.parentOf(call)
    if (parent?.type !== 'ExpressionStatement' && analysis.program.writeOf(parent) === undefined) return []
    const message = problemOf(call, analysis)
    return message === undefined ? [] : findingAt(call, message, analysis)
  })
}

function problemOf (call: CallExpression, analysis: Analysis): string | undefined {
  const isLateOutput = (node: AnyNode | undefined): boolean => {
    const isAsync = node !== undefined && isFunction(node) && node.async
    return isAsync && writesOutput(node, analysis)
  }
  if (methodOf(call) === 'forEach' && isLateOutput(call.arguments[0])) {
    return '"forEach" does not wait for an async function, so its output is lost. Write a for…of loop'
  }
  // Another function may be started on purpose, such as one that sends a webhook later.
  const needsAwait = analysis.calleeOf(call)?.isAsync === true || isLateOutput(analysis.ownFunctionOf(call.callee))
  return needsAwait ? `nothing waits for "${analysis.program.codeOf(call.callee)}". Put await before it` : undefined
}
