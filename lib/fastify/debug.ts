// The option `debug`: a template's fault is answered with its file, its line and its source.
import { STATUS_CODES } from 'node:http'
import type { FastifyInstance, FastifyReply } from 'fastify'
import type { ErrorFields } from '../../types/index.js'
import { CONTENT_TYPES } from '../base/formats.js'
import type { LoadedEngine } from '../engine/engine.js'
import { DEBUG_POLICY, debugPage, type ShownFault } from './debug-page.js'

type Fault = Error & ErrorFields & { code?: string, statusCode?: number }

const IN_PRODUCTION = 'The option "debug" shows the source of templates to clients, and NODE_ENV is "production"'

/** The app's error handler still runs, and its answer is then replaced. */
export function addDebugHooks (fastify: FastifyInstance, { log, templates }: LoadedEngine): void {
  if (process.env.NODE_ENV === 'production') log.warn({}, IN_PRODUCTION)
  const faults = new WeakMap<FastifyReply, Fault>()

  function show (fault: Fault): ShownFault {
    const { template = '', path, line, column, excerpt, excerptOffset, includedBy, reason, message, cause } = fault
    const { expression } = Object(cause) as { expression?: string }
    const file = path ?? templates.info(template)?.path
    const location = { template, path: file, line, column, excerpt, excerptOffset, includedBy }
    return { ...location, reason: reason ?? message, expression }
  }

  fastify.addHook('onError', (_request, reply, error: Fault, done) => {
    if (isOfTemplate(error)) faults.set(reply, error)
    done()
  })

  fastify.addHook('onSend', (request, reply, payload, done) => {
    const fault = faults.get(reply)
    if (fault === undefined) return done(null, payload)
    faults.delete(reply)

    const { statusCode = 500, code, message, errors } = fault
    const shown = (errors ?? [fault]).map(show)
    reply.code(statusCode).removeHeader('content-length').header('cache-control', 'no-store')
    if (request.headers.accept?.includes('text/html') === true) {
      reply.type(CONTENT_TYPES.html).header('content-security-policy', DEBUG_POLICY)
      return done(null, debugPage(`${statusCode} ${code}`, shown))
    }
    const usual = { statusCode, code, error: STATUS_CODES[statusCode], message }
    reply.type(CONTENT_TYPES.json)
    done(null, JSON.stringify({ ...usual, ...shown[0], errors: errors && shown }))
  })
}

/** A fault in the request is the client's, also where a template has found it. */
function isOfTemplate (error: Fault): boolean {
  return error instanceof Error && typeof error.template === 'string' && (error.statusCode ?? 500) >= 500
}
