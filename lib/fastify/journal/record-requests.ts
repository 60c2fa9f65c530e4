// The hooks that fill the journal. They run at the answer, so they also see a request that an earlier hook refused.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { ReadConfig } from '../../base/config.js'
import { ifValid } from '../../base/errors.js'
import { NO_BYTES } from '../../message/body.js'
import { rawHeadersOf } from '../../message/headers.js'
import { splitUrl } from '../../message/url.js'
import { announcesBody, capturedBodyOf, capture } from '../capture/hooks.js'
import type { RequestRecord } from './request-record.js'
import type { RecordBuffer } from './record-buffer.js'

/** How long an answer waits for a body that only the journal wants. A client may be waiting for that answer. */
const MAX_WAIT_MS = 250

export function recordRequests (fastify: FastifyInstance, records: RecordBuffer, config: ReadConfig): void {
  const recorded = new WeakMap<FastifyRequest, RequestRecord>()

  function save (request: FastifyRequest, reply: FastifyReply): void {
    const record = recorded.get(request)
    if (record === undefined) recorded.set(request, records.add(toRecord(request, reply, config)))
    else Object.assign(record, { status: reply.statusCode, ms: reply.elapsedTime })
  }

  // Before the answer leaves, so that a client which has its answer also finds its entry.
  fastify.addHook('onSend', (request, reply, _payload, done) => {
    if (!isListed(request)) return done()
    readIgnoredBody(request, reply, config, () => {
      save(request, reply)
      done()
    })
  })

  // A later hook may have changed the status, and a hijacked reply has run no onSend hook.
  fastify.addHook('onResponse', (request, reply, done) => {
    if (isListed(request)) save(request, reply)
    done()
  })
}

function isListed (request: FastifyRequest): boolean {
  return request.routeOptions.config.journal !== false
}

/** Nobody reads the body of a refused request or a GET. A handler may read any other, even after its reply. */
function readIgnoredBody (request: FastifyRequest, reply: FastifyReply, config: ReadConfig, done: () => void): void {
  const isIgnored = reply.statusCode >= 400 || request.is404 || request.method === 'GET'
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

function toRecord (request: FastifyRequest, reply: FastifyReply, { semicolonStartsQuery }: ReadConfig): RequestRecord {
  const { url: route, config } = request.routeOptions
  const ms = reply.elapsedTime
  return {
    time: Date.now() - ms,
    arrival: performance.now() - ms,
    method: request.method,
    url: request.originalUrl,
    path: splitUrl(request.originalUrl, semicolonStartsQuery).path,
    rawHeaders: rawHeadersOf(request.raw),
    bytes: announcesBody(request) ? copyOfBody(request) : NO_BYTES,
    route,
    template: config.template,
    status: reply.statusCode,
    ms
  }
}

/** A copy, because a Buffer may be a slice that keeps a much larger one alive. */
function copyOfBody (request: FastifyRequest): Uint8Array | undefined {
  // The read fails if the body was too large, was cut short, or has not all arrived.
  const bytes = ifValid(() => capturedBodyOf(request)?.content.bytes)
  return bytes && new Uint8Array(bytes)
}
