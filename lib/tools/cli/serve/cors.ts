// `--cors`: a page of any origin may call the routes, with credentials.
import cors, { type FastifyCorsOptionsDelegateCallback } from '@fastify/cors'
import type { FastifyInstance, FastifyRequest } from 'fastify'

const EXPOSE = 'access-control-expose-headers'

export async function allowAnyOrigin (app: FastifyInstance): Promise<void> {
  const options = { origin: true, credentials: true, methods: app.supportedMethods }
  const forPreflight = { ...options, preflight: true }
  // Any other OPTIONS request goes on to its route.
  const forOthers = { ...options, preflight: false }
  const delegator: FastifyCorsOptionsDelegateCallback = (request, done) => {
    done(null, isPreflight(request) ? forPreflight : forOthers)
  }
  await app.register(cors, { delegator })

  // With credentials, a browser takes `*` for the name of a header. So each one is named.
  app.addHook('onSend', (_request, reply, _payload, done) => {
    if (reply.hasHeader('access-control-allow-origin') && !reply.hasHeader(EXPOSE)) {
      const names = Object.keys(reply.getHeaders()).filter((name) => !name.startsWith('access-control-'))
      reply.header(EXPOSE, [...names, '*'].join(', '))
    }
    done()
  })
}

function isPreflight ({ headers }: FastifyRequest): boolean {
  return headers.origin !== undefined && headers['access-control-request-method'] !== undefined
}
