// Makes the routes of templates into routes of Fastify.
import type { FastifyInstance, RegisterOptions, RouteOptions } from 'fastify'
import type { Logger } from '../../../types/index.js'
import { errors } from '../../base/errors.js'
import { withSlash } from '../../store/routes/route-syntax.js'
import type { Endpoint, RouteTable } from '../../store/routes/route-table.js'
import { addFirstHook, countRouteHooks, withPrefix } from '../internals.js'
import type { RenderReply } from '../reply.js'
import { Dispatcher, LATE } from './dispatcher.js'
import { showMatchedRoute } from './show-matched-route.js'
import { createRouteScope, laterErrorHandler } from './route-scope.js'
import { PROBLEMS, warnOfConflicts, warnOnce } from './warnings.js'

export interface RouteSetup extends Pick<RegisterOptions, 'logLevel' | 'logSerializers'> {
  table: RouteTable
  render: RenderReply
  log: Logger
}

export async function addTemplateRoutes (fastify: FastifyInstance, setup: RouteSetup): Promise<void> {
  const { table, render, log, logLevel, logSerializers } = setup
  const { methods, prefix, isFixed } = table.routing
  const dispatcher = new Dispatcher(fastify, table)
  const { scope } = await createRouteScope(fastify, prefix)
  const errorHandler = laterErrorHandler(fastify)

  function optionsFor (constraint: string, endpoint?: Endpoint): Omit<RouteOptions, 'method' | 'url'> {
    return {
      logLevel,
      logSerializers,
      errorHandler,
      constraints: { [dispatcher.name]: constraint },
      handler (request, reply) {
        // There is no choice only where an onRoute hook has replaced the constraints.
        const current = dispatcher.choiceFor(request)?.endpoint ?? table.endpoints.get(endpoint?.id ?? '')
        if (current === undefined) reply.callNotFound()
        else render.call(reply, current)
        // A hook may have wrapped this handler. The reply is a thenable, which makes that wait for the answer.
        return reply
      }
    }
  }

  function declare (endpoint: Endpoint): void {
    const { template, path } = endpoint
    const constraint = dispatcher.declare(endpoint)
    const url = `/${path.slice(withSlash(prefix).length)}`
    const isAll = endpoint.method === 'ALL'
    // Each method stands alone, so that a guard which compares `route.method` finds it.
    for (const method of isAll ? methods : [endpoint.method]) {
      const exposeHeadRoute = isAll ? false : undefined
      scope.route({ ...optionsFor(constraint, endpoint), method, url, exposeHeadRoute, config: { template } })
    }
  }

  /** Fastify cannot add a route once it has started, so a wildcard stands for those that appear later. */
  function declareCatchAll (): void {
    addFirstHook(scope, showMatchedRoute(dispatcher))
    const hiddenFromSwagger: object = { hide: true }
    const options = { exposeHeadRoute: true, prefixTrailingSlash: 'no-slash', schema: hiddenFromSwagger } as const
    const bare = prefix.replace(/\/$/, '')
    for (const method of methods.filter((other) => other !== 'HEAD')) {
      scope.route({ ...optionsFor(LATE), ...options, method, url: '/*' })
      // The wildcard does not match the prefix without its slash, which `/` or `/:id?` may.
      if (bare !== '') withPrefix(scope, bare).route({ ...optionsFor(LATE), ...options, method, url: '/' })
    }
  }

  table.endpoints.forEach(declare)
  if (!isFixed) declareCatchAll()

  const routeHooks = countRouteHooks(fastify)
  // No onRoute hook knows what the catch-all serves, so a guard could miss it.
  const isCatchAllSafe = !isFixed && routeHooks === 0
  const warn = warnOnce(log)
  table.admits = (endpoint) => {
    if (dispatcher.isDeclared(endpoint)) return true
    if (!isCatchAllSafe) warn(endpoint, isFixed ? PROBLEMS.waits : PROBLEMS.unseen)
    return !isFixed
  }
  dispatcher.mayUseCatchAll = (endpoint, claim) => {
    const isSafe = isCatchAllSafe && claim === 'maybe-first'
    if (!isSafe) warn(endpoint, PROBLEMS.givesWay)
    return isSafe
  }

  fastify.addHook('onReady', async () => {
    // Such a hook may add authentication, so a route that it has not seen must not serve.
    if (countRouteHooks(fastify) > routeHooks) throw hookCameLate()
    warnOfConflicts(dispatcher, dispatcher.start(), warn)
  })
}

function hookCameLate (): Error {
  return new errors.FST_RENDER_INVALID_CONFIG(
    'an onRoute hook was added after this plugin, and would miss the routes of templates. ' +
    'Register this plugin after that hook, or after the plugin that adds it'
  )
}
