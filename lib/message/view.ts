import { Readable } from 'node:stream'
import type { MessageView, UploadedFile, XmlElement } from '../../types/core.js'
import { allValues, dictionary, firstValue, firstValues, type Dictionary, type Pairs } from '../base/dictionary.js'
import { errors } from '../base/errors.js'
import { cookie } from '../base/libraries.js'
import { parseQuery } from '../data/urlencoded.js'
import { findHeader, joinHeaders, listHeaders } from './headers.js'
import type { Message } from './message.js'

const NO_BYTES = Buffer.alloc(0)
const FEW_PAIRS = 2 * 12
const ORIGIN = /^https?:\/\/[^/]*/i

/** What a template knows as `request`. Each part is worked out on its first read. */
export class View implements MessageView {
  readonly #message: Message
  readonly #maxFields: number
  #headers: Dictionary<string> | undefined
  #headersAll: Dictionary<string[]> | undefined
  #cookies: Dictionary<string> | undefined
  #queryPairs: Pairs | undefined
  #query: Dictionary<string> | undefined
  #queryAll: Dictionary<string[]> | undefined
  #form: Dictionary<string> | undefined
  #formAll: Dictionary<string[]> | undefined

  static messageOf (view: View): Message {
    return view.#message
  }

  /** `view.headers[name]`, without making the object. */
  static headerValue (view: View, name: string): string | undefined {
    return #message in view ? findHeader(view.#message.rawHeaders, name) : (view as View).headers[name]
  }

  /** `view.query[name]`. Searching a few pairs costs less than making an object of them. */
  static queryValue (view: View, name: string): string | undefined {
    const pairs = #query in view && view.#query === undefined ? view.#readQuery() : undefined
    return pairs !== undefined && pairs.length <= FEW_PAIRS ? firstValue(pairs, name) : view.query[name]
  }

  /** `view.form[name]`, in the same way. */
  static formValue (view: View, name: string): string | undefined {
    const pairs = #form in view && view.#form === undefined ? view.#readForm() : undefined
    return pairs !== undefined && pairs.length <= FEW_PAIRS ? firstValue(pairs, name) : view.form[name]
  }

  constructor (message: Message, maxFields: number) {
    this.#message = message
    this.#maxFields = maxFields
  }

  get original (): unknown { return this.#message.original }
  get method (): string { return this.#message.method }
  get url (): string { return this.#message.url }
  get host (): string { return this.#message.host }
  get protocol (): string { return this.#message.protocol }
  get ip (): string { return this.#message.ip }
  get params (): Record<string, unknown> { return this.#message.params }

  get path (): string {
    const { url } = this
    const mark = url.indexOf('?')
    const path = mark === -1 ? url : url.slice(0, mark)
    // A request to a proxy names the origin too (RFC 9112, section 3.2.2).
    return path[0] === '/' ? path : path.replace(ORIGIN, '') || '/'
  }

  get headers (): Dictionary<string> { return (this.#headers ??= joinHeaders(this.#message.rawHeaders)) }
  get headersAll (): Dictionary<string[]> { return (this.#headersAll ??= listHeaders(this.#message.rawHeaders)) }

  get cookies (): Dictionary<string> {
    const { cookies, rawHeaders } = this.#message
    return (this.#cookies ??= Object.assign(dictionary<string>(), cookies ?? cookie().parse(findHeader(rawHeaders, 'cookie') ?? '')))
  }

  get query (): Dictionary<string> { return (this.#query ??= firstValues(this.#readQuery())) }
  get queryAll (): Dictionary<string[]> { return (this.#queryAll ??= allValues(this.#readQuery())) }
  get form (): Dictionary<string> { return (this.#form ??= firstValues(this.#readForm())) }
  get formAll (): Dictionary<string[]> { return (this.#formAll ??= allValues(this.#readForm())) }
  get files (): UploadedFile[] { return this.#message.body?.form.files ?? [] }
  get bytes (): Buffer { return this.#message.body?.content.bytes ?? NO_BYTES }
  get body (): string { return this.#message.body?.text ?? '' }
  get json (): unknown { return this.#message.body?.json }
  get xml (): XmlElement | undefined { return this.#message.body?.xml }

  stream (): Readable {
    return Readable.from([this.bytes], { objectMode: false })
  }

  /** The getters live on the prototype, where `JSON.stringify` would find none of them. */
  toJSON (): object {
    const { method, url, path, host, protocol, ip, params, cookies, headers, query, form, json, xml } = this
    return { method, url, path, host, protocol, ip, params, cookies, headers, query, form, json, xml }
  }

  #readQuery (): Pairs {
    return (this.#queryPairs ??= parseQuery(this.url, this.#maxFields))
  }

  #readForm (): Pairs {
    return this.#message.body?.form.fields ?? []
  }
}

/** Stands in for the view outside a request, so that only a template that reads it fails. */
export const absentView = new Proxy({}, {
  get (_target, field) {
    throw new errors.FST_RENDER_NO_REQUEST(
      `request.${String(field)} was read, but there is no request. Render inside one with currentRequest on, or pass options.request`
    )
  }
}) as View
