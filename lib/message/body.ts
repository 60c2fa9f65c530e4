import type { XmlElement } from '../../types/core.js'
import type { ReadConfig } from '../base/config.js'
import { blameUpstream, errors, messageOf, withinStack } from '../base/errors.js'
import { decodeDocument, xmlCharset } from '../data/charset.js'
import { parseContentType, type ContentType } from '../data/content-type.js'
import { NO_FIELDS } from '../data/fields.js'
import { hasNonCanonicalNumber, isExact, JsonLimitError, parseJson } from '../data/json.js'
import { isRelated, readMultipart, type Form } from '../data/multipart-content.js'
import { parseForm } from '../data/urlencoded.js'
import { parseXml } from '../data/xml/parse.js'

export const NO_BYTES = Buffer.alloc(0)

/** A body's bytes. A read throws if they have not all arrived. */
export interface Content {
  readonly bytes: Buffer
  readonly isEmpty: boolean
  /** The most bytes that it may have. */
  readonly limit: number
}

export function toContent (bytes: Buffer, limit: number): Content {
  return { bytes, isEmpty: bytes.length === 0, limit }
}

/** One body as text, JSON, XML or a form. Each is parsed at its first use. */
export class Body<Bytes extends Content = Content> {
  #type: ContentType | undefined
  #text: string | undefined
  #json: unknown
  #xml: XmlElement | undefined
  #form: Form | undefined
  #root: Body | undefined

  constructor (readonly content: Bytes, readonly contentType: string, public config: ReadConfig) {}

  get type (): ContentType {
    return (this.#type ??= parseContentType(this.contentType))
  }

  get text (): string {
    return (this.#text ??= this.#decode())
  }

  /** The root part of `multipart/related`, else this body. */
  get document (): Body {
    const root = this.#root === undefined && isRelated(this.type) ? this.form.root : undefined
    if (root !== undefined) {
      const content = toContent(root.bytes, this.content.limit)
      this.#root = new Body(content, root.headers['content-type'] ?? '', this.config)
    }
    return this.#root ?? this
  }

  get json (): unknown {
    if (this.type.kind === 'multipart') return this.document === this ? undefined : this.document.json
    if (this.#json === undefined && this.type.kind === 'json' && !this.content.isEmpty) this.#json = this.#parseJson()
    return this.#json
  }

  get xml (): XmlElement | undefined {
    if (this.type.kind === 'multipart') return this.document === this ? undefined : this.document.xml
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

  /** The host's own `JSON.parse` of these very bytes, if it has one. That saves parsing them a second time. */
  protected parsedJson (): unknown {
    return undefined
  }

  #decode (): string {
    const bytes = this.plainBytes()
    const { charset, kind } = this.type
    return decodeDocument(bytes, charset ?? (kind === 'xml' ? xmlCharset(bytes) : undefined), 'The body')
  }

  #parseXml (): XmlElement {
    return withinStack(() => parseXml(this.text, this.config.limits.depth, this.content.limit), 'The body')
  }

  #parseJson (): unknown {
    try {
      return withinStack(() => this.#exactJson(), 'The body')
    } catch (cause) {
      if (cause instanceof JsonLimitError) {
        throw new errors.FST_RENDER_BODY_LIMIT(`The JSON body is refused: ${cause.message}`)
      }
      if (!(cause instanceof SyntaxError || cause instanceof RangeError)) throw cause
      throw new errors.FST_RENDER_INVALID_BODY(`The body is not valid JSON: ${messageOf(cause)}`, { cause })
    }
  }

  /** Reuses the host's parsed value, unless `JSON.parse` may have lost how a number in it was written. */
  #exactJson (): unknown {
    const { limits, exactNumbers } = this.config
    const parsed = this.parsedJson()
    const keepsIntegers = parsed !== undefined && isExact(parsed, limits.depth)
    const isReusable = keepsIntegers && !(exactNumbers && hasNonCanonicalNumber(this.text, parsed))
    return isReusable ? parsed : parseJson(this.text, limits.depth, exactNumbers)
  }

  #parseForm (): Form {
    const { type } = this
    const maxFields = this.config.limits.fields
    if (type.kind === 'multipart' && !this.content.isEmpty) return readMultipart(this.plainBytes(), type, maxFields)
    const fields = type.kind === 'form' ? parseForm(this.plainBytes(), type.charset, maxFields) : NO_FIELDS
    return { fields, files: [], parts: [] }
  }
}

/** The body of a response. */
export class UpstreamBody extends Body {
  override get text (): string { return blamingUpstream(() => super.text) }
  override get json (): unknown { return blamingUpstream(() => super.json) }
  override get xml (): XmlElement | undefined { return blamingUpstream(() => super.xml) }

  override get form (): Form {
    const form = blamingUpstream(() => super.form)
    form.fields.faults?.forEach((fault, index, faults) => faults.set(index, blameUpstream(fault)))
    return form
  }
}

function blamingUpstream<Value> (read: () => Value): Value {
  try {
    return read()
  } catch (error) {
    throw blameUpstream(error)
  }
}
