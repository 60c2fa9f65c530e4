// Matches requests to routes with Fastify's own router library, so that both agree on every URL.
import type Router from 'find-my-way'
import type { Routing } from '../../base/config.js'
import { findMyWay } from '../../base/libraries.js'
import type { Branch, Route } from '../../template/template.js'

export type RouterInstance = Router.Instance<Router.HTTPVersion.V1>

export interface Match<Matched> {
  store: { route: Matched, branch: Branch }
  params: Record<string, string | undefined>
}

export function createRouter ({ routerOptions }: Partial<Routing>): RouterInstance {
  // Fastify parses the query.
  return findMyWay()({ ...routerOptions, querystringParser: () => undefined })
}

/** Under `ignoreTrailingSlash`, each router trims a last slash. A branch's path has been trimmed once already. */
export function pathToDeclare ({ path }: Branch, { routerOptions }: Routing): string {
  return routerOptions.ignoreTrailingSlash === true ? `${path}/` : path
}

/** Of two routes that cannot be told apart, the later one is found. */
export class RouteMatcher<Matched extends Route> {
  /** By method. Each is built at its first request. */
  readonly #routers = new Map<string, RouterInstance>()

  constructor (private readonly routing: Routing, private readonly routes: readonly Matched[]) {}

  find (method: string, url: string): Match<Matched> | undefined {
    const router = this.#routers.get(method) ?? this.#build(method)
    return router?.find(method as Router.HTTPMethod, url) as Match<Matched> | null ?? undefined
  }

  #build (method: string): RouterInstance | undefined {
    // Under HTTP/2, a client can make up any number of methods.
    if (!this.routing.methods.includes(method)) return undefined
    // A GET also answers HEAD, unless a HEAD route takes its place.
    const methods = method === 'HEAD' && this.routing.exposesHead ? ['GET', 'HEAD'] : [method]
    const all = this.routes.flatMap((route) => route.branches.map((branch) => ({ route, branch })))
    const candidates = methods.flatMap((own) => all.filter(({ branch }) => branch.method === own))

    const router = createRouter(this.routing)
    for (const store of new Map(candidates.map((store) => [store.branch.pattern, store])).values()) {
      router.on(method as Router.HTTPMethod, pathToDeclare(store.branch, this.routing), () => {}, store)
    }
    this.#routers.set(method, router)
    return router
  }
}
