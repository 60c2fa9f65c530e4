import type { IncomingMessage } from 'node:http'
import type Router from 'find-my-way'
import type { Routing } from '../../base/config.js'
import { createRouter, pathToDeclare, type RouterInstance } from '../../store/routes/route-matcher.js'
import type { ListedRoute } from '../internals.js'

export type RequestHead = Pick<Required<IncomingMessage>, 'method' | 'url' | 'headers'>

/** Some routes of Fastify's router, in a router of their own. */
export class RouteCopies {
  readonly #router: RouterInstance
  #count = 0

  constructor (private readonly routing: Routing) {
    this.#router = createRouter(routing)
    // The router takes two routes of one shape only if their constraints differ. This one holds whatever its value is.
    this.#router.addConstraintStrategy({ name: 'copy', storage: matchAll, deriveConstraint: () => '' })
  }

  /** Its constraints must be the router's own `host` and `version`. */
  add (route: ListedRoute): void {
    this.#declare(route, route.constraints)
  }

  /** The copy matches by its method and path alone. */
  addUnconstrained (route: ListedRoute): void {
    this.#declare(route, { copy: ++this.#count })
  }

  find ({ method, url }: RequestHead, host?: unknown, version?: unknown): ListedRoute | undefined {
    const constraints = { host, version, copy: true }
    return this.#router.find(method as Router.HTTPMethod, url, constraints)?.store as ListedRoute | undefined
  }

  #declare (route: ListedRoute, constraints: ListedRoute['constraints']): void {
    const path = pathToDeclare(route, this.routing)
    this.#router.on(route.method as Router.HTTPMethod, path, { constraints }, () => {}, route)
  }
}

/**
 * A constraint storage in which every value matches every route of a path. To add a route, the router
 * reads the bit mask with `get`, sets one more bit, and stores it. So the last mask has all the routes.
 */
function matchAll (): never {
  let all = 0
  return { get: () => all, set: (_value: unknown, bits: number) => { all = bits } } as never
}
