// An include, a block, a capture or a layout's body is a plain string. Once code has edited it,
// nothing at run time tells it from markup that the author trusts. So the compiler has to know.
import type { AnyNode } from 'acorn'
import { literalText, methodOf } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { argumentAs, hasRole, knownCallOf } from './calls.js'
import { CONCEIVABLE } from './data-flow.js'
import { Tracer, type Origin } from './origins.js'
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
  return analysis.once(createTracer).originsOf(node).flatMap((origin) => {
    const { kind, node, path, isEdited } = origin
    // The page may have passed its layout an edited body.
    if (kind === 'data') return mayBeBody(origin, analysis) ? { name: BODY, isEdited: true } : []
    return kind === 'snippet' ? { name: nameOf(node, analysis), isEdited: isEdited || path.length > 0 } : []
  })
}

/** It must miss nothing. What looks like an index may be the key of a Map, and any object may have a `length`. */
function createTracer (analysis: Analysis): Tracer {
  function stopsAt (node: AnyNode): boolean {
    const isGuess = node.type === 'Identifier' || node.type === 'MemberExpression' || methodOf(node) !== undefined
    return !isGuess && isScalar(node, analysis)
  }
  return new Tracer(analysis, { maxDoubt: CONCEIVABLE, mixesFields: true, stopsAt })
}

/** `it.body`, or `it[name]`. */
function mayBeBody ({ node, path: [field] }: Origin, analysis: Analysis): boolean {
  return field === 'body' || (field === ANY_FIELD && analysis.parentOf(node)?.type === 'MemberExpression')
}

function nameOf (node: AnyNode, analysis: Analysis): string {
  const call = knownCallOf(node, analysis)
  if (!hasRole(call?.callee ?? analysis.bindings.of(node)?.builtIn, 'template name')) return CAPTURED
  return literalText(argumentAs('template name', call)) ?? ANY_SNIPPET
}
