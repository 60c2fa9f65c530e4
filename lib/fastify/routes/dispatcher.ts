// Tells Fastify's router which route of a template answers a request, if any does.
//
// Fastify's routes are fixed once it has started, and templates come and go. So each template's route is declared
// with a constraint whose value is its own, and a catch-all route with the value LATE stands for those that appear
// later. When the router reaches one of them, it asks the live route table which value holds for the request.
//
// So a deleted route falls through, a late `/users/new` beats a declared `/users/:id`,
// and the app may declare the same path as a template.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Branch } from '../../template/template.js'
import type { Match } from '../../store/routes/route-matcher.js'
import { matchKeyOf } from '../../store/routes/route-syntax.js'
import type { Endpoint, RouteTable } from '../../store/routes/route-table.js'
import { listRoutes, type ListedRoute } from '../internals.js'
import { AppRoutes, type AppClaim } from './app-routes.js'
import { patternOf } from './overlap.js'
import { Registrations, type Registration } from './registrations.js'
import type { RequestHead } from './route-copies.js'

export const LATE = 'late'

/** The constraints of the routes of templates have this name, with a number after it. */
const CONSTRAINT = /^templateRoute\d+$/

/** A route that Fastify knows. */
interface DeclaredRoute {
  constraint: string
  /** As it was at the start. */
  endpoint: Endpoint
  /** Whether an onRoute hook has given it another path or method. */
  isMoved: boolean
  /** Caches `#choiceIfUnambiguous` for one version of the registrations. */
  unambiguous?: { version: number, choice: RouteChoice | undefined }
}

export interface RouteChoice {
  /** The value of the constraint that holds. */
  constraint: string
  endpoint: Endpoint
  /** The endpoint's parameters. They are set where Fastify picks a route that stands in for it, and finds others. */
  matchedParams: Match<Endpoint>['params'] | undefined
}

type RawRequest = RequestHead & Record<symbol, RouteChoice | undefined>

export class Dispatcher implements Registration {
  /** The name of the constraint. */
  readonly name: string
  /** Called where a route of the app may match too. It tells whether the template may answer through the catch-all. */
  mayUseCatchAll: (endpoint: Endpoint, claim: AppClaim) => boolean = () => false
  readonly #kChoice = Symbol('fastify-render-request.choice')
  readonly #registrations: Registrations
  readonly #byConstraint = new Map<unknown, DeclaredRoute>()
  readonly #byUrls = new Map<string, DeclaredRoute>()
  /** Saves making a key for each request. */
  readonly #byBranch = new WeakMap<Branch, DeclaredRoute>()
  /** Until it is set, no template answers. */
  #appRoutes: AppRoutes | undefined

  constructor (private readonly fastify: FastifyInstance, readonly table: RouteTable) {
    this.#registrations = Registrations.of(fastify)
    this.#registrations.all.push(this)

    let number = 1
    while (fastify.hasConstraintStrategy(`templateRoute${number}`)) number++
    this.name = `templateRoute${number}`
    fastify.addConstraintStrategy({
      name: this.name,
      storage: () => this.#createStorage() as never,
      // The choice is left to the storage, so a request that the router does not take to a template pays nothing.
      deriveConstraint: (raw) => raw as never
    })
  }

  /** The tables of the registrations that came before this one. */
  get earlierTables (): RouteTable[] {
    const { all } = this.#registrations
    return all.slice(0, all.indexOf(this)).map(({ table }) => table)
  }

  /** Gives the value for the route's constraint. */
  declare (endpoint: Endpoint): string {
    const declaration = { constraint: `${endpoint.template}#${this.#byUrls.size}`, endpoint, isMoved: false }
    this.#byConstraint.set(declaration.constraint, declaration)
    for (const branch of endpoint.branches) this.#byUrls.set(matchKeyOf(branch), declaration)
    return declaration.constraint
  }

  /** Call it once the app has declared all its routes. */
  start (): AppRoutes {
    const { fastify, table: { routing } } = this
    const routes = listRoutes(fastify, routing.methods)
    for (const route of routes) {
      const declaration = this.#byConstraint.get(route.constraints[this.name])
      if (declaration !== undefined && !isRouteOf(declaration.endpoint, route)) declaration.isMoved = true
    }
    const ofApp = routes.filter(({ constraints }) => !Object.keys(constraints).some((name) => CONSTRAINT.test(name)))
    return (this.#appRoutes = new AppRoutes(fastify, routing, ofApp))
  }

  /** Whether Fastify was told of this very route and template. */
  isDeclared ({ id, branches }: Endpoint): boolean {
    return this.#declarationOf(branches[0])?.endpoint.id === id
  }

  hasRouteFor (branch: Branch): boolean {
    return this.#declarationOf(branch) !== undefined
  }

  choiceFor ({ raw }: FastifyRequest): RouteChoice | undefined {
    return (raw as unknown as RawRequest)[this.#kChoice]
  }

  /**
   * The router makes one storage for each path. At the start it calls `set` with a constraint's value, and a bit
   * mask of the routes that have it. For a request it calls `get`, and takes a route from the mask that this gives.
   */
  #createStorage (): object {
    const bits = new Map<string | undefined, number>()
    let declaration: DeclaredRoute | undefined
    return {
      set: (constraint: string, mask: number) => {
        bits.set(constraint, mask)
        declaration ??= this.#byConstraint.get(constraint)
      },
      // It gets a value at the start, and later the request. It must not throw: nothing in Fastify would catch that.
      get: (asked: string | RawRequest) => {
        if (typeof asked === 'string') return bits.get(asked)
        const choice = (declaration && this.#choiceIfUnambiguous(declaration)) ?? this.#choose(asked)
        asked[this.#kChoice] = choice
        return bits.get(choice?.constraint)
      }
    }
  }

  /** Where nothing else can match a declared route's requests, `#choose` has one answer. This saves its lookups. */
  #choiceIfUnambiguous (declaration: DeclaredRoute): RouteChoice | undefined {
    const { version } = this.#registrations
    if (declaration.unambiguous?.version === version) return declaration.unambiguous.choice
    if (this.#appRoutes === undefined) return undefined

    const { constraint, isMoved, endpoint: { id } } = declaration
    const endpoint = isMoved ? undefined : this.table.endpoints.get(id)
    const isUnambiguous = endpoint !== undefined && !this.#hasOverlap(endpoint, this.#appRoutes)
    const choice = isUnambiguous ? { constraint, endpoint, matchedParams: undefined } : undefined
    declaration.unambiguous = { version, choice }
    return choice
  }

  #hasOverlap (endpoint: Endpoint, appRoutes: AppRoutes): boolean {
    return endpoint.branches.map(patternOf).some((pattern) => {
      return appRoutes.overlaps(pattern) || this.#registrations.overlapsAnother(endpoint, pattern)
    })
  }

  #choose (raw: RequestHead): RouteChoice | undefined {
    const { method, url } = raw
    const match = this.table.find(method, url)
    if (match === undefined || this.#registrations.isOutranked(this, match, method, url)) return undefined
    const { store: { route: endpoint, branch }, params } = match
    const claim = this.#appRoutes?.claim(raw) ?? 'yes'
    if (claim === 'yes' || (claim !== 'no' && !this.mayUseCatchAll(endpoint, claim))) return undefined

    const declaration = claim === 'no' ? this.#declarationOf(branch) : undefined
    const declared = declaration?.endpoint
    const isAsDeclared = declared?.path === endpoint.path && declared.template === endpoint.template
    return { constraint: declaration?.constraint ?? LATE, endpoint, matchedParams: isAsDeclared ? undefined : params }
  }

  /** After a file or a parameter is renamed, its URLs still go through the declared route and its guards. */
  #declarationOf (branch: Branch): DeclaredRoute | undefined {
    let declaration = this.#byBranch.get(branch)
    if (declaration !== undefined) return declaration
    declaration = this.#byUrls.get(matchKeyOf(branch))
    if (declaration !== undefined) this.#byBranch.set(branch, declaration)
    return declaration
  }
}

function isRouteOf ({ branches }: Endpoint, route: ListedRoute): boolean {
  const { method } = patternOf(route)
  return branches.some((branch) => branch.path === route.path && patternOf(branch).method === method)
}
