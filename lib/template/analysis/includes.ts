// The partials and layouts that a template names.
import type { CallExpression } from 'acorn'
import { normalizeName, resolveName } from '../../base/template-names.js'
import { literalText } from '../parse/ast.js'
import { NAMES_TEMPLATE } from './usage.js'
import type { Code } from './analysis.js'

export interface Include {
  call: CallExpression
  /** As it is written. */
  name: string
  /** From the root. */
  target: string
}

/** The calls of these helpers that name a template by a literal. One inside `try` may be missing, and is left out. */
export function includesOf (code: Code, helpers: readonly string[] = [...NAMES_TEMPLATE]): Include[] {
  return code.calls(...helpers).flatMap((call) => {
    const name = literalText(call.arguments[0])
    if (!name || code.isTried(call)) return []
    return { call, name, target: normalizeName(resolveName(name, code.template.name)) }
  })
}
