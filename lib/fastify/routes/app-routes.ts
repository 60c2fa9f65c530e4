// The app's own routes win over those of templates. Only a catch-all over the whole scope comes after them.
//
// Fastify's router stops at the first match, and does not tell whose route that is. So the app's
// routes are copied into a router of their own, which answers as Fastify would without the templates.
import type { FastifyInstance } from 'fastify'
import type { Routing } from '../../base/config.js'
import { withSlash } from '../../store/routes/route-syntax.js'
import { isStrategyReplaced, type ListedRoute } from '../internals.js'
import { mayOverlap, patternOf, type RoutePattern } from './overlap.js'
import { RouteCopies, type RequestHead } from './route-copies.js'

/**
 * Whether a route of the app answers a request. For a route with a custom constraint that is unknown, because
 * Fastify does not tell a plugin the constraint's value. It is `maybe-first` if the router tries that route
 * before the templates' catch-all, and `maybe-later` if it may try the catch-all first.
 */
export type AppClaim = 'yes' | 'no' | 'maybe-first' | 'maybe-later'

const PLAIN_PARAMETER = /^:\w+$/
const NAME_BEFORE_REGEXP = /^:\w+(?=\()/
/** A parameter, or a piece of a RegExp that has a slash in it. */
const NOT_STATIC = /[:()[\]\\]/

export class AppRoutes {
  /** The routes whose constraints can be evaluated here. */
  readonly #known: RouteCopies
  readonly #maybeFirst: RouteCopies
  readonly #maybeLater: RouteCopies
  readonly #catchAlls = new Set<ListedRoute>()
  /** The patterns of all routes but the catch-alls. */
  readonly #patterns: RoutePattern[] = []
  readonly #readsVersion: boolean

  constructor (fastify: FastifyInstance, routing: Routing, routes: readonly ListedRoute[]) {
    const builtIn = ['host', 'version'].filter((name) => !isStrategyReplaced(fastify, name))
    // The router ignores that header unless some route has a version.
    this.#readsVersion = builtIn.includes('version') && fastify.hasConstraintStrategy('version')
    this.#known = new RouteCopies(routing)
    this.#maybeFirst = new RouteCopies(routing)
    this.#maybeLater = new RouteCopies(routing)
    const belowPrefix = withSlash(routing.prefix)

    for (const route of routes) {
      const isCatchAll = coversScope(route.path, fastify.prefix, routing)
      if (isCatchAll) this.#catchAlls.add(route)
      else this.#patterns.push(patternOf(route))

      const isKnown = Object.keys(route.constraints).every((name) => builtIn.includes(name))
      const isFirst = route.path.startsWith(belowPrefix) && route.path !== `${belowPrefix}*`
      const uncertain = isFirst ? this.#maybeFirst : this.#maybeLater
      if (isKnown) this.#known.add(route)
      else if (!isCatchAll) uncertain.addUnconstrained(route)
    }
  }

  /** If no route of the app overlaps a pattern, `claim` is `'no'` for every request that matches it. */
  overlaps (pattern: RoutePattern): boolean {
    return this.#patterns.some((own) => mayOverlap(own, pattern))
  }

  claim (head: RequestHead): AppClaim {
    const { headers } = head
    const host = headers.host || headers[':authority']
    const version = this.#readsVersion ? headers['accept-version'] : undefined

    const found = this.#known.find(head, host, version)
    if (found !== undefined && !this.#catchAlls.has(found)) return 'yes'
    if (this.#maybeLater.find(head) !== undefined) return 'maybe-later'
    return this.#maybeFirst.find(head) === undefined ? 'no' : 'maybe-first'
  }
}

/** Whether a path ends in a wildcard, and matches every URL under the scope's prefix. */
function coversScope (path: string, prefix: string, routing: Routing): boolean {
  const own = comparableSegments(path, routing)
  const scope = comparableSegments(withSlash(prefix), routing)
  if (!path.endsWith('*') || own.length > scope.length) return false

  const beforeWildcard = (own.pop() as string).slice(0, -1)
  if (beforeWildcard.includes(':') || !scope[own.length].startsWith(beforeWildcard)) return false
  return own.every((segment, i) => segment === scope[i] || PLAIN_PARAMETER.test(segment))
}

/** Two of these are equal only if they match the same text. The router never ignores case in a RegExp. */
function comparableSegments (path: string, { routerOptions }: Routing): string[] {
  return path.split('/').map((segment) => {
    if (NOT_STATIC.test(segment)) return segment.replace(NAME_BEFORE_REGEXP, ':')
    return routerOptions.caseSensitive === false ? segment.toLowerCase() : segment
  })
}
