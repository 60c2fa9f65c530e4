// `--stubs`: the stubs over HTTP, for tests in other languages.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { StubAnswer, StubFilter } from '../../../../types/index.js'
import { mediaTypeOf } from '../../../base/formats.js'
import { isRecord } from '../../../base/validators.js'
import { STUBS_PATH } from './control-paths.js'
import { controlRoutes, filterToDelete, readJson, refuse } from './control-routes.js'

const BODY_SHAPE = 'The body must be {"filter": …, "answer": …}'

/** A Fastify plugin. */
export async function stubRoutes (app: FastifyInstance, { host }: { host: string | undefined }): Promise<void> {
  const route = controlRoutes(app, { base: STUBS_PATH, host, risk: `change any answer through ${STUBS_PATH}` })

  route('', {
    POST (request, reply) {
      // A page of another origin can post text or a form with no preflight, but not JSON.
      if (mediaTypeOf(request.headers['content-type'] ?? '') !== 'application/json') {
        return refuse(reply, 415, 'A stub must be sent with the Content-Type application/json')
      }
      const { filter, answer } = stubIn(request)
      app.stubs.add(filter, answer)
      return reply.code(201).send()
    },

    DELETE (request, reply) {
      app.stubs.clear(filterToDelete(request))
      return reply.code(204).send()
    }
  })
}

function stubIn ({ body }: FastifyRequest): { filter: StubFilter, answer: StubAnswer } {
  const given = readJson(body, 'The body')
  if (!isRecord(given)) throw new Error(BODY_SHAPE)
  const { filter, answer, ...others } = given
  const [unknown] = Object.keys(others)
  if (unknown !== undefined) throw new Error(`${BODY_SHAPE}, with no "${unknown}"`)
  return { filter: filter as StubFilter, answer: answer as StubAnswer }
}
