// Follows one request from its arrival to the end of its response, and keeps its record up to date.
import type { FastifyReply } from 'fastify'
import type { ErrorFields, JournalError } from '../../../types/index.js'
import type { ReadConfig } from '../../base/config.js'
import { messageOf } from '../../base/errors.js'
import { ByteCollector } from '../../data/byte-collector.js'
import { toRawHeaders } from '../../message/headers.js'
import { bytesOf, kOnStubbed, sentRequestOf, type Stubbable } from '../sent-request.js'
import type { RecordBuffer } from './record-buffer.js'
import type { RequestRecord } from './request-record.js'

/** A stream may never end, so only its start is kept. */
const MAX_RESPONSE_BYTES = 1024 * 1024

type Write = (this: unknown, ...args: unknown[]) => unknown

export class Recording {
  readonly #record: RequestRecord
  #hasWritten = false

  constructor (id: number, readonly reply: FastifyReply, readonly records: RecordBuffer, config: ReadConfig) {
    const request: Stubbable = reply.request
    this.#record = {
      id,
      time: Date.now() - reply.elapsedTime,
      ...sentRequestOf(request, config),
      bytes: undefined,
      params: request.is404 ? {} : textsOf(request.params),
      hasArrived: false,
      status: undefined,
      isStubbed: false,
      ms: undefined,
      responseHeaders: [],
      responseBody: new ByteCollector(MAX_RESPONSE_BYTES),
      isTruncated: false,
      error: undefined,
      notes: []
    }
    records.add(this.#record)
    this.#tapResponse()
    reply.raw.once('close', () => this.#closed())
    request[kOnStubbed] = () => this.#update({ isStubbed: true })
  }

  /** The body is here, as far as it will be before the handler runs. */
  arrived (): void {
    this.#update({})
  }

  /** It is called again as the response goes on, since a later hook may change the status and the headers. */
  answered (): void {
    if (this.#record.status === 0) return
    const { statusCode: status, elapsedTime: ms } = this.reply
    this.#update({ status, ms, responseHeaders: toRawHeaders(this.reply.getHeaders()) })
  }

  failed (error: unknown): void {
    this.#update({ error: toJournalError(error) })
  }

  noted (notes: readonly string[]): void {
    this.#update({ notes: [...new Set([...this.#record.notes, ...notes])] })
  }

  #closed (): void {
    if (this.#record.status === undefined) this.#update({ status: 0, ms: this.reply.elapsedTime })
  }

  #update (changes: Partial<RequestRecord>): void {
    const record = this.#record
    if (!this.records.has(record)) return
    const { request } = this.reply
    // `callNotFound` moves a request to another route.
    const { url: route, config: { template } } = request.routeOptions
    Object.assign(record, changes, { route, template, hasArrived: true })
    if (record.bytes === undefined) {
      const bytes = bytesOf(request)
      // A copy, because a Buffer may be a slice that keeps a much larger one alive.
      record.bytes = bytes && new Uint8Array(bytes)
    }
    this.records.update(record)
  }

  /** It sees the bytes as they leave, whether they come from a payload, a stream or a hijacked reply. */
  #tapResponse (): void {
    const raw = this.reply.raw as unknown as Record<'write' | 'end', Write>
    // Under HTTP/2 and `inject`, `end` passes its chunk on to `write`.
    let isInside = false
    for (const method of ['write', 'end'] as const) {
      const original = raw[method]
      const tapped: Write = (...args) => {
        if (isInside) return original.apply(raw, args)
        this.#wrote(args[0], args[1])
        isInside = true
        try {
          return original.apply(raw, args)
        } finally {
          isInside = false
        }
      }
      raw[method] = tapped
    }
  }

  #wrote (chunk: unknown, encoding: unknown): void {
    if (!this.#hasWritten) this.answered()
    this.#hasWritten = true

    const record = this.#record
    if (record.status === 0 || record.isTruncated || record.method === 'HEAD') return
    const room = MAX_RESPONSE_BYTES - (record.responseBody?.size ?? 0)
    const bytes = typeof chunk === 'string' ? encode(chunk.slice(0, room + 1), encoding) : chunk
    if (!ArrayBuffer.isView(bytes) || bytes.byteLength === 0) return
    record.isTruncated = bytes.byteLength > room
    this.records.addToResponse(record, cutAtCharacter(bytes as Uint8Array, room))
  }
}

function encode (text: string, encoding: unknown): Buffer {
  return Buffer.from(text, typeof encoding === 'string' ? encoding as BufferEncoding : 'utf8')
}

/** Half a character of UTF-8 would make the whole text unreadable. */
function cutAtCharacter (bytes: Uint8Array, length: number): Uint8Array {
  let end = length
  while (end > 0 && end > length - 3 && (bytes[end] & 0xc0) === 0x80) end--
  return bytes.subarray(0, end)
}

/** A schema may have changed the parameters, where the record begins late. */
function textsOf (params: unknown): Record<string, string> {
  const given = Object.entries(params ?? {}).filter(([, value]) => value !== undefined)
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]))
}

function toJournalError (error: unknown): JournalError {
  const { code, template, line, column, excerpt } = Object(error) as ErrorFields & { code?: unknown }
  return {
    message: messageOf(error),
    ...typeof code === 'string' && { code },
    ...typeof template === 'string' && { template, line, column, excerpt }
  }
}
