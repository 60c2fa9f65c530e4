// Fastify cannot add a route once it has started. So one wildcard stands for all the routes of templates, behind a
// constraint that holds only where one of them matches. Any other request goes on as if the wildcard were not there.
import type { IncomingMessage } from 'node:http'
import type { FastifyContentTypeParser, FastifyInstance, FastifyRequest, HTTPMethods, RouteOptions } from 'fastify'
import type { Templates } from '../../../types/index.js'
import { errors } from '../../base/errors.js'
import type { Match, RouteTable } from '../../store/route-table.js'
import { bodyOf } from '../capture/hooks.js'
import { blendIn, hooksOf } from '../internals.js'
import type { RenderReply } from '../reply.js'

type Matched = Record<symbol, Match>

/** For the `serve` command, which prints the routes. */
export const routeTables = new WeakMap<Templates, RouteTable>()

let registrations = 0

export async function addTemplateRoutes (fastify: FastifyInstance, table: RouteTable, render: RenderReply): Promise<void> {
  const { methods, prefix } = table.routing
  const name = `templateRoute${++registrations}`
  const kMatch = Symbol(name)
  const matchOf = ({ raw }: FastifyRequest): Match => (raw as unknown as Matched)[kMatch]

  fastify.addConstraintStrategy({
    name,
    storage: () => new Map() as never,
    deriveConstraint (raw) {
      const { method, url } = raw as Required<IncomingMessage>
      const match = table.find(method, url)
      if (match === undefined || (prefix !== '/' && hasOwnRoute(fastify, method, url))) return undefined as never
      ;(raw as unknown as Matched)[kMatch] = match
      return 'matches'
    }
  })

  const earlierHandler = fastify.errorHandler
  const route: Omit<RouteOptions, 'url' | 'method'> = {
    exposeHeadRoute: true,
    prefixTrailingSlash: 'no-slash',
    constraints: { [name]: 'matches' },
    // For @fastify/swagger.
    schema: { hide: true } as object,
    handler (request, reply) { render.call(reply, matchOf(request).store) },
    // A route keeps the error handler of the moment when it was declared, and an app sets its own after the plugin.
    errorHandler (error, request, reply) {
      if (fastify.errorHandler === earlierHandler) throw error
      return fastify.errorHandler(error, request, reply)
    }
  }

  await fastify.register(async function templateRoutes (scope) {
    scope.removeAllContentTypeParsers()
    // Fastify remembers the parser of a named type, and looks the catch-all up anew for each request.
    scope.addContentTypeParser(['application/json', 'application/xml', 'text/xml', 'application/x-www-form-urlencoded'], awaitBody)
    scope.addContentTypeParser('*', awaitBody)
    scope.addHook('onRequest', (request, _reply, done) => {
      request.params = matchOf(request).params
      done()
    })
    // Fastify adds a hook in its own turn.
    await scope.after()
    blendIn(scope, fastify)
    for (const url of prefix === '/' ? ['/*'] : ['/*', '/']) {
      // GET stands alone, so that it is spared the hooks for a body.
      for (const method of ['GET', methods.filter((other) => other !== 'GET' && other !== 'HEAD')]) scope.route({ ...route, method: method as HTTPMethods, url })
    }
  }, { prefix: prefix.slice(fastify.prefix.length).replace(/\/$/, '') })

  // Such a hook may add authentication, so a route that it has not seen must not serve.
  const seen = hooksOf(fastify, 'onRoute').length
  fastify.addHook('onReady', async () => {
    if (hooksOf(fastify, 'onRoute').length === seen) return
    throw new errors.FST_RENDER_INVALID_CONFIG(
      'an onRoute hook was added after this plugin, and would miss the routes of templates. Register this plugin after that hook, or after the plugin that adds it'
    )
  })
}

/** Under a prefix, the router would prefer the wildcard to a route of the app that begins with a parameter. A catch-all does not count. */
function hasOwnRoute (fastify: FastifyInstance, method: string, url: string): boolean {
  const found = fastify.findRoute({ method: method as HTTPMethods, url }) as { params: object } | null
  return found !== null && Object.keys(found.params).join() !== '*'
}

/** Takes any body, and leaves its parsing to the template. */
const awaitBody: FastifyContentTypeParser = (request, _payload, done) => {
  const content = bodyOf(request)?.content
  if (content === undefined) return done(null)
  content.drain(() => done(content.fault ?? null))
}
