import { validateHeaderName, validateHeaderValue } from 'node:http'
import { contentDisposition } from '../base/libraries.js'
import { isStatus } from '../base/option-rules.js'
import { asBuffer } from '../data/charset.js'
import { isContentType } from '../data/content-type.js'
import { toText } from '../escape/value-text.js'
import { outputTooLarge } from '../escape/writer.js'

const RESERVED: Readonly<Record<string, string | undefined>> = {
  'content-type': 'escaping depends on it: set "type" in the front matter',
  'content-length': 'Fastify frames the response',
  'transfer-encoding': 'Fastify frames the response'
}

/** What a template asks of the reply. It takes effect only once the whole render has succeeded. */
export class ResponseDraft {
  statusCode: number | undefined
  readonly headers: Array<[name: string, value: string | string[]]> = []
  /** Sent in place of the text. */
  payload: { body: Buffer, type: string } | undefined
  readonly #maxBytes: number

  constructor (maxBytes: number) {
    this.#maxBytes = maxBytes
  }

  status (code: unknown): this {
    const status = Number(code)
    if (!isStatus(status)) throw new RangeError('response.status takes an integer from 200 to 599')
    this.statusCode = status
    return this
  }

  header (name: string, value: unknown): this {
    validateHeaderName(name)
    const key = name.toLowerCase()
    if (Object.hasOwn(RESERVED, key)) throw new TypeError(`response.header cannot set ${name}, because ${RESERVED[key]}`)
    const lines = [value].flat().map(toText)
    for (const line of lines) validateHeaderValue(name, line)
    this.headers.push([key, Array.isArray(value) ? lines : lines[0]])
    return this
  }

  bytes (bytes: unknown, type: unknown): this {
    if (!(bytes instanceof Uint8Array)) throw new TypeError("response.bytes takes bytes, such as Buffer.from(text, 'base64') or a file's bytes")
    if (!isContentType(type)) throw new TypeError("response.bytes takes a Content-Type after the bytes, such as 'image/png'")
    if (bytes.length > this.#maxBytes) throw outputTooLarge(this.#maxBytes)
    this.payload = { body: asBuffer(bytes), type }
    return this
  }

  attachment (filename?: unknown): this {
    // The library would cut a name at a slash, and send Latin-1 letters as bytes that clients read in different ways.
    const name = toText(filename).toWellFormed().replace(/[\p{Cc}/\\]/gu, '_')
    return this.header('content-disposition', contentDisposition()(name || undefined, { fallback: name.replace(/[^ -~]/gu, '_') }))
  }

  /** So that `<%= response.status(201) %>` prints nothing. */
  toJSON (): undefined {}
}
