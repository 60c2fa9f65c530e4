// What the log formats of `serve` have in common.
import {
  LogController, type FastifyInstance, type FastifyReply, type FastifyRequest, type FastifyServerOptions
} from 'fastify'
import type { Endpoint } from '../../../store/routes/route-table.js'

export interface Terminal {
  stdout: NodeJS.WriteStream
  stderr: NodeJS.WriteStream
}

export interface Started {
  origin: string
  isWatching: boolean
  journalUrl: string | undefined
  stubsUrl: string | undefined
}

export interface Log {
  /** The logger, and what goes with it. */
  readonly serverOptions: FastifyServerOptions
  /** It is called before `setup`. */
  attach (app: FastifyInstance): void
  routes (endpoints: readonly Endpoint[], origin: string): void
  started (facts: Started): void
}

export interface RequestLine {
  method: string
  url: string
  /** `undefined` if the client left before the answer began. */
  status: number | undefined
  template: string | undefined
  ms: number
}

/** One line for each request, in place of Fastify's two. It is also written when the client has left. */
export class RequestLines extends LogController {
  readonly #write: ((line: RequestLine, request: FastifyRequest) => void) | undefined

  constructor (write?: (line: RequestLine, request: FastifyRequest) => void) {
    super()
    this.#write = write
  }

  override incomingRequest (request: FastifyRequest, reply: FastifyReply): void {
    const write = this.#write
    if (write === undefined) return
    reply.raw.on('close', () => {
      const { config, logLevel } = request.routeOptions
      if (logLevel === 'silent') return
      const { method, url } = request
      const status = reply.raw.headersSent ? reply.statusCode : undefined
      const ms = Math.round(reply.elapsedTime * 100) / 100
      write({ method, url, status, template: config.template, ms }, request)
    })
  }

  override requestCompleted (error: Error | null | undefined, request: FastifyRequest, reply: FastifyReply): void {
    if (error) super.requestCompleted(error, request, reply)
  }

  override routeNotFound (): void {}

  override serverListening (): void {}
}
