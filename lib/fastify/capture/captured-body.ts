import type { FastifyRequest } from 'fastify'
import type { ReadConfig } from '../../base/config.js'
import { errors } from '../../base/errors.js'
import { isUtf8Label } from '../../data/charset.js'
import { Body } from '../../message/body.js'
import { rawBodyOf } from '../../message/read-bytes.js'
import { StreamTap, type Payload } from './stream-tap.js'
import { routeFactsOf, type RouteFacts } from './route-facts.js'

const COMPRESSED = /gzip|deflate|\bbr\b|zstd|compress/i

/** A body that is captured on its way to Fastify's parser. */
export class CapturedBody extends Body<StreamTap> {
  readonly #contentEncoding: string | undefined
  /** The `rawBody` of a platform that has read the stream. */
  readonly rawBody: Buffer | undefined

  /** `request.body` as the handler got it. */
  parsed: unknown
  /** Set when one of the plugin's parsers made `request.body`. */
  isOwnParse = false
  /** What that parser gave. A hook may have replaced `request.body` since. */
  ownValue: unknown
  /** Set when the plugin's parser made `parsed` from `text`. */
  parsedFromText = false

  constructor (readonly request: FastifyRequest, readonly route: RouteFacts, payload: Payload, config: ReadConfig) {
    // The headers are taken now, because a headers schema may remove them.
    const { headers, raw } = request
    const rawBody = payload === raw && raw.readableDidRead ? rawBodyOf(raw as object) : undefined
    super(new StreamTap(raw, payload, route.bodyLimit, rawBody), headers['content-type'] ?? '', config)
    this.#contentEncoding = payload === raw && rawBody === undefined ? headers['content-encoding'] : undefined
    this.rawBody = rawBody
  }

  protected override plainBytes (): Buffer {
    const { bytes } = this.content
    const encoding = this.#contentEncoding
    if (encoding === undefined || bytes.length === 0 || !COMPRESSED.test(encoding)) return bytes
    throw new errors.FST_RENDER_INVALID_BODY(
      `The body has the Content-Encoding "${encoding}" and was not inflated. ` +
      'The server must await the registration of @fastify/compress and of this plugin before it declares the route'
    )
  }

  protected override parsedJson (): unknown {
    return this.#isParsedAsSent() ? this.parsed : undefined
  }

  #isParsedAsSent (): boolean {
    if (this.parsed === undefined || !this.route.leavesBodyAlone) return false
    // `callNotFound` moves a request to another route, with other hooks.
    if (routeFactsOf(this.request) !== this.route) return false
    if (this.parsedFromText) return true
    // A hook may have changed the header since, and Fastify went by the new one.
    const contentType = this.request.headers['content-type'] ?? ''
    return this.route.usesStockJsonParser(contentType) && isUtf8Label(this.type.charset) && this.content.isUtf8
  }
}
