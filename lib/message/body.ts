import type { FastifyRequest } from 'fastify'
import type { Limits, XmlElement } from '../../types/index.js'
import { decodeDocument, isUtf8Label, xmlCharset } from '../data/charset.js'
import { errors, messageOf } from '../base/errors.js'
import { isExact, JsonLimitError, parseJson } from '../data/json.js'
import { Capture, type Payload } from '../fastify/capture.js'
import { parseContentType, type ContentType } from '../data/content-type.js'
import { parseForm } from '../data/urlencoded.js'
import { parseMultipart, type Form } from '../data/multipart.js'
import { routeOf, type Route } from '../fastify/route-facts.js'
import { parseXml } from '../data/xml/parse.js'

/** The readings of one captured body. Each is made on first use. */
export class Body {
  readonly capture: Capture
  // Taken now, because a headers schema may remove them.
  readonly #contentType: string
  readonly #contentEncoding: string | undefined
  #type: ContentType | undefined
  #text: string | undefined
  #json: unknown
  #xml: XmlElement | undefined
  #form: Form | undefined

  /** `request.body` as the handler got it. */
  parsed: unknown
  /** Set when the plugin's parser made `parsed` from `text`. */
  parsedFromText = false

  constructor (readonly request: FastifyRequest, readonly route: Route, payload: Payload, public limits: Required<Limits>) {
    const { headers, raw } = request
    this.capture = new Capture(raw, payload, route.bodyLimit)
    this.#contentType = headers['content-type'] ?? ''
    this.#contentEncoding = payload === raw ? headers['content-encoding'] : undefined
  }

  get type (): ContentType {
    return (this.#type ??= parseContentType(this.#contentType))
  }

  get text (): string {
    return (this.#text ??= this.#decode())
  }

  get json (): unknown {
    if (this.#json === undefined && this.type.kind === 'json' && !this.capture.isEmpty) this.#json = this.#parseJson()
    return this.#json
  }

  get xml (): XmlElement | undefined {
    if (this.#xml === undefined && this.type.kind === 'xml' && this.text !== '') this.#xml = this.#parseXml()
    return this.#xml
  }

  get form (): Form {
    return (this.#form ??= this.#parseForm())
  }

  #decode (): string {
    const bytes = this.#inflatedBytes()
    const { charset, kind } = this.type
    return decodeDocument(bytes, charset ?? (kind === 'xml' ? xmlCharset(bytes) : undefined), 'The body')
  }

  #parseXml (): XmlElement {
    try {
      return parseXml(this.text, this.limits.depth, this.capture.limit)
    } catch (cause) {
      throw stackLimit(cause) ?? cause
    }
  }

  #parseJson (): unknown {
    // Taking Fastify's result saves decoding and parsing the body a second time.
    const isReusable = this.#isParsedAsSent()
    try {
      if (isReusable && isExact(this.parsed, this.limits.depth)) return this.parsed
      return parseJson(this.text, this.limits.depth)
    } catch (cause) {
      if (cause instanceof JsonLimitError) throw new errors.FST_RENDER_BODY_LIMIT(`The JSON body is refused: ${cause.message}`)
      if (!(cause instanceof SyntaxError || cause instanceof RangeError)) throw cause
      throw stackLimit(cause) ?? new errors.FST_RENDER_INVALID_BODY(`The body is not valid JSON: ${messageOf(cause)}`, { cause })
    }
  }

  #isParsedAsSent (): boolean {
    // `callNotFound` moves a request to another route, with other hooks.
    if (this.parsed === undefined || !this.route.leavesBodyAlone || routeOf(this.request) !== this.route) return false
    if (this.parsedFromText) return true
    // A hook may have changed the header since, and Fastify went by the new one.
    const contentType = this.request.headers['content-type'] ?? ''
    return this.route.usesStockJsonParser(contentType) && isUtf8Label(this.type.charset) && this.capture.isUtf8
  }

  #parseForm (): Form {
    const { type } = this
    if (type.kind === 'form') return { fields: parseForm(this.#inflatedBytes(), type.charset, this.limits.fields), files: [] }
    if (type.kind !== 'multipart' || this.capture.isEmpty) return { fields: [], files: [] }
    return parseMultipart(this.#inflatedBytes(), type, this.limits.fields)
  }

  #inflatedBytes (): Buffer {
    const { bytes } = this.capture
    const encoding = this.#contentEncoding
    if (encoding === undefined || bytes.length === 0 || !/gzip|deflate|\bbr\b|zstd|compress/i.test(encoding)) return bytes
    throw new errors.FST_RENDER_INVALID_BODY(
      `The body has the Content-Encoding "${encoding}" and was not inflated. ` +
      'The server must await the registration of @fastify/compress and of this plugin before it declares the route'
    )
  }
}

/** `limits.depth` or `bodyLimit` can be set higher than the stack allows. */
function stackLimit (cause: unknown): Error | undefined {
  if (!(cause instanceof RangeError) || !cause.message.includes('call stack')) return undefined
  return new errors.FST_RENDER_BODY_LIMIT('The body is too deep or too long for the call stack', { cause })
}
