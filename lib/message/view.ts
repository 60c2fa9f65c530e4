import { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import type { RequestView, UploadedFile, XmlElement } from '../../types/index.js'
import { errors } from '../base/errors.js'
import { lazy } from '../base/lazy.js'
import type { Body } from './body.js'
import { allValues, dictionary, firstValue, firstValues, type Dictionary, type Pairs } from '../base/dictionary.js'
import { parseQuery } from '../data/urlencoded.js'
import { findHeader, joinHeaders, listHeaders } from './headers.js'
import { announcesBody, bodyOf } from '../fastify/capture-hooks.js'
import { routeOf } from '../fastify/route-facts.js'

const cookie = lazy<typeof import('cookie')>('cookie')

const NO_BYTES = Buffer.alloc(0)
const FEW_PAIRS = 2 * 12
const ORIGIN = /^https?:\/\/[^/]*/i

const kView = Symbol('fastify-render-request.view')

export function viewOf (request: FastifyRequest & { [kView]?: View }, maxFields: number): View {
  return (request[kView] ??= new View(request, maxFields))
}

export class View implements RequestView {
  readonly #request: FastifyRequest
  readonly #maxFields: number
  #headers: Dictionary<string> | undefined
  #headersAll: Dictionary<string[]> | undefined
  #cookies: Dictionary<string> | undefined
  #queryPairs: Pairs | undefined
  #query: Dictionary<string> | undefined
  #queryAll: Dictionary<string[]> | undefined
  #form: Dictionary<string> | undefined
  #formAll: Dictionary<string[]> | undefined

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

  constructor (request: FastifyRequest, maxFields: number) {
    this.#request = request
    this.#maxFields = maxFields
  }

  get original (): FastifyRequest { return this.#request }
  get method (): string { return this.#request.method }
  get url (): string { return this.#request.url }
  get host (): string { return this.#request.host }
  get protocol (): string { return this.#request.protocol }
  get ip (): string { return this.#request.ip }
  get params (): Record<string, unknown> { return this.#request.params as Record<string, unknown> }

  get path (): string {
    const { url } = this
    const mark = url.indexOf('?')
    const path = mark === -1 ? url : url.slice(0, mark)
    // A request to a proxy names the origin too (RFC 9112, section 3.2.2).
    return path[0] === '/' ? path : path.replace(ORIGIN, '') || '/'
  }

  get headers (): Dictionary<string> { return (this.#headers ??= joinHeaders(this.#request.raw.rawHeaders)) }
  get headersAll (): Dictionary<string[]> { return (this.#headersAll ??= listHeaders(this.#request.raw.rawHeaders)) }

  get cookies (): Dictionary<string> {
    const { cookies, raw } = this.#request as FastifyRequest & { cookies?: object | null }
    return (this.#cookies ??= Object.assign(dictionary<string>(), cookies ?? cookie().parse(findHeader(raw.rawHeaders, 'cookie') ?? '')))
  }

  get query (): Dictionary<string> { return (this.#query ??= firstValues(this.#readQuery())) }
  get queryAll (): Dictionary<string[]> { return (this.#queryAll ??= allValues(this.#readQuery())) }
  get form (): Dictionary<string> { return (this.#form ??= firstValues(this.#readForm())) }
  get formAll (): Dictionary<string[]> { return (this.#formAll ??= allValues(this.#readForm())) }
  get files (): UploadedFile[] { return this.#body()?.form.files ?? [] }
  get bytes (): Buffer { return this.#body()?.capture.bytes ?? NO_BYTES }
  get body (): string { return this.#body()?.text ?? '' }
  get json (): unknown { return this.#body()?.json }
  get xml (): XmlElement | undefined { return this.#body()?.xml }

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
    return this.#body()?.form.fields ?? []
  }

  #body (): Body | undefined {
    const body = bodyOf(this.#request)
    if (body !== undefined || !announcesBody(this.#request)) return body
    throw new errors.FST_RENDER_NO_REQUEST(routeOf(this.#request).capturesBody
      ? "The body cannot be read before the preParsing stage, or on a route outside the plugin's scope"
      : 'The body cannot be read, because this route sets captureBody: false')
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
