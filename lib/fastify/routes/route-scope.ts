// Where the routes of templates are declared. It differs from the app's scope only in its prefix and its parsers.
import type { FastifyContentTypeParser, FastifyInstance, RouteOptions } from 'fastify'
import { capturedBodyOf } from '../capture/hooks.js'
import { withRoutingOf } from '../internals.js'

// Fastify remembers the parser of a named type, and looks the catch-all up anew for each request.
const COMMON_TYPES = ['application/json', 'application/xml', 'text/xml', 'application/x-www-form-urlencoded']

/** Takes any body, and leaves its parsing to the template. */
const awaitBody: FastifyContentTypeParser = (request, _payload, done) => {
  const content = capturedBodyOf(request)?.content
  if (content === undefined) return done(null)
  content.drain(() => done(content.fault ?? null))
}

/** It comes in an object because a Fastify instance is thenable. */
export async function createRouteScope (fastify: FastifyInstance, prefix: string): Promise<{ scope: FastifyInstance }> {
  let child = fastify
  await fastify.register(async function templateRoutes (instance) {
    child = instance
    child.removeAllContentTypeParsers()
    child.addContentTypeParser(COMMON_TYPES, awaitBody)
    child.addContentTypeParser('*', awaitBody)
  }, { prefix: prefix.slice(fastify.prefix.length) })
  return { scope: withRoutingOf(child, fastify) }
}

/** A route keeps the error handler of the moment when it was declared, and an app sets its own after the plugin. */
export function laterErrorHandler (fastify: FastifyInstance): RouteOptions['errorHandler'] {
  const earlier = fastify.errorHandler
  return (error, request, reply) => {
    if (fastify.errorHandler !== earlier) return fastify.errorHandler(error, request, reply)
    // This passes the error on to `earlier`. After a `throw`, Fastify would send anything but an Error as a 200.
    return Promise.reject(error)
  }
}
