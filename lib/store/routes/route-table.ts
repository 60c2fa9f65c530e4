// The routes that templates answer now.
import type { Routing } from '../../base/config.js'
import { stemOf } from '../../base/template-names.js'
import type { Route, Template } from '../../template/template.js'
import { namesFoundBy } from '../catalog.js'
import { RouteMatcher, type Match } from './route-matcher.js'

/** One route, and the name that answers it. */
export class Endpoint implements Route {
  readonly method: string
  readonly path: string
  readonly branches: Route['branches']
  /** The formats of the name that have this route, in order of preference. */
  variants: readonly Template[] = []

  /** `template` is a name without its format. */
  constructor ({ method, path, branches }: Route, readonly template: string) {
    this.method = method
    this.path = path
    this.branches = branches
  }

  /** It stays the same for as long as edits leave the route and the name alone. */
  get id (): string {
    return `${this.method} ${this.path} ${this.template}`
  }
}

export class RouteTable {
  /** By id. */
  endpoints = new Map<string, Endpoint>()
  /** Counts the times that routes have come or gone. */
  version = 0
  /** Decides at each update whether an endpoint may serve. */
  admits: (endpoint: Endpoint) => boolean = () => true
  /** Called after routes have come or gone. */
  onChange: (() => void) | undefined
  #matcher: RouteMatcher<Endpoint>

  constructor (readonly routing: Routing) {
    this.#matcher = new RouteMatcher(routing, [])
  }

  find (method: string, url: string): Match<Endpoint> | undefined {
    return this.#matcher.find(method, url)
  }

  /** One synchronous step, so that no request meets half a table. */
  update (templates: Iterable<Template>): void {
    const endpoints = endpointsOf(templates).filter(this.admits)
    const keepsAll = endpoints.length === this.endpoints.size && endpoints.every(({ id }) => this.endpoints.has(id))
    if (keepsAll) {
      // A thousand routes take a tenth of a second to add to a router, so an edit that keeps them keeps that too.
      for (const { id, variants } of endpoints) (this.endpoints.get(id) as Endpoint).variants = variants
      return
    }
    this.endpoints = new Map(endpoints.map((endpoint) => [endpoint.id, endpoint]))
    this.#matcher = new RouteMatcher(this.routing, endpoints)
    this.version++
    this.onChange?.()
  }
}

function endpointsOf (templates: Iterable<Template>): Endpoint[] {
  const endpoints = new Map<string, Endpoint>()
  for (const template of templates) {
    for (const route of template.routes ?? []) {
      const own = new Endpoint(route, stemOf(template.name))
      const endpoint = endpoints.get(own.id) ?? own
      const order = namesFoundBy(endpoint.template)
      endpoint.variants = [...endpoint.variants, template].sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name))
      endpoints.set(endpoint.id, endpoint)
    }
  }
  return [...endpoints.values()]
}
