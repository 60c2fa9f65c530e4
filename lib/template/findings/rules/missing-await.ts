// A promise that the render does not wait for: `sleep(50)`.
import type { AnyNode, CallExpression } from 'acorn'
import { isFunction, methodOf, nodesOf } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import { ownFunctionOf } from '../../analysis/effects.js'
import type { Rule } from '../rule.js'

const ASYNC_HELPERS = ['sleep', 'includeAsync', 'captureAsync', 'blockAsync']

export const missingAwait: Rule = {
  name: 'missing-await',
  severity: 'warning',
  find: (code) => code.nodes('CallExpression').flatMap((call) => {
    const parent = code.parentOf(call)
    if (parent?.type !== 'ExpressionStatement' && code.program.writeOf(parent) === undefined) return []
    const message = problemOf(call, code)
    return message === undefined ? [] : code.remark(call, message)
  })
}

function problemOf (call: CallExpression, code: Code): string | undefined {
  const isLateOutput = (node: AnyNode | undefined): boolean => {
    const isAsync = node !== undefined && isFunction(node) && node.async
    return isAsync && nodesOf(node).some((inner) => code.program.writeOf(inner))
  }
  if (methodOf(call) === 'forEach' && isLateOutput(call.arguments[0])) {
    return '"forEach" does not wait for an async function, so its output is lost. Write a for…of loop'
  }
  // Another function may be started on purpose, such as one that sends a webhook later.
  const needsAwait = ASYNC_HELPERS.includes(code.builtIn(call.callee) ?? '') || isLateOutput(ownFunctionOf(call, code))
  return needsAwait ? `nothing waits for "${code.program.sourceOf(call.callee)}". Put await before it` : undefined
}
