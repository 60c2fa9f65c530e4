// Streams that give Fastify's parsers a captured body that they could not read from the request itself.
import { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import { ifValid } from '../../base/errors.js'
import type { CapturedBody } from './captured-body.js'
import type { Payload } from './stream-tap.js'

// In these, a byte of a character can look like a quote, a backslash or a control character.
const NOT_ASCII_SAFE = /charset="?(?:utf-16|s(?:hift.)?jis|ms932|windows-31j|gb|big5|iso-2022)/i

/** A parser would wait for ever on a stream that a platform has read. */
export function replay ({ raw }: FastifyRequest, bytes: Buffer): Payload {
  const { body, rawBody, headers } = raw as { body?: unknown, rawBody?: unknown, headers: typeof raw.headers }
  const receivedEncodedLength = Number(headers['content-length'] ?? bytes.length)
  // The usual parser for Cloud Functions takes the payload's `body`.
  return Object.assign(Readable.from([bytes]), { body, rawBody, headers, receivedEncodedLength, isStandIn: true })
}

/** Fastify's JSON parser reads only UTF-8. This goes by the header as it is now, as Fastify will. */
export function needsUtf8 ({ request, route }: CapturedBody): boolean {
  const contentType = request.headers['content-type'] ?? ''
  const mayNameCharset = contentType.length > 'application/json'.length
  return mayNameCharset && NOT_ASCII_SAFE.test(contentType) && route.usesStockJsonParser(contentType)
}

export function asUtf8 (body: CapturedBody): Payload {
  const { content: tap } = body
  const utf8: Payload = Readable.from(transcode())
  async function * transcode (): AsyncGenerator<Buffer> {
    await new Promise<void>((resolve) => tap.drain(resolve))
    utf8.receivedEncodedLength = tap.stream.receivedEncodedLength ?? tap.bytes.length
    // A body that Fastify accepts stays as it is, so that no route sees a change.
    yield isJson(tap.bytes.toString()) ? tap.bytes : Buffer.from(body.text)
  }
  utf8.isStandIn = true
  return utf8
}

function isJson (text: string): boolean {
  return ifValid(() => JSON.parse(text.replace(/^\ufeff/, ''))) !== undefined
}
