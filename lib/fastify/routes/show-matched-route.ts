import type { FastifyRequest, onRequestHookHandler } from 'fastify'
import type { Endpoint } from '../../store/routes/route-table.js'
import type { Dispatcher } from './dispatcher.js'

type RouteOptions = FastifyRequest['routeOptions']

/**
 * A route that appeared after the start is served through another route of Fastify's, such as the catch-all.
 * This hook runs first, and gives the request the parameters and the options of the route that it really matched.
 */
export function showMatchedRoute (dispatcher: Dispatcher): onRequestHookHandler {
  return (request, _reply, done) => {
    const choice = dispatcher.choiceFor(request)
    if (choice?.matchedParams !== undefined) {
      request.params = choice.matchedParams
      overrideRouteOptions(request, choice.endpoint)
    }
    done()
  }
}

function overrideRouteOptions (request: FastifyRequest, { path: url, template }: Endpoint): void {
  const prototype = Object.getPrototypeOf(request) as object
  Object.defineProperty(request, 'routeOptions', {
    configurable: true,
    get (): RouteOptions {
      const options = Reflect.get(prototype, 'routeOptions', request) as RouteOptions
      // `reply.callNotFound` moves a request to another route.
      if (request.is404) return options
      return { ...options, url, schema: undefined, config: { ...options.config, url, template } }
    }
  })
}
