// Tells from two routes alone whether one request could match both. Where it is unsure, it says yes.
import type { Branch } from '../../template/template.js'

/** The requests that a route can match. */
export interface RoutePattern {
  method: string
  segments: readonly string[]
}

export function patternOf ({ method, pattern }: Branch): RoutePattern {
  // A GET route answers HEAD too.
  return { method: method === 'HEAD' ? 'GET' : method, segments: pattern.split('/') }
}

export function mayOverlap (a: RoutePattern, b: RoutePattern): boolean {
  if (a.method !== b.method) return false
  const shared = Math.min(a.segments.length, b.segments.length)
  for (let i = 0; i < shared; i++) {
    const [one, other] = [a.segments[i], b.segments[i]]
    if (one.endsWith('*') || other.endsWith('*')) return true
    if (one !== other && !one.includes(':') && !other.includes(':')) return false
  }
  return a.segments.length === b.segments.length
}
