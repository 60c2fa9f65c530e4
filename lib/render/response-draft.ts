import { validateHeaderName, validateHeaderValue } from 'node:http'
import { Misuse } from '../base/errors.js'
import { contentDisposition } from '../base/libraries.js'
import { isStatus } from '../base/validators.js'
import { asBuffer } from '../data/charset.js'
import { isContentType, withCharset } from '../data/content-type.js'
import { asCollection } from '../data/json.js'
import { toText } from '../template/escape/value-text.js'
import { outputTooLarge } from '../template/escape/writer.js'
import type { PageParts } from './page-parts.js'
import type { Header } from './sendable-headers.js'
import { StreamBody } from './stream-body.js'

/** The headers that a template cannot set, and why. */
const RESERVED: Readonly<Record<string, string | undefined>> = {
  'content-type': 'escaping depends on it: set "type" in the front matter',
  'content-length': 'Fastify frames the response',
  'transfer-encoding': 'Fastify frames the response'
}

/**
 * What a template asks of the reply. It takes effect only once the whole render has succeeded.
 * Templates know it as `response`, so each public member is part of their scope.
 */
export class ResponseDraft {
  statusCode: number | undefined
  readonly headers: Header[] = []
  /** Sent in place of the text. */
  payload: { body: Buffer | StreamBody, type: string } | undefined
  readonly #maxBytes: number
  readonly #render: { ownParts (): PageParts }

  constructor (maxBytes: number, render: { ownParts (): PageParts }) {
    this.#maxBytes = maxBytes
    this.#render = render
  }

  status (code: unknown): this {
    assertNotStreaming(this)
    const status = Number(code)
    if (!isStatus(status)) throw new RangeError('response.status takes an integer from 200 to 599')
    this.statusCode = status
    return this
  }

  header (name: string, given: unknown): this {
    assertNotStreaming(this)
    validateHeaderName(name)
    const key = name.toLowerCase()
    if (Object.hasOwn(RESERVED, key)) {
      throw new Misuse(`response.header cannot set ${name}, because ${RESERVED[key]}`)
    }
    const value = asCollection(given)
    const lines = [value].flat().map(toText)
    for (const line of lines) validateHeaderValue(name, line)
    this.headers.push([key, Array.isArray(value) ? lines : lines[0]])
    return this
  }

  attachment (filename?: unknown): this {
    // The library would cut a name at a slash, and send Latin-1 letters as bytes that clients read in different ways.
    const name = toText(filename).toWellFormed().replace(/[\p{Cc}/\\]/gu, '_')
    const fallback = name.replace(/[^ -~]/gu, '_')
    return this.header('content-disposition', contentDisposition()(name || undefined, { fallback }))
  }

  fragment (name?: unknown): this {
    assertNotStreaming(this)
    if (typeof (name ?? '') !== 'string') throw new Misuse('response.fragment takes the name of a fragment, or nothing')
    this.#render.ownParts().choose(toText(name))
    return this
  }

  bytes (bytes: unknown, type: unknown): this {
    if (!(bytes instanceof Uint8Array)) {
      throw new Misuse("response.bytes takes bytes, such as Buffer.from(text, 'base64') or a file's bytes")
    }
    if (!isContentType(type)) {
      throw new Misuse("response.bytes takes a Content-Type after the bytes, such as 'image/png'")
    }
    if (bytes.length > this.#maxBytes) throw outputTooLarge(this.#maxBytes)
    setPayload(this, asBuffer(bytes), type)
    return this
  }

  stream (source: unknown, type: unknown): this {
    const body = new StreamBody('stream', source)
    if (!isContentType(type)) {
      body.cancel()
      throw new Misuse("response.stream takes a Content-Type after the source, such as 'application/x-ndjson'")
    }
    setPayload(this, body, withCharset(type))
    return this
  }

  events (source: unknown): this {
    setPayload(this, new StreamBody('events', source), 'text/event-stream')
    return this
  }

  /** So that `<%= response.status(201) %>` prints nothing. */
  toJSON (): undefined {}
}

export function streamOf (response: ResponseDraft | undefined): StreamBody | undefined {
  const body = response?.payload?.body
  return body instanceof StreamBody ? body : undefined
}

function setPayload (response: ResponseDraft, body: Buffer | StreamBody, type: string): void {
  assertNotStreaming(response)
  streamOf(response)?.cancel()
  response.payload = { body, type }
}

function assertNotStreaming (response: ResponseDraft): void {
  if (streamOf(response)?.hasStarted !== true) return
  throw new Misuse('response cannot be changed from within its stream. Set the status and headers outside it')
}
