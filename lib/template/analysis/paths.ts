// Which value an expression names, where constants and fields tell.
import type { AnyNode } from 'acorn'
import { fieldOf } from '../parse/ast.js'
import type { Analysis } from './analysis.js'

/** In a path, a field whose name is computed. */
export const ANY_FIELD = '*'
/** Constants can be set to each other in a circle. */
const MAX_STEPS = 10

/** What a constant was set to, or else `node` itself. */
export function resolve (node: AnyNode, analysis: Analysis): AnyNode {
  let value = node
  for (let count = 0; count < MAX_STEPS; count++) {
    const variable = analysis.variableOf(value)
    if (variable?.isConstant !== true || variable.value === undefined) break
    value = variable.value
  }
  return value.type === 'ChainExpression' ? value.expression : value
}

/** A known name with the fields below it. After `const push = request.json`, `push.ref` is `request.json.ref`. */
export function pathOf (node: AnyNode, analysis: Analysis): string | undefined {
  let fields = ''
  let value = resolve(node, analysis)
  for (let count = 0; value.type === 'MemberExpression' && count < MAX_STEPS; count++) {
    fields = `.${fieldOf(value) ?? ANY_FIELD}${fields}`
    value = resolve(value.object, analysis)
  }
  const root = analysis.knownName(value)
  return root === undefined ? undefined : root + fields
}

/** The reads of a field from the value at `path`, such as `request.params`. */
export function readsFrom (path: string, analysis: Analysis): Analysis['fieldReads'] {
  const [root] = path.split('.')
  if (!analysis.bindings.free.has(root)) return []
  return analysis.fieldReads.filter(({ owner }) => pathOf(owner, analysis) === path)
}
