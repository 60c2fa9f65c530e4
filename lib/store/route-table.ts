// The routes that templates answer, matched by Fastify's own router library.
import type Router from 'find-my-way'
import type { Routing } from '../base/config.js'
import { messageOf } from '../base/errors.js'
import { findMyWay } from '../base/libraries.js'
import { stemOf } from '../base/template-names.js'
import { compileFailed, SourceFault } from '../compiler/faults.js'
import { lineOfKey } from '../compiler/front-matter.js'
import type { Route, Template } from '../compiler/template.js'
import { namesFoundBy } from './catalog.js'

type Instance = Router.Instance<Router.HTTPVersion.V1>

/** One route, and the formats of the one name that answers it, in order of preference. */
export class Endpoint {
  constructor (readonly method: string, readonly path: string, public variants: readonly Template[]) {}
}

export interface Match {
  store: Endpoint
  params: Record<string, string | undefined>
}

function createRouter ({ routerOptions }: Routing): Instance {
  // Fastify has parsed the query already.
  return findMyWay()({ ...routerOptions, querystringParser: () => undefined })
}

/** Gives the canonical forms by which the library tells this route from others. */
function add (router: Instance, { method, path }: Omit<Route, 'patterns'>, store?: Endpoint): string[] {
  const { routes } = router as unknown as { routes: Array<{ pattern: string }> }
  const before = routes.length
  router.on(method as Router.HTTPMethod, path, () => {}, store)
  return routes.slice(before).map(({ pattern }) => pattern)
}

/** The routes in a template's front matter. It throws a compile error for a malformed one. */
export function readRoutes (template: Template, routing: Routing): Route[] {
  const { route } = template.meta
  if (route === undefined) return []
  const refuse = (problem: string): Error => compileFailed(template, new SourceFault(`"route" in the front matter ${problem}`, lineOfKey(template.source, 'route')))

  const router = createRouter(routing)
  const given = [...new Set([route].flat())]
  return (given.length === 0 ? [''] : given).flatMap((item) => {
    const [, method, own] = /^(\S+)\s+(\/\S*)$/.exec(typeof item === 'string' ? item.trim() : '') ?? []
    if (method === undefined) throw refuse('must be a method and a path, such as GET /users/:id, or a list of those')
    if (!routing.methods.includes(method)) throw refuse(`has the method "${method}". The methods are ${routing.methods.join(', ')}`)
    // Outside a parameter's RegExp, these would match only themselves, or nothing.
    const bare = own.replace(/\(.*\)/, '')
    if (/[{}]/.test(bare)) throw refuse('has braces. Write a parameter as :id')
    if (/\?(?!\/?$)|#|^[^:]*\?/.test(bare)) throw refuse('has a query. Leave it out, and read it with query()')
    if (/(?<!:):(?![\w$:])/.test(bare)) throw refuse('has a parameter with no name. Write :id, or :: for a colon')

    // As in Fastify, `/` under a prefix answers with and without its slash.
    const base = routing.prefix.replace(/\/$/, '')
    const isBoth = own === '/' && base !== '' && routing.routerOptions.ignoreTrailingSlash !== true
    return (isBoth ? [base, base + own] : [base + own]).map((path) => {
      try {
        return { method, path, patterns: add(router, { method, path }).map((pattern) => `${method} ${pattern}`) }
      } catch (cause) {
        throw refuse(`is refused by the router: ${messageOf(cause)}`)
      }
    })
  })
}

/** A compile error for each of `newcomers` that claims a route of a template before it, or of one in `settled`. */
export function routeClashes (newcomers: readonly Template[], settled: readonly Template[]): Map<Template, Error> {
  const owners = new Map<string, { template: Template, path: string }>()
  const clashes = new Map<Template, Error>()
  const claim = (template: Template): void => template.routes?.forEach(({ path, patterns }) => patterns.forEach((pattern) => owners.set(pattern, { template, path })))
  settled.forEach(claim)

  for (const template of newcomers) {
    for (const { method, path, patterns } of template.routes ?? []) {
      const rival = patterns.map((pattern) => owners.get(pattern)).find((owner) => {
        return owner !== undefined && (owner.path !== path || stemOf(owner.template.name) !== stemOf(template.name))
      })
      if (rival === undefined) continue
      const problem = `the route "${method} ${path}" is claimed by both "${template.name}" and "${rival.template.name}". Only the formats of one name may share a route, spelt alike`
      clashes.set(template, compileFailed(template, new SourceFault(problem, lineOfKey(template.source, 'route'))))
    }
    if (!clashes.has(template)) claim(template)
  }
  return clashes
}

export class RouteTable {
  /** By method and path. */
  endpoints = new Map<string, Endpoint>()
  /** Called after routes have come or gone. */
  onChange: (() => void) | undefined
  #router: Instance

  constructor (readonly routing: Routing) {
    this.#router = createRouter(routing)
  }

  /** A GET also answers HEAD. */
  find (method: string, url: string): Match | undefined {
    const match = this.#router.find(method as Router.HTTPMethod, url) as Match | null
    // For a malformed URL or an overlong parameter, the router gives a match with no store.
    if (match?.store) return match
    return method === 'HEAD' ? this.find('GET', url) : undefined
  }

  /** One synchronous step, so that no request meets half a table. */
  update (templates: Iterable<Template>): void {
    const endpoints = new Map<string, Endpoint>()
    for (const template of templates) {
      for (const route of template.routes ?? []) {
        const key = `${route.method} ${route.path}`
        const order = namesFoundBy(stemOf(template.name))
        const variants = [...endpoints.get(key)?.variants ?? [], template].sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name))
        endpoints.set(key, new Endpoint(route.method, route.path, variants))
      }
    }

    // The router takes time in the square of its routes, so an edit that keeps them all keeps it too.
    if (endpoints.size === this.endpoints.size && [...endpoints.keys()].every((key) => this.endpoints.has(key))) {
      for (const [key, endpoint] of this.endpoints) Object.assign(endpoint, endpoints.get(key))
      return
    }
    this.endpoints = endpoints
    this.#router = createRouter(this.routing)
    for (const endpoint of endpoints.values()) add(this.#router, endpoint, endpoint)
    this.onChange?.()
  }
}
