import type { XmlElement } from '../../types/core.js'
import type { ReadConfig } from '../base/config.js'
import { errors, messageOf } from '../base/errors.js'
import { decodeDocument, xmlCharset } from '../data/charset.js'
import { parseContentType, type ContentType } from '../data/content-type.js'
import { isExact, JsonLimitError, parseJson } from '../data/json.js'
import { parseMultipart, type Form } from '../data/multipart.js'
import { parseForm } from '../data/urlencoded.js'
import { parseXml } from '../data/xml/parse.js'

/** A body's bytes. A read throws if they have not all arrived. */
export interface Content {
  readonly bytes: Buffer
  readonly isEmpty: boolean
  /** The most bytes that it may have. */
  readonly limit: number
}

/** The readings of one body. Each is made on first use. */
export class Body<Source extends Content = Content> {
  readonly #contentType: string
  #type: ContentType | undefined
  #text: string | undefined
  #json: unknown
  #xml: XmlElement | undefined
  #form: Form | undefined

  constructor (readonly content: Source, contentType: string, public config: ReadConfig) {
    this.#contentType = contentType
  }

  get type (): ContentType {
    return (this.#type ??= parseContentType(this.#contentType))
  }

  get text (): string {
    return (this.#text ??= this.#decode())
  }

  get json (): unknown {
    if (this.#json === undefined && this.type.kind === 'json' && !this.content.isEmpty) this.#json = this.#parseJson()
    return this.#json
  }

  get xml (): XmlElement | undefined {
    if (this.#xml === undefined && this.type.kind === 'xml' && this.text !== '') this.#xml = this.#parseXml()
    return this.#xml
  }

  get form (): Form {
    return (this.#form ??= this.#parseForm())
  }

  /** The bytes, with no Content-Encoding left on them. */
  protected plainBytes (): Buffer {
    return this.content.bytes
  }

  /** The host's own `JSON.parse` of these very bytes, if it has one. That saves decoding and parsing them a second time. */
  protected parsedJson (): unknown {
    return undefined
  }

  #decode (): string {
    const bytes = this.plainBytes()
    const { charset, kind } = this.type
    return decodeDocument(bytes, charset ?? (kind === 'xml' ? xmlCharset(bytes) : undefined), 'The body')
  }

  #parseXml (): XmlElement {
    try {
      return parseXml(this.text, this.config.limits.depth, this.content.limit)
    } catch (cause) {
      throw stackLimit(cause) ?? cause
    }
  }

  #parseJson (): unknown {
    const parsed = this.parsedJson()
    try {
      if (parsed !== undefined && isExact(parsed, this.config.limits.depth)) return parsed
      return parseJson(this.text, this.config.limits.depth)
    } catch (cause) {
      if (cause instanceof JsonLimitError) throw new errors.FST_RENDER_BODY_LIMIT(`The JSON body is refused: ${cause.message}`)
      if (!(cause instanceof SyntaxError || cause instanceof RangeError)) throw cause
      throw stackLimit(cause) ?? new errors.FST_RENDER_INVALID_BODY(`The body is not valid JSON: ${messageOf(cause)}`, { cause })
    }
  }

  #parseForm (): Form {
    const { type } = this
    if (type.kind === 'form') return { fields: parseForm(this.plainBytes(), type.charset, this.config.limits.fields), files: [] }
    if (type.kind !== 'multipart' || this.content.isEmpty) return { fields: [], files: [] }
    return parseMultipart(this.plainBytes(), type, this.config.limits.fields)
  }
}

/** `limits.depth` or `bodyLimit` can be set higher than the stack allows. */
function stackLimit (cause: unknown): Error | undefined {
  if (!(cause instanceof RangeError) || !cause.message.includes('call stack')) return undefined
  return new errors.FST_RENDER_BODY_LIMIT('The body is too deep or too long for the call stack', { cause })
}
