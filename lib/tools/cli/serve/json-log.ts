// The log for programs: everything goes through Fastify's logger, as one JSON object a line.
import type { FastifyBaseLogger, FastifyInstance, FastifyServerOptions } from 'fastify'
import { errors } from '../../../base/errors.js'
import type { Endpoint } from '../../../store/routes/route-table.js'
import { BatchedOutput } from './batched-output.js'
import { RequestLines, type Log, type Started, type Terminal } from './log.js'

/** Where pino keeps a logger's serializers, for others to use. */
const SERIALIZERS = Symbol.for('pino.serializers')

interface Pino {
  [SERIALIZERS]: { err: (error: unknown) => object }
}

export function hasOwnLogger ({ logger, loggerInstance }: FastifyServerOptions): boolean {
  return Boolean(logger) || loggerInstance !== undefined
}

export class JsonLog implements Log {
  readonly serverOptions: FastifyServerOptions
  readonly #isAppsLogger: boolean
  #logger: FastifyBaseLogger | undefined

  constructor ({ stdout }: Terminal, server: FastifyServerOptions) {
    const lines = new RequestLines((line, request) => request.log.info(line, 'request completed'))
    this.#isAppsLogger = hasOwnLogger(server)
    this.serverOptions = {
      logger: this.#isAppsLogger ? server.logger : { stream: new BatchedOutput(stdout) },
      loggerInstance: server.loggerInstance,
      logController: server.logController ?? lines
    }
  }

  attach (app: FastifyInstance): void {
    this.#logger = app.log
    if (!this.#isAppsLogger) logMessagesOnce(app.log as FastifyBaseLogger & Pino)
  }

  routes (endpoints: readonly Endpoint[]): void {
    this.#logger?.info({ routes: endpoints.map(({ method, path }) => `${method} ${path}`) }, 'Routes')
  }

  started ({ origin, journalUrl, stubsUrl }: Started): void {
    this.#logger?.info({ origin, journalUrl, stubsUrl }, `Listening on ${origin}`)
  }
}

/** Pino adds the message of an error's cause to its own. The plugin's errors have it already. */
function logMessagesOnce ({ [SERIALIZERS]: serializers }: Pino): void {
  const serialize = serializers.err
  serializers.err = (error) => {
    const { code = '', message } = Object(error) as NodeJS.ErrnoException
    return Object.hasOwn(errors, code) ? { ...serialize(error), message } : serialize(error)
  }
}
