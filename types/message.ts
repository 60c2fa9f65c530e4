import type { IncomingMessage } from 'node:http'
import type { Http2ServerRequest } from 'node:http2'
import type { Readable } from 'node:stream'

/** A request written out by hand, as in a test. */
export interface PlainMessage {
  /** @default 'GET', or 'POST' with a body */
  method?: string
  /** @default '/' */
  url?: string | URL
  headers?: Readonly<Record<string, string | number | readonly string[] | undefined>> | Headers
  params?: Readonly<Record<string, unknown>>
  /** Text, bytes, `URLSearchParams`, or a value that is sent as JSON. */
  body?: unknown
}

/** A FastifyRequest of any kind of server. */
interface WrappedRequest {
  readonly raw: IncomingMessage | Http2ServerRequest
}

/** Anything that a template can be rendered over. */
export type Message =
  WrappedRequest | MessageView | Request | Response | IncomingMessage | Http2ServerRequest | PlainMessage

/** One part of a multipart body, whether it is a field, a file or neither. */
export interface Part {
  /** The name in its Content-Disposition. */
  field: string | undefined
  /** It is untrusted: never use it as a path. */
  filename: string | undefined
  /** Its Content-ID, without the angle brackets. */
  id: string | undefined
  /** Its media type, without parameters. */
  type: string
  /** Lower-case name to value. */
  headers: Readonly<Record<string, string | undefined>>
  bytes: Buffer
}

/**
 * Fields whose names have brackets, as nested objects and lists.
 *
 * @example
 * // items[0][id]=a&items[1][id]=b&tags[]=x
 * { items: [{ id: 'a' }, { id: 'b' }], tags: ['x'] }
 */
export interface FieldTree {
  [name: string]: FieldNode | undefined
}

export type FieldNode = string | FieldNode[] | FieldTree

/** One file of a multipart body. */
export interface UploadedFile {
  /** The name of the form field. */
  field: string
  /** The name that the client gave the file. It is untrusted: never use it as a path. */
  filename: string
  /** In `multipart/related`, its Content-ID without the angle brackets. */
  id?: string
  /** The part's media type, without parameters. */
  type: string
  /** The length of `bytes`. */
  size: number
  bytes: Buffer
}

/**
 * An XML element. Attributes are keyed `@name`, text beside attributes or
 * children is `#text`, and a repeated child is a list.
 *
 * @example
 * // <o:Order id="7"><Tag>a</Tag><Tag k="v">b</Tag></o:Order>
 * { Order: { '@id': '7', Tag: ['a', { '@k': 'v', '#text': 'b' }] } }
 */
export interface XmlElement {
  [name: string]: XmlNode | XmlNode[] | undefined
}

/** An element that holds only text is that text. */
export type XmlNode = string | XmlElement

/**
 * What the client sent, whatever schema validation made of it. Each part is
 * worked out on its first read.
 */
export interface MessageView<Json = unknown> {
  /** Only a response has one. */
  readonly status: number | undefined
  readonly method: string
  /** The path with its query string. */
  readonly url: string
  /** The path without its query string, still percent-encoded. */
  readonly path: string
  readonly host: string
  readonly protocol: string
  readonly ip: string
  /** The route's parameters, as Fastify holds them. */
  readonly params: Readonly<Record<string, unknown>>
  readonly cookies: Readonly<Record<string, string | undefined>>
  /** Lower-case name to value. Repeated lines are joined as Node joins them. */
  readonly headers: Readonly<Record<string, string | undefined>>
  /** Lower-case name to every value. */
  readonly headersAll: Readonly<Record<string, string[] | undefined>>
  /** Name to first value. */
  readonly query: Readonly<Record<string, string | undefined>>
  /** Name to every value. */
  readonly queryAll: Readonly<Record<string, string[] | undefined>>
  /** The query with bracketed names nested. */
  readonly queryTree: FieldTree
  /** Name to first value, for URL-encoded and multipart bodies. */
  readonly form: Readonly<Record<string, string | undefined>>
  /** Name to every value, for URL-encoded and multipart bodies. */
  readonly formAll: Readonly<Record<string, string[] | undefined>>
  /** The form with bracketed names nested. */
  readonly formTree: FieldTree
  /** Every part of a multipart body, in the order sent. */
  readonly parts: readonly Part[]
  /** The files of a multipart body, in the order sent. */
  readonly files: readonly UploadedFile[]
  /** The exact body. Every reader shares it, so do not change it. */
  readonly bytes: Buffer
  /** The body as text, decoded by its byte-order mark, charset or XML declaration, else as UTF-8. */
  readonly body: string
  /**
   * The body of an `application/json` or `+json` request, else `undefined`.
   * Integers past 2^53 are `bigint`. It is often the same object as Fastify's
   * `request.body`, so copy that before you change it.
   */
  readonly json: Json
  /** The body of a `text/xml`, `application/xml` or `+xml` request, else `undefined`. */
  readonly xml: XmlElement | undefined
  /** The message itself. */
  readonly original: unknown
  /** A new stream of `bytes` at each call. */
  stream (): Readable
  /** Gives this view, so that code written for a FastifyRequest takes it too. */
  extractRequest (): this
}
