// The names that a template looks up in a value, such as those in the query.
import type { AnyNode } from 'acorn'
import { literalText } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { knownCalls } from './calls.js'
import { readsFrom } from './paths.js'

export interface KeyRead {
  /** The call of a helper, or the read of a field. */
  node: AnyNode
  key: string
}

/** `path` is one such as `request.params`. */
export function keysReadAt (path: string, analysis: Analysis): KeyRead[] {
  return readsFrom(path, analysis).map(({ node, field }) => ({ node, key: field }))
}

/** From one field of `request`, directly or through a helper: `request.query.limit` and `query('limit')`. */
export function keysReadFromRequest (field: string, analysis: Analysis): KeyRead[] {
  const byHelpers = knownCalls(analysis).flatMap(({ node, callee }) => {
    const key = callee.reads === field ? literalText(node.arguments[0]) : undefined
    return key === undefined ? [] : { node, key }
  })
  return [...byHelpers, ...keysReadAt(`request.${field}`, analysis)]
}
