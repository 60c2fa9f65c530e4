// An include, a block, a capture or a layout's body is a plain string. Once code has edited it,
// nothing at run time tells it from markup that the author trusts. So the compiler has to know.
import type { AnyNode } from 'acorn'
import { literalText } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { argumentAs, hasRole, knownCallOf } from './calls.js'
import { CONCEIVABLE } from './data-flow.js'
import { originsOf } from './origins.js'
import { ANY_FIELD } from './paths.js'
import { isScalar } from './value-types.js'

/** A snippet goes by its include's name as written, or by one of these. */
export const BODY = '\0body'
export const CAPTURED = '\0captured'
export const ANY_SNIPPET = '\0any'

interface SnippetUse {
  name: string
  /** Whether a new string may be made from it. */
  isEdited: boolean
}

/** The snippets that the value of `node` can come from. */
export function snippetsIn (node: AnyNode, analysis: Analysis): SnippetUse[] {
  const origins = originsOf(node, analysis, { maxDoubt: CONCEIVABLE, stopsAt: (part) => isScalar(part, analysis) })
  return origins.flatMap(({ kind, node, path, isEdited }) => {
    // The page may have passed its layout an edited body.
    if (kind === 'data') return path[0] === 'body' || path[0] === ANY_FIELD ? { name: BODY, isEdited: true } : []
    return kind === 'snippet' ? { name: nameOf(node, analysis), isEdited: isEdited || path.length > 0 } : []
  })
}

function nameOf (node: AnyNode, analysis: Analysis): string {
  const call = knownCallOf(node, analysis)
  if (!hasRole(call?.callee ?? analysis.builtInOf(node), 'template name')) return CAPTURED
  return literalText(argumentAs('template name', call)) ?? ANY_SNIPPET
}
