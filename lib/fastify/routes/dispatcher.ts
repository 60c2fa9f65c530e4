// Tells Fastify's router which route of a template answers a request, if any does.
//
// Each such route has a constraint whose value is its own, and the catch-all has the value LATE. For a request, the
// value is looked up in the live table. So a deleted route falls through, a late `/users/new` beats a declared
// `/users/:id`, and the app may declare the same path as a template.
import type { IncomingMessage } from 'node:http'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Branch } from '../../compiler/template.js'
import { RouteMatcher, type Match } from '../../store/route-matcher.js'
import { urlsOf } from '../../store/route-syntax.js'
import type { Endpoint, RouteTable } from '../../store/route-table.js'
import { AppRoutes, CONSTRAINT } from './app-routes.js'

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

export interface Choice {
  endpoint: Endpoint
  params: Match<Endpoint>['params']
  /** Whether the route that Fastify picks has this endpoint's own path and template. */
  isAsDeclared: boolean
}

type Chosen = Record<symbol, Choice | undefined>

const servers = new WeakMap<object, Registrations>()

export class Dispatcher {
  /** The name of the constraint. */
  readonly name: string
  readonly appRoutes: AppRoutes
  /**
   * Called where a route of the app with a custom constraint may match too. It tells whether the template may
   * answer through the catch-all, which the router tries only after that route.
   */
  mayUseCatchAll: (endpoint: Endpoint) => boolean = () => false
  readonly #kChoice = Symbol('fastify-render-request.choice')
  readonly #registrations: Registrations
  readonly #declarations = new Map<string, Declaration>()
  /** Saves making a key for each request. */
  readonly #byBranch = new WeakMap<Branch, Declaration>()

  constructor (fastify: FastifyInstance, readonly table: RouteTable) {
    this.#registrations = servers.get(fastify.server) ?? { dispatchers: [] }
    this.#registrations.dispatchers.push(this)
    servers.set(fastify.server, this.#registrations)

    let number = 1
    while (fastify.hasConstraintStrategy(`${CONSTRAINT}${number}`)) number++
    this.name = `${CONSTRAINT}${number}`
    this.appRoutes = new AppRoutes(fastify, table.routing, this.name)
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

  choiceFor ({ raw }: FastifyRequest): Choice | undefined {
    return (raw as unknown as Chosen)[this.#kChoice]
  }

  /** Gives the constraint's value. It must not throw: nothing in Fastify would catch that. */
  #choose (raw: Required<IncomingMessage>): string | undefined {
    const match = this.table.find(raw.method, raw.url)
    if (match === undefined || this.#isOutranked(match, raw)) return undefined
    const { store: { route: endpoint, branch }, params } = match
    const byApp = this.appRoutes.answer(raw)
    if (byApp === 'yes' || (byApp === 'maybe' && !this.mayUseCatchAll(endpoint))) return undefined

    const declaration = byApp === 'no' ? this.#declarationOf(branch) : undefined
    const declared = declaration?.endpoint
    const isAsDeclared = declared?.path === endpoint.path && declared.template === endpoint.template
    ;(raw as unknown as Chosen)[this.#kChoice] = { endpoint, params, isAsDeclared }
    return declaration?.constraint ?? LATE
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
    // The merged routes have only one of those that differ just in their RegExps.
    const best = this.#mergedMatcher().find(method, url)?.store
    if (best === undefined || best.branch.pattern === own.branch.pattern) return false

    const isRivalDeclared = dispatchers.some((other) => {
      return other.table.endpoints.get(best.route.id) === best.route && other.#declarationOf(best.branch) !== undefined
    })
    return !isRivalDeclared || this.#declarationOf(own.branch) === undefined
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
