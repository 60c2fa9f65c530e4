// The log for programs: everything goes through Fastify's logger, as one JSON object a line.
import type { FastifyBaseLogger, FastifyInstance, FastifyServerOptions } from 'fastify'
import type { Endpoint } from '../../store/route-table.js'
import { BatchedOutput } from './batched-output.js'
import { RequestLines, type Log, type Started, type Terminal } from './log.js'

export function hasOwnLogger ({ logger, loggerInstance }: FastifyServerOptions): boolean {
  return Boolean(logger) || loggerInstance !== undefined
}

export class JsonLog implements Log {
  readonly serverOptions: FastifyServerOptions
  #logger: FastifyBaseLogger | undefined

  constructor ({ stdout }: Terminal, server: FastifyServerOptions) {
    const lines = new RequestLines((line, request) => request.log.info(line, 'request completed'))
    this.serverOptions = {
      logger: hasOwnLogger(server) ? server.logger : { stream: new BatchedOutput(stdout) },
      loggerInstance: server.loggerInstance,
      logController: server.logController ?? lines
    }
  }

  attach (app: FastifyInstance): void {
    this.#logger = app.log
  }

  routes (endpoints: readonly Endpoint[]): void {
    this.#logger?.info({ routes: endpoints.map(({ method, path }) => `${method} ${path}`) }, 'Routes')
  }

  started ({ origin, journalUrl }: Started): void {
    this.#logger?.info({ origin, journalUrl }, `Listening on ${origin}`)
  }
}
