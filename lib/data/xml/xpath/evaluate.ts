import type { DomNode } from '../dom.js'
import { withPrefixes, type XPathBindings } from './bindings.js'
import { compileXPath } from './compile.js'
import { runDownward } from './downward.js'
import { runGeneral } from './general.js'

export interface Evaluation {
  bindings: XPathBindings
  firstOnly: boolean
  /** `limits.xpathSteps`. A downward query takes linear time, and needs no such limit. */
  baseSteps: number
}

/** Gives nodes and values. */
export function evaluate (expression: string, context: DomNode, evaluation: Evaluation): unknown[] {
  const { firstOnly, baseSteps } = evaluation
  const query = compileXPath(expression, firstOnly)
  const bindings = withPrefixes(evaluation.bindings, query.prefixes, context)
  const matches = query.downward && runDownward(query.downward, context, bindings, firstOnly)
  return matches ?? runGeneral(query, context, bindings, baseSteps)
}
