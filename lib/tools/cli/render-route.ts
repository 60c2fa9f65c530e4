// For the `render` command, a template's own route gives the request its method, its URL and its parameters.
import type { PlainMessage } from '../../../types/index.js'
import type { Route } from '../../template/template.js'
import type { LoadedEngine } from '../../engine/engine.js'
import { toOriginForm } from '../../message/url.js'
import { RouteMatcher } from '../../store/routes/route-matcher.js'
import { UsageError } from './command.js'
import type { CurlRequest } from './curl-request.js'

export function withRoute (request: CurlRequest, name: string, { store }: LoadedEngine): PlainMessage {
  const routes = store.catalog.templates.get(name)?.routes ?? []
  if (store.routes === undefined || routes.length === 0) return request

  const hasBody = request.body !== undefined
  const route = routes.find((other) => (methodOf(other, hasBody) !== 'GET') === hasBody) ?? routes[0]
  if (request.url === undefined && /[:*]/.test(route.path)) {
    throw new UsageError(`the route ${route.path} has parameters, so give --url`)
  }
  const method = request.method?.toUpperCase() ?? methodOf(route, hasBody)
  const url = request.url ?? route.path

  const match = new RouteMatcher(store.routes.routing, routes).find(method, toOriginForm(url).url)
  if (match === undefined) {
    throw new UsageError(`${method} ${url} does not match the template's route, ${route.method} ${route.path}`)
  }
  return { ...request, method, url, params: match.params }
}

function methodOf ({ method }: Route, hasBody: boolean): string {
  if (method !== 'ALL') return method
  return hasBody ? 'POST' : 'GET'
}
