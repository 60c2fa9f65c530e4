// The app's own routes win over those of templates. Only a catch-all over the whole scope comes after them.
import type { IncomingMessage } from 'node:http'
import { unescape } from 'node:querystring'
import type { FastifyInstance } from 'fastify'
import type { Routing } from '../../base/config.js'

/** The constraints of the routes of templates have this name, with a number after it. */
export const CONSTRAINT = 'templateRoute'

/** `'maybe'` is for a route with a custom constraint, whose value Fastify does not tell a plugin. */
export type Verdict = 'yes' | 'no' | 'maybe'

type Constraints = Record<string, string | string[] | undefined>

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
  readonly #watcher: ProxyHandler<Constraints> = {
    get: (known, name: string) => {
      if (!(name in known) && !name.startsWith(CONSTRAINT)) this.#metCustom = true
      return known[name]
    }
  }

  constructor (private readonly fastify: FastifyInstance, { routerOptions }: Routing) {
    this.#scopeDepth = segmentsOf(fastify.prefix).length
    this.#pathEnd = routerOptions.useSemicolonDelimiter === true ? /[?#;]/ : /[?#]/
  }

  /** Whether a route of the app answers this request. */
  answer ({ method, url, headers }: Pick<Required<IncomingMessage>, 'method' | 'url' | 'headers'>): Verdict {
    const host = headers.host ?? headers[':authority']
    const asked = headers['accept-version']
    // The router ignores that header unless some route has a version.
    const version = asked !== undefined && this.fastify.hasConstraintStrategy('version') ? asked : undefined

    const found = this.#find(method, url, { host, version })
    if (found !== undefined && !this.#isCatchAll(found, url)) return 'yes'
    // A route that matches also asks for each constraint that has `mustMatchWhenDerived`. With this version, none does.
    if (found !== undefined && this.#metCustom) this.#find(method, url, { host, version: 'none' })
    return this.#metCustom ? 'maybe' : 'no'
  }

  /** Without the value of its own constraint, no route of a template is found. */
  #find (method: string, url: string, known: Constraints): Found | undefined {
    this.#metCustom = false
    const found = this.fastify.findRoute({ method, url, constraints: new Proxy(known, this.#watcher) }) as Found | null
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
