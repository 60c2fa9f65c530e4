// What a client sent, as the journal keeps it and a filter reads it.
import type { FastifyRequest } from 'fastify'
import type { JournalBody } from '../../types/index.js'
import type { ReadConfig } from '../base/config.js'
import type { Pairs } from '../base/dictionary.js'
import { ifValid } from '../base/errors.js'
import { asBuffer } from '../data/charset.js'
import { parseJson } from '../data/json.js'
import { Body, NO_BYTES, toContent } from '../message/body.js'
import { rawHeadersOf } from '../message/headers.js'
import { queryOf, splitUrl } from '../message/url.js'
import { announcesBody, capture, capturedBodyOf } from './capture/hooks.js'

export interface SentRequest {
  method: string
  url: string
  path: string
  rawHeaders: Pairs
  /** `undefined` if the body is too large, was cut short, or has not all arrived. */
  bytes: Uint8Array | undefined
  /** The pattern of the route, or `undefined` if the request matched none. */
  route: string | undefined
  template: string | undefined
}

/** Through it, the journal learns that a stub will answer a request. */
export const kOnStubbed = Symbol('fastify-render-request.onStubbed')
export type Stubbable = FastifyRequest & { [kOnStubbed]?: () => void }

/** A key in the config of the routes through which a test drives a mock. A stub for `/*` must leave them alone. */
export const NEVER_STUBBED = Symbol('fastify-render-request.neverStubbed')

/** How long an answer waits for a body that no route wants. A client may be waiting for that answer. */
const MAX_WAIT_MS = 250

export function sentRequestOf (request: FastifyRequest, { semicolonStartsQuery }: ReadConfig): SentRequest {
  const { url: route, config } = request.routeOptions
  return {
    method: request.method,
    url: request.originalUrl,
    path: splitUrl(request.originalUrl, semicolonStartsQuery).path,
    rawHeaders: rawHeadersOf(request.raw),
    bytes: bytesOf(request),
    route,
    template: config.template
  }
}

export function bytesOf (request: FastifyRequest): Uint8Array | undefined {
  return announcesBody(request) ? ifValid(() => capturedBodyOf(request)?.content.bytes) : NO_BYTES
}

/** Nobody reads the body of a refused request or a GET. A handler may read any other, even after its reply. */
export function readIgnoredBody (request: FastifyRequest, status: number, config: ReadConfig, done: () => void): void {
  const isIgnored = status >= 400 || request.is404 || request.method === 'GET'
  if (!isIgnored || !announcesBody(request)) return done()

  const content = (capturedBodyOf(request) ?? capture(request, request.raw, config))?.content
  const hasReader = content?.stream.readableFlowing !== null
  if (content === undefined || hasReader) return done()

  let timer: NodeJS.Timeout | undefined = setTimeout(finish, MAX_WAIT_MS)
  function finish (): void {
    if (timer === undefined) return
    clearTimeout(timer)
    timer = undefined
    done()
  }
  content.drain(finish)
}

/** A query with too many fields has none. */
export function queryPairsOf ({ url }: SentRequest, config: ReadConfig): Pairs {
  return ifValid(() => queryOf(url, config).pairs) ?? []
}

/** It never throws, since a malformed body is listed like any other. */
export function decodeBody (bytes: Uint8Array | undefined, type: unknown, config: ReadConfig): JournalBody {
  if (bytes === undefined) return {}
  const buffer = asBuffer(bytes)
  const body = ifValid(() => new Body(toContent(buffer, buffer.length), String(type ?? ''), config).text)
  if (body === undefined) return { base64: buffer.toString('base64') }
  // Whatever its Content-Type, since some senders label their JSON as text.
  const json = body === '' ? undefined : ifValid(() => parseJson(body, config.limits.depth))
  return json === undefined ? { body } : { body, json }
}
