import { IncomingMessage } from 'node:http'
import type {
  FastifyInstance, FastifyRequest, onRouteHookHandler, preHandlerHookHandler, preParsingHookHandler
} from 'fastify'
import type { ReadConfig } from '../../base/config.js'
import type { PluginConfig } from '../options.js'
import { CapturedBody } from './captured-body.js'
import type { Payload } from './stream-tap.js'
import type { CurrentRequest } from '../current-request.js'
import { ownHook } from '../internals.js'
import { forwardBytes, type ProxyReply } from './forward-bytes.js'
import { routeFactsOf } from './route-facts.js'
import { asUtf8, needsUtf8, replay } from './stand-in-streams.js'

// Not a decorator, since Fastify copies each of those onto every request, with a body or without.
const kBody = Symbol('fastify-render-request.body')

type Http2Like = { stream?: { endAfterHeaders: boolean } }
type RequestWithBody = FastifyRequest & { [kBody]?: CapturedBody }

/** `undefined` if the request has no body, or its capture is off or has not begun. */
export function capturedBodyOf (request: FastifyRequest): CapturedBody | undefined {
  return (request as RequestWithBody)[kBody]
}

export function announcesBody ({ raw }: FastifyRequest): boolean {
  const length = raw.headers['content-length']
  if (length !== undefined) return length !== '0'
  if (raw.httpVersionMajor === 2) return (raw as Http2Like).stream?.endAfterHeaders !== true
  if (raw.headers['transfer-encoding'] !== undefined) return true
  // `inject` sends a stream with neither header.
  const mayHaveBody = raw.method !== 'GET' && raw.method !== 'HEAD'
  return mayHaveBody && raw.headers['content-type'] !== undefined && !(raw instanceof IncomingMessage)
}

export function addCaptureHooks (
  fastify: FastifyInstance, config: PluginConfig, current: CurrentRequest | undefined
): void {
  // This hook reaches every route, also one declared before the plugin had loaded.
  const begin: preParsingHookHandler = function renderRequestCapture (request, _reply, payload, done) {
    const rawBody = announcesBody(request) ? capture(request, payload, config)?.rawBody : undefined
    done(null, rawBody && replay(request, rawBody))
  }

  // A route's own hooks run later and may swap the stream, as @fastify/compress does.
  const recapture: preParsingHookHandler = function renderRequestRecapture (request, _reply, payload, done) {
    if (capturedBodyOf(request) === undefined) return done()
    const body = capture(request, payload, config) as CapturedBody
    done(null, config.parsers.json && needsUtf8(body) ? asUtf8(body) : undefined)
  }
  const addRecapture: onRouteHookHandler = (route) => {
    if (route.method === 'GET' || route.method === 'HEAD') return
    route.preParsing = [route.preParsing ?? [], ownHook(recapture)].flat()
  }

  const settle: preHandlerHookHandler = function renderRequestSettle (request, reply, done) {
    const body = capturedBodyOf(request)
    if (body !== undefined) body.parsed = request.body
    if (body?.isOwnParse === true && 'from' in reply) forwardBytes(reply as ProxyReply, body)
    if (current === undefined) done()
    else current.run(request, done)
  }

  fastify.addHook('preParsing', ownHook(begin))
  fastify.addHook('onRoute', ownHook(addRecapture))
  fastify.addHook('preHandler', ownHook(settle))
}

/** Makes sure that `payload` is the stream being captured, unless the route has capture off. */
export function capture (request: RequestWithBody, payload: Payload, config: ReadConfig): CapturedBody | undefined {
  const held = request[kBody]
  if (held !== undefined && (held.content.stream === payload || payload.isStandIn === true)) {
    held.config = config
    return held
  }
  const route = routeFactsOf(request)
  if (!route.capturesBody) return undefined
  held?.content.abandon()
  return (request[kBody] = new CapturedBody(request, route, payload, config))
}
