import { Readable } from 'node:stream'
import type { FastifyInstance, FastifyRequest, preParsingHookHandler } from 'fastify'
import type { Limits } from '../../types/index.js'
import type { Config } from '../options.js'
import { Body } from './body.js'
import { Capture, type Payload } from './capture.js'
import { usesStockJsonParser } from './internals.js'

const kBody = Symbol('fastify-render-request.body')
const UTF_16 = /charset="?utf-16/i
const transcoded = new WeakSet<Payload>()

type Carrier = FastifyRequest & { [kBody]?: Body }

/** `undefined` if the request has no body, or its capture is off or has not begun. */
export function bodyOf (request: FastifyRequest): Body | undefined {
  return (request as Carrier)[kBody]
}

export function announcesBody ({ raw }: FastifyRequest): boolean {
  const length = raw.headers['content-length']
  if (length !== undefined) return length !== '0'
  if (raw.httpVersionMajor === 2) return (raw as { stream?: { endAfterHeaders: boolean } }).stream?.endAfterHeaders !== true
  return raw.headers['transfer-encoding'] !== undefined
}

export function addCaptureHooks (fastify: FastifyInstance, { limits, parsers }: Config): void {
  if (!fastify.hasRequestDecorator(kBody)) fastify.decorateRequest(kBody, undefined)

  // This hook reaches every route, also one declared before the plugin had loaded.
  fastify.addHook('preParsing', function renderRequestCapture (request, _reply, payload, done) {
    if (announcesBody(request)) capture(request, payload, limits)
    done()
  })

  // A route's own hooks run later and may swap the stream, as @fastify/compress does.
  const recapture: preParsingHookHandler = function renderRequestRecapture (request, _reply, payload, done) {
    if (bodyOf(request) === undefined) return done()
    const body = capture(request, payload, limits) as Body
    const contentType = request.raw.headers['content-type'] ?? ''
    const isUtf16Json = contentType.length > 24 && UTF_16.test(contentType) && usesStockJsonParser(request, contentType)
    done(null, isUtf16Json && parsers.json ? asUtf8(body) : undefined)
  }
  fastify.addHook('onRoute', (route) => {
    if (route.method !== 'GET' && route.method !== 'HEAD') route.preParsing = [route.preParsing ?? [], recapture].flat()
  })
}

/** Makes sure that `payload` is the stream being captured, unless the route has capture off. */
export function capture (request: Carrier, payload: Payload, limits: Required<Limits>): Body | undefined {
  const current = request[kBody]
  if (current !== undefined && (current.capture.stream === payload || transcoded.has(payload))) {
    current.limits = limits
    return current
  }
  const { config, bodyLimit } = request.routeOptions
  if (config?.captureBody === false) return undefined
  current?.capture.abandon()
  return (request[kBody] = new Body(request, new Capture(request.raw, payload, bodyLimit), limits))
}

/** Fastify's JSON parser reads only UTF-8, and would refuse a UTF-16 body before any template sees it. */
function asUtf8 (body: Body): Payload {
  const { capture } = body
  const utf8: Payload = Readable.from(transcode())
  async function * transcode (): AsyncGenerator<Buffer> {
    await new Promise<void>((resolve) => capture.drain(resolve))
    utf8.receivedEncodedLength = capture.stream.receivedEncodedLength ?? capture.bytes.length
    yield Buffer.from(body.text)
  }
  transcoded.add(utf8)
  return utf8
}
