// The 404 of `serve`, which names the nearest route.
import type { FastifyInstance } from 'fastify'
import { levenshtein } from '../../../base/libraries.js'
import { splitUrl } from '../../../message/url.js'
import type { Endpoint, RouteTable } from '../../../store/routes/route-table.js'

/** The time for an edit distance grows with the product of both lengths, so a long path is cut. */
const MAX_COMPARED = 200
/** What a wrong method adds to the distance. It counts for less than one wrong letter in the path. */
const WRONG_METHOD = 0.5

export function explainNotFound (app: FastifyInstance, table: RouteTable, semicolonStartsQuery?: boolean): void {
  try {
    app.setNotFoundHandler(({ method, url }, reply) => {
      const { path } = splitUrl(url, semicolonStartsQuery)
      const message = `No template answers ${method} ${path}. ${nearestRouteHint(table, method, path)}`
      reply.code(404).send({ statusCode: 404, error: 'Not Found', message })
    })
  } catch {
    // `setup` has set its own. Fastify refuses a second one, and has no way to ask first.
  }
}

export function nearestRouteHint (table: RouteTable, method: string, path: string): string {
  const near = nearestRoute(table, method, path.slice(0, MAX_COMPARED))
  return near === undefined ? 'There are no routes yet' : `The nearest route is ${near.method} ${near.path}`
}

function nearestRoute ({ endpoints }: RouteTable, method: string, path: string): Endpoint | undefined {
  const segments = path.split('/')
  let best: { endpoint: Endpoint, distance: number } | undefined
  for (const endpoint of endpoints.values()) {
    const edits = levenshtein().distance(path, fill(endpoint.path, segments))
    const distance = edits + (takes(endpoint, method) ? 0 : WRONG_METHOD)
    if (distance < (best?.distance ?? Infinity)) best = { endpoint, distance }
  }
  return best?.endpoint
}

function takes (endpoint: Endpoint, method: string): boolean {
  return endpoint.method === 'ALL' || endpoint.method === (method === 'HEAD' ? 'GET' : method)
}

/** Puts the request's own segments in place of the parameters, so that only the fixed parts add to the distance. */
function fill (pattern: string, segments: readonly string[]): string {
  return pattern.split('/').map((part, i) => {
    if (part === '*') return segments.slice(i).join('/')
    // The `?` makes a missing segment cost one edit.
    return part.startsWith(':') ? segments[i] || '?' : part
  }).join('/')
}
