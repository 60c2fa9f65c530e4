import type { Readable } from 'node:stream'

/** One file of a multipart body. */
export interface UploadedFile {
  /** The name of the form field. */
  field: string
  /** The name that the client gave the file. It is untrusted: never use it as a path. */
  filename: string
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
export interface MessageView {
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
  /** Name to first value, for URL-encoded and multipart bodies. */
  readonly form: Readonly<Record<string, string | undefined>>
  /** Name to every value, for URL-encoded and multipart bodies. */
  readonly formAll: Readonly<Record<string, string[] | undefined>>
  /** The files of a multipart body, in the order sent. */
  readonly files: readonly UploadedFile[]
  /** The exact body. */
  readonly bytes: Buffer
  /** The body as text, decoded by its byte-order mark, charset or XML declaration, else as UTF-8. */
  readonly body: string
  /**
   * The body of an `application/json` or `+json` request, else `undefined`.
   * Integers past 2^53 are `bigint`. It is often the same object as Fastify's
   * `request.body`, so copy that before you change it.
   */
  readonly json: unknown
  /** The body of a `text/xml`, `application/xml` or `+xml` request, else `undefined`. */
  readonly xml: XmlElement | undefined
  /** The message itself. */
  readonly original: unknown
  /** A new stream of `bytes` at each call. */
  stream (): Readable
}
