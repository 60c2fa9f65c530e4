// Tells Fastify's router which route of a template answers a request, if any does.
//
// Each such route has a constraint whose value is its own, and the catch-all has the value LATE. For a request, the
// value is looked up in the live table. So a deleted route falls through, a late `/users/new` beats a declared
// `/users/:id`, and the app may declare the same path as a template.
import type { IncomingMessage } from 'node:http'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Branch } from '../../compiler/template.js'
import { RouteMatcher, type Match } from '../../store/route-matcher.js'
import { keyOf } from '../../store/route-syntax.js'
import type { Endpoint, RouteTable } from '../../store/route-table.js'
import { AppRoutes } from './app-routes.js'

export const LATE = 'late'

/** A route that Fastify knows. */
interface Declaration {
  constraint: string
  /** As it was at the start. */
  endpoint: Endpoint
}

/** The registrations on one server. */
interface Registrations {
  dispatchers: Dispatcher[]
  /** The routes of them all, as they were when the versions of their tables had this sum. */
  merged?: { version: number, matcher: RouteMatcher<Endpoint> }
}

type Matched = Record<symbol, Match<Endpoint> | undefined>

const servers = new WeakMap<object, Registrations>()

export class Dispatcher {
  /** The name of the constraint. */
  readonly name: string
  readonly appRoutes: AppRoutes
  readonly #kMatch = Symbol('fastify-render-request.match')
  readonly #registrations: Registrations
  readonly #declarations = new Map<string, Declaration>()
  /** Saves making a key for each request. */
  readonly #byBranch = new WeakMap<Branch, Declaration>()

  constructor (fastify: FastifyInstance, readonly table: RouteTable) {
    this.#registrations = servers.get(fastify.server) ?? { dispatchers: [] }
    this.#registrations.dispatchers.push(this)
    servers.set(fastify.server, this.#registrations)
    this.appRoutes = new AppRoutes(fastify, table.routing)

    let number = 1
    while (fastify.hasConstraintStrategy(`templateRoute${number}`)) number++
    this.name = `templateRoute${number}`
    fastify.addConstraintStrategy({
      name: this.name,
      storage: () => new Map() as never,
      deriveConstraint: (raw) => this.#choose(raw as Required<IncomingMessage>) as string
    })
  }

  /** Those of the registrations that came before this one. */
  get earlierTables (): RouteTable[] {
    const { dispatchers } = this.#registrations
    return dispatchers.slice(0, dispatchers.indexOf(this)).map(({ table }) => table)
  }

  /** Gives the value for the route's constraint. */
  declare (endpoint: Endpoint): string {
    const declaration = { constraint: `${endpoint.template}#${this.#declarations.size}`, endpoint }
    for (const branch of endpoint.branches) this.#declarations.set(urlsOf(branch), declaration)
    return declaration.constraint
  }

  /** Whether Fastify was told of this very route and template. */
  isDeclared ({ id, branches }: Endpoint): boolean {
    return this.#declarationOf(branches[0])?.endpoint.id === id
  }

  /** Whether the route that Fastify has picked has the match's own path and template. */
  isAsDeclared ({ store: { route, branch } }: Match<Endpoint>): boolean {
    const declared = this.#declarationOf(branch)?.endpoint
    return declared?.path === route.path && declared.template === route.template
  }

  matchOf ({ raw }: FastifyRequest): Match<Endpoint> | undefined {
    return (raw as unknown as Matched)[this.#kMatch]
  }

  #choose (raw: Required<IncomingMessage>): string | undefined {
    const match = this.table.find(raw.method, raw.url)
    if (match === undefined || this.appRoutes.answer(raw) || this.#isOutranked(match, raw)) return undefined
    ;(raw as unknown as Matched)[this.#kMatch] = match
    return this.#declarationOf(match.store.branch)?.constraint ?? LATE
  }

  /** After a file or a parameter is renamed, its URLs still go through the declared route and its guards. */
  #declarationOf (branch: Branch): Declaration | undefined {
    let declaration = this.#byBranch.get(branch)
    if (declaration !== undefined) return declaration
    declaration = this.#declarations.get(urlsOf(branch))
    if (declaration !== undefined) this.#byBranch.set(branch, declaration)
    return declaration
  }

  /** Among registrations, Fastify's router ranks the declared routes. It cannot rank a late one. */
  #isOutranked ({ store: own }: Match<Endpoint>, { method, url }: Required<IncomingMessage>): boolean {
    const { dispatchers } = this.#registrations
    if (dispatchers.length === 1) return false
    const best = (this.#mergedMatcher().find(method, url) as Match<Endpoint>).store
    if (best.branch.pattern === own.branch.pattern) return false

    const rival = dispatchers.find(({ table }) => table.endpoints.get(best.route.id) === best.route) as Dispatcher
    return this.#declarationOf(own.branch) === undefined || rival.#declarationOf(best.branch) === undefined
  }

  #mergedMatcher (): RouteMatcher<Endpoint> {
    const registrations = this.#registrations
    const version = registrations.dispatchers.reduce((sum, { table }) => sum + table.version, 0)
    if (registrations.merged?.version !== version) {
      const endpoints = registrations.dispatchers.flatMap(({ table }) => [...table.endpoints.values()])
      registrations.merged = { version, matcher: new RouteMatcher(this.table.routing, endpoints) }
    }
    return registrations.merged.matcher
  }
}

/** The same for branches that match the same requests. A pattern leaves out the RegExps of its parameters. */
function urlsOf (branch: Branch): string {
  return branch.path.includes('(') ? `${branch.method} ${branch.path}` : keyOf(branch)
}
