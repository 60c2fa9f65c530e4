import { View } from '../../message/view.js'
import type { Context } from './context.js'
import { misuse } from './usage-checks.js'

function toName (name: unknown, helper: string): string {
  if (typeof name === 'string') return name
  // A missing name finds nothing, as a missing value does in the other helpers.
  const isScalar = name === null || name instanceof Number || !['object', 'function'].includes(typeof name)
  if (isScalar) return String(name)
  throw misuse(`${helper}(name, fallback)`, 'takes the name as text')
}

/**
 * The fallback stands for an empty value too, as in `defaultTo`.
 * As a callback of `map` or `replace`, a helper gets an index in its place, and then `list`.
 */
function orFallback (value: string | undefined, fallback: unknown, list: unknown): unknown {
  return value || (fallback === undefined || list !== undefined ? '' : fallback)
}

export const requestHelpers = {
  header (this: Context, name: unknown, fallback?: unknown, list?: unknown): unknown {
    return orFallback(View.headerValue(this.request, toName(name, 'header').toLowerCase()), fallback, list)
  },
  query (this: Context, name: unknown, fallback?: unknown, list?: unknown): unknown {
    return orFallback(this.request.query[toName(name, 'query')], fallback, list)
  },
  form (this: Context, name: unknown, fallback?: unknown, list?: unknown): unknown {
    return orFallback(this.request.form[toName(name, 'form')], fallback, list)
  },
  cookie (this: Context, name: unknown, fallback?: unknown, list?: unknown): unknown {
    return orFallback(this.request.cookies[toName(name, 'cookie')], fallback, list)
  }
}
