// The partials and layouts that a template names.
import type { AnyNode } from 'acorn'
import { normalizeName, resolveName } from '../../base/template-names.js'
import { literalText } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { callsTaking, type KnownCall } from './calls.js'

export interface Include extends KnownCall {
  /** The literal with the name. */
  argument: AnyNode
  /** As it is written. */
  name: string
  /** From the root. */
  target: string
  isLayout: boolean
  /** One inside `try` may be missing. */
  isOptional: boolean
}

/** The calls that name a template by a literal. */
export function includesOf (analysis: Analysis): readonly Include[] {
  return analysis.once(findIncludes)
}

export function requiredIncludesOf (analysis: Analysis): Include[] {
  return includesOf(analysis).filter(({ isOptional }) => !isOptional)
}

function findIncludes (analysis: Analysis): Include[] {
  return callsTaking('template name', analysis).flatMap((call) => {
    const { argument, callee, node } = call
    // As in `include(404)`. A rule takes no number for a name.
    const isNumber = argument.type === 'Literal' && typeof argument.value === 'number'
    const name = isNumber ? String(argument.value) : literalText(argument)
    if (!name) return []
    const target = normalizeName(resolveName(name, analysis.template.name))
    return { ...call, name, target, isLayout: callee.gives !== 'snippet', isOptional: isNumber || analysis.isTried(node) }
  })
}
