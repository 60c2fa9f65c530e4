// The app's own routes win over those of templates. Only a catch-all over the whole scope comes after them.
import type { IncomingMessage } from 'node:http'
import type { FastifyInstance } from 'fastify'
import type { Routing } from '../../base/config.js'

interface Strategy {
  name: string
  deriveConstraint (request: IncomingMessage, ...rest: unknown[]): unknown
}

interface Found {
  params: Record<string, string | undefined>
  searchParams?: object
}

export class AppRoutes {
  readonly #strategies: readonly Strategy[]
  readonly #scopeDepth: number
  readonly #pathEnd: RegExp

  constructor (private readonly fastify: FastifyInstance, { routerOptions }: Routing) {
    this.#strategies = strategiesOf(fastify)
    this.#scopeDepth = segmentsOf(fastify.prefix).length
    this.#pathEnd = routerOptions.useSemicolonDelimiter === true ? /[?#;]/ : /[?#]/
  }

  answer (request: Required<IncomingMessage>): boolean {
    const { method, url, headers } = request
    // The version is left out: a request that asks for one reaches no template anyway.
    const constraints: Record<string, unknown> = { host: headers.host ?? headers[':authority'] }
    for (const strategy of this.#strategies) constraints[strategy.name] = strategy.deriveConstraint(request)
    return this.has(method, url, constraints)
  }

  has (method: string, url: string, constraints: Record<string, unknown> = {}): boolean {
    // Without the value of its own constraint, no route of a template is found.
    const found = this.fastify.findRoute({ method, url, constraints }) as Found | null
    // For a parameter that is too long, the router gives a stand-in that has no query.
    if (found?.searchParams === undefined) return false
    const wildcard = found.params['*']
    return wildcard === undefined || !this.#isCatchAll(wildcard, url)
  }

  /** Whether the wildcard has taken all of the path below the scope's prefix. */
  #isCatchAll (wildcard: string, url: string): boolean {
    const [path] = url.replace(/^https?:\/\/[^/]*/i, '').split(this.#pathEnd, 1)
    const belowScope = decodeURIComponent(segmentsOf(path).slice(this.#scopeDepth).join(''))
    // The router's options can drop slashes, so those do not count.
    return wildcard.replaceAll('/', '').length >= belowScope.replaceAll('/', '').length
  }
}

/** The custom constraints that can be known: those in the server's options that do not call back. */
function strategiesOf ({ initialConfig }: FastifyInstance): Strategy[] {
  const { constraints } = { ...initialConfig, ...initialConfig.routerOptions } as { constraints?: object }
  return (Object.values(constraints ?? {}) as Strategy[]).filter(({ deriveConstraint }) => deriveConstraint.length < 3)
}

function segmentsOf (path: string): string[] {
  return path.split('/').filter((segment) => segment !== '')
}
