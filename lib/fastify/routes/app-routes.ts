// The app's own routes win over those of templates. Only a catch-all over the whole scope comes after them.
import type { IncomingMessage } from 'node:http'
import { unescape } from 'node:querystring'
import type { FastifyInstance } from 'fastify'
import type { Routing } from '../../base/config.js'

/** The constraints of the routes of templates have this name, with a number after it. */
export const CONSTRAINT = 'templateRoute'

/** `'maybe'` is for a route with a custom constraint, whose value Fastify does not tell a plugin. */
export type Verdict = 'yes' | 'no' | 'maybe'

type Constraints = Record<string, unknown>

interface Found {
  params: Record<string, string | undefined>
  searchParams?: object
}

const ORIGIN = /^https?:\/\/[^/?#]*/i

export class AppRoutes {
  readonly #scopeDepth: number
  readonly #pathEnd: RegExp
  /** Set during a lookup, once the router has asked for a custom constraint. */
  #metCustom = false
  /** What the router reads in a lookup. Only a name that is not among its own keys pays for the Proxy behind it. */
  readonly #constraints: Constraints

  /** `ownConstraint` is that of this registration's routes. It has no value here, so none of them is found. */
  constructor (private readonly fastify: FastifyInstance, { routerOptions }: Routing, ownConstraint: string) {
    const unknown = new Proxy({}, {
      get: (_target, name: string) => { this.#metCustom ||= !name.startsWith(CONSTRAINT) }
    })
    const known = { host: undefined, version: undefined, [ownConstraint]: undefined }
    this.#constraints = Object.setPrototypeOf(known, unknown) as Constraints
    this.#scopeDepth = segmentsOf(fastify.prefix).length
    this.#pathEnd = routerOptions.useSemicolonDelimiter === true ? /[?#;]/ : /[?#]/
  }

  /** Whether a route of the app answers this request. */
  answer ({ method, url, headers }: Pick<Required<IncomingMessage>, 'method' | 'url' | 'headers'>): Verdict {
    const host = headers.host ?? headers[':authority']
    const asked = headers['accept-version']
    // The router ignores that header unless some route has a version.
    const version = asked !== undefined && this.fastify.hasConstraintStrategy('version') ? asked : undefined

    const found = this.#find(method, url, host, version)
    if (found !== undefined && !this.#isCatchAll(found, url)) return 'yes'
    // A route that matches also asks for each constraint that has `mustMatchWhenDerived`. With this version, none does.
    if (found !== undefined && this.#metCustom) this.#find(method, url, host, 'none')
    return this.#metCustom ? 'maybe' : 'no'
  }

  #find (method: string, url: string, host: unknown, version: unknown): Found | undefined {
    const constraints = this.#constraints
    constraints.host = host
    constraints.version = version
    this.#metCustom = false
    const found = this.fastify.findRoute({ method, url, constraints }) as Found | null
    // For a parameter that is too long, the router gives a stand-in that has no query.
    return found?.searchParams === undefined ? undefined : found
  }

  /** Fastify does not tell the route's path. It is a catch-all if its wildcard has taken all that is below the scope. */
  #isCatchAll ({ params: { '*': wildcard } }: Found, url: string): boolean {
    if (wildcard === undefined) return false
    const [path] = url.replace(ORIGIN, '').split(this.#pathEnd, 1)
    const belowScope = unescape(segmentsOf(path).slice(this.#scopeDepth).join(''))
    // The router's options can drop slashes, so those do not count.
    return wildcard.replaceAll('/', '').length >= belowScope.replaceAll('/', '').length
  }
}

function segmentsOf (path: string): string[] {
  return path.split('/').filter((segment) => segment !== '')
}
