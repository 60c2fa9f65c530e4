// The routes of all the plugin's registrations on one server.
import type { FastifyInstance } from 'fastify'
import type { Branch } from '../../template/template.js'
import { RouteMatcher, type Match } from '../../store/routes/route-matcher.js'
import type { Endpoint, RouteTable } from '../../store/routes/route-table.js'
import { mayOverlap, patternOf, type RoutePattern } from './overlap.js'

export interface Registration {
  table: RouteTable
  /** Whether Fastify has a route for the URLs of this branch. */
  hasRouteFor (branch: Branch): boolean
}

interface MergedRoutes {
  version: number
  matcher: RouteMatcher<Endpoint>
  patterns: Array<{ endpoint: Endpoint, pattern: RoutePattern }>
}

const servers = new WeakMap<object, Registrations>()

export class Registrations {
  readonly all: Registration[] = []
  #lastMerged: MergedRoutes | undefined

  static of ({ server }: FastifyInstance): Registrations {
    const registrations = servers.get(server) ?? new Registrations()
    servers.set(server, registrations)
    return registrations
  }

  /** It grows whenever a route comes or goes in any of them. */
  get version (): number {
    let sum = 0
    for (const { table } of this.all) sum += table.version
    return sum
  }

  /** Whether another route of a template may match a request that this pattern matches. */
  overlapsAnother (own: Endpoint, pattern: RoutePattern): boolean {
    return this.#merged().patterns.some((other) => other.endpoint !== own && mayOverlap(other.pattern, pattern))
  }

  /**
   * Whether another registration has a better match. Fastify's router decides between two declared routes,
   * so this matters only if one of the two appeared after the start.
   */
  isOutranked (own: Registration, { store: { branch } }: Match<Endpoint>, method: string, url: string): boolean {
    if (this.all.length === 1) return false
    // The merged routes have only one of those that differ just in their RegExps.
    const best = this.#merged().matcher.find(method, url)?.store
    if (best === undefined || best.branch.pattern === branch.pattern) return false

    const isBestDeclared = this.all.some((other) => {
      return other.table.endpoints.get(best.route.id) === best.route && other.hasRouteFor(best.branch)
    })
    return !isBestDeclared || !own.hasRouteFor(branch)
  }

  #merged (): MergedRoutes {
    const { all, version } = this
    if (this.#lastMerged?.version === version) return this.#lastMerged

    const endpoints = all.flatMap(({ table }) => [...table.endpoints.values()])
    const patterns = endpoints.flatMap((endpoint) => {
      return endpoint.branches.map((branch) => ({ endpoint, pattern: patternOf(branch) }))
    })
    this.#lastMerged = { version, matcher: new RouteMatcher(all[0].table.routing, endpoints), patterns }
    return this.#lastMerged
  }
}
