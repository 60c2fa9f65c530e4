import type { FastifyRequest } from 'fastify'
import type { ReadConfig } from '../base/config.js'
import type { Pairs } from '../base/dictionary.js'
import { errors } from '../base/errors.js'
import type { Body } from '../message/body.js'
import { rawHeadersOf } from '../message/headers.js'
import type { NormalizedMessage } from '../message/normalized-message.js'
import { View } from '../message/view.js'
import { announcesBody, capturedBodyOf } from './capture/hooks.js'
import { routeFactsOf } from './capture/route-facts.js'

const kView = Symbol('fastify-render-request.view')

export function viewOf (request: FastifyRequest & { [kView]?: View }, config: ReadConfig): View {
  return (request[kView] ??= new View(new RequestMessage(request), config))
}

/** A live request as a message. Nothing is copied, so each field costs only when it is read. */
class RequestMessage implements NormalizedMessage {
  constructor (readonly original: FastifyRequest) {}

  get hostRequest (): FastifyRequest { return this.original }
  get isHttp2 (): boolean { return this.original.raw.httpVersionMajor === 2 }
  get method (): string { return this.original.method }
  get url (): string { return this.original.url }
  get host (): string { return this.original.host }
  get protocol (): string { return this.original.protocol }
  get ip (): string { return this.original.ip }
  get params (): Record<string, unknown> { return this.original.params as Record<string, unknown> }
  get headers (): NormalizedMessage['headers'] { return this.original.raw.headers }
  get cookies (): NormalizedMessage['cookies'] { return (this.original as { cookies?: object | null }).cookies }
  get rawHeaders (): Pairs { return rawHeadersOf(this.original.raw) }

  get body (): Body | undefined {
    const body = capturedBodyOf(this.original)
    if (body !== undefined || !announcesBody(this.original)) return body
    throw new errors.FST_RENDER_NO_REQUEST(routeFactsOf(this.original).capturesBody
      ? "The body cannot be read before the preParsing stage, or on a route outside the plugin's scope"
      : 'The body cannot be read, because this route sets captureBody: false')
  }
}
