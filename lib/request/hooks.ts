import { IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import type { FastifyInstance, FastifyRequest, preParsingHookHandler } from 'fastify'
import type { Limits } from '../../types/index.js'
import type { Config } from '../options.js'
import { Body } from './body.js'
import { Capture, type Payload } from './capture.js'
import { usesStockJsonParser } from './internals.js'

const kBody = Symbol('fastify-render-request.body')
// In these, a byte of a character can look like a quote, a backslash or a control character.
const NOT_ASCII_SAFE = /charset="?(?:utf-16|s(?:hift.)?jis|ms932|windows-31j|gb|big5|iso-2022)/i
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
  if (raw.headers['transfer-encoding'] !== undefined) return true
  // `inject` sends a stream with neither header.
  return raw.method !== 'GET' && raw.method !== 'HEAD' && raw.headers['content-type'] !== undefined && !(raw instanceof IncomingMessage)
}

export function addCaptureHooks (fastify: FastifyInstance, { limits, parsers }: Config): void {
  if (!fastify.hasRequestDecorator(kBody)) fastify.decorateRequest(kBody, undefined)

  // This hook reaches every route, also one declared before the plugin had loaded.
  // lib/request/internals.ts knows it and the next by their names.
  fastify.addHook('preParsing', function renderRequestCapture (request, _reply, payload, done) {
    if (announcesBody(request)) capture(request, payload, limits)
    done()
  })

  // A route's own hooks run later and may swap the stream, as @fastify/compress does.
  const recapture: preParsingHookHandler = function renderRequestRecapture (request, _reply, payload, done) {
    if (bodyOf(request) === undefined) return done()
    const body = capture(request, payload, limits) as Body
    const contentType = request.headers['content-type'] ?? ''
    const needsUtf8 = contentType.length > 24 && NOT_ASCII_SAFE.test(contentType) && usesStockJsonParser(request, contentType)
    done(null, needsUtf8 && parsers.json ? asUtf8(body) : undefined)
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

/** Fastify's JSON parser reads only UTF-8, and would refuse such a body before any template sees it. */
function asUtf8 (body: Body): Payload {
  const { capture } = body
  const utf8: Payload = Readable.from(transcode())
  async function * transcode (): AsyncGenerator<Buffer> {
    await new Promise<void>((resolve) => capture.drain(resolve))
    utf8.receivedEncodedLength = capture.stream.receivedEncodedLength ?? capture.bytes.length
    // A body that Fastify accepts stays as it is, so that no route sees a change.
    yield isJson(capture.bytes.toString()) ? capture.bytes : Buffer.from(body.text)
  }
  transcoded.add(utf8)
  return utf8
}

function isJson (text: string): boolean {
  try {
    JSON.parse(text.replace(/^\ufeff/, ''))
    return true
  } catch {
    return false
  }
}
