import { Readable } from 'node:stream'
import type { FieldTree, MessageView, Part, UploadedFile, XmlElement } from '../../types/core.js'
import type { ReadConfig } from '../base/config.js'
import { dictionary, type Dictionary } from '../base/dictionary.js'
import { errors } from '../base/errors.js'
import { cookie } from '../base/libraries.js'
import { allFields, fieldTree, firstFields, NO_FIELDS, type Fields } from '../data/fields.js'
import { NO_BYTES } from './body.js'
import { BodyReads, type DocumentKind } from './body-reads.js'
import { findHeader, joinHeaders, listHeaders } from './headers.js'
import type { NormalizedMessage } from './normalized-message.js'
import { queryOf, splitUrl } from './url.js'

/** What a template knows as `request`. Each part is worked out on its first read. */
export class View implements MessageView {
  readonly #message: NormalizedMessage
  readonly #config: ReadConfig
  #headers: Dictionary<string> | undefined
  #headersAll: Dictionary<string[]> | undefined
  #cookies: Dictionary<string> | undefined
  #queryFields: Fields | undefined
  #query: Dictionary<string> | undefined
  #queryAll: Dictionary<string[]> | undefined
  #queryTree: FieldTree | undefined
  #form: Dictionary<string> | undefined
  #formAll: Dictionary<string[]> | undefined
  #formTree: FieldTree | undefined
  #bodyReads: BodyReads | undefined

  static messageOf (view: View): NormalizedMessage {
    return view.#message
  }

  /** `view.headers[name]`, without making the object. */
  static headerValue (view: View, name: string): string | undefined {
    return #message in view ? findHeader(view.#message.rawHeaders, name) : (view as View).headers[name]
  }

  static bodyReadsOf (view: View): BodyReads | undefined {
    return #bodyReads in view ? view.#bodyReads : undefined
  }

  constructor (message: NormalizedMessage, config: ReadConfig) {
    this.#message = message
    this.#config = config
  }

  get status (): number | undefined { return this.#message.status }
  get original (): unknown { return this.#message.original }
  get method (): string { return this.#message.method }
  get url (): string { return this.#message.url }
  get host (): string { return this.#message.host }
  get protocol (): string { return this.#message.protocol }
  get ip (): string { return this.#message.ip }
  get params (): Record<string, unknown> { return this.#message.params }
  get path (): string { return splitUrl(this.url, this.#config.semicolonStartsQuery).path }

  get headers (): Dictionary<string> { return (this.#headers ??= joinHeaders(this.#message.rawHeaders)) }
  get headersAll (): Dictionary<string[]> { return (this.#headersAll ??= listHeaders(this.#message.rawHeaders)) }

  get cookies (): Dictionary<string> {
    if (this.#cookies !== undefined) return this.#cookies
    const { cookies, rawHeaders } = this.#message
    const parsed = cookies ?? cookie().parse(findHeader(rawHeaders, 'cookie') ?? '')
    return (this.#cookies = Object.assign(dictionary<string>(), parsed))
  }

  get query (): Dictionary<string> { return (this.#query ??= firstFields(this.#readQuery())) }
  get queryAll (): Dictionary<string[]> { return (this.#queryAll ??= allFields(this.#readQuery())) }
  get queryTree (): FieldTree { return (this.#queryTree ??= fieldTree(this.#readQuery(), this.#config.limits)) }
  get formAll (): Dictionary<string[]> { return (this.#formAll ??= allFields(this.#readForm())) }
  get formTree (): FieldTree { return (this.#formTree ??= fieldTree(this.#readForm(), this.#config.limits)) }
  get files (): UploadedFile[] { return this.#message.body?.form.files ?? [] }
  get parts (): Part[] { return this.#message.body?.form.parts ?? [] }
  get bytes (): Buffer { return this.#message.body?.content.bytes ?? NO_BYTES }
  get json (): unknown { return this.#noted('JSON', this.#message.body?.json) }
  get xml (): XmlElement | undefined { return this.#noted('XML', this.#message.body?.xml) }

  get form (): Dictionary<string> {
    // Each read is noted, because a later render may share this view.
    const fields = this.#readForm()
    return (this.#form ??= firstFields(fields))
  }

  get body (): string {
    this.#bodyReads?.tookText()
    return this.#message.body?.text ?? ''
  }

  stream (): Readable {
    return Readable.from([this.bytes], { objectMode: false })
  }

  extractRequest (): this {
    return this
  }

  /** The getters live on the prototype, where `JSON.stringify` would find none of them. */
  toJSON (): object {
    const { status, method, url, path, host, protocol, ip, params, cookies, headers, query, form } = this
    const { json, xml } = this.#message.body ?? {}
    const fields = { method, url, path, host, protocol, ip, params, cookies, headers, query, form, json, xml }
    return status === undefined ? fields : { status, ...fields }
  }

  #readQuery (): Fields {
    return (this.#queryFields ??= queryOf(this.url, this.#config))
  }

  #readForm (): Fields {
    const fields = this.#message.body?.form.fields ?? NO_FIELDS
    if (fields !== NO_FIELDS) (this.#bodyReads ??= new BodyReads()).found()
    return fields
  }

  #noted<Value> (kind: DocumentKind, value: Value): Value {
    this.#bodyReads ??= new BodyReads()
    if (value === undefined) this.#bodyReads.missed(kind)
    else this.#bodyReads.found()
    return value
  }
}

/** Stands in for the view outside a request, so that only a template that reads it fails. */
export const absentView = new Proxy({}, {
  get (_target, field) {
    throw new errors.FST_RENDER_NO_REQUEST(
      `request.${String(field)} was read, but there is no request. ` +
      'Render inside one with currentRequest on, or pass options.request'
    )
  }
}) as View
