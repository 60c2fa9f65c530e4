// Takes each kind of message apart in the same way: its head, and a way to get its bytes.
import type { IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import { isAnyArrayBuffer } from 'node:util/types'
import type { PlainMessage } from '../../types/core.js'
import type { Pairs } from '../base/dictionary.js'
import { errors } from '../base/errors.js'
import { checkOptions, isObject, isRecord, isString, rule } from '../base/option-rules.js'
import { asBuffer } from '../data/charset.js'
import { stringifyJson } from '../data/json.js'
import { NO_BYTES } from './body.js'
import { findHeader, rawHeadersOf, toRawHeaders } from './headers.js'
import type { Message } from './message.js'
import { assertWithin, inflate, keptBytes, readNodeStream, readWebStream } from './read-bytes.js'

export interface Opened extends Partial<Omit<Message, 'body' | 'headers' | 'original'>> {
  rawHeaders: Pairs
  /** The body's type, where that is not the header's. */
  contentType?: string
  /** Gives the inflated bytes, or why another reader has made off with them. */
  read (limit: number): Promise<Buffer | string>
}

/** What Express, Fastify and the platforms add to Node's request. */
type NodeMessage = IncomingMessage & Partial<Pick<Message, 'params' | 'ip' | 'protocol' | 'cookies'>> & { originalUrl?: string, rawBody?: unknown, body?: unknown }
type FastifyMessage = Pick<Message, 'method' | 'url' | 'host' | 'protocol' | 'ip' | 'params' | 'cookies'> & { raw: NodeMessage, rawBody?: unknown }

const ORIGIN = /^(https?):\/\/([^/?#]*)/i
const PLAIN_RULES = {
  method: isString,
  url: rule('a string or a URL', (value) => typeof value === 'string' || value instanceof URL),
  headers: isObject,
  params: isObject,
  body: rule('text, bytes, URLSearchParams or a value for JSON. Put a FormData, a Blob or a stream in a Fetch Request', (value) => {
    return typeof value !== 'function' && !(value instanceof Readable) && !/FormData|Blob|File|ReadableStream|Promise/.test(Object.prototype.toString.call(value))
  })
}

/** A stream can be read once, and a message may be rendered over many times. */
const reads = new WeakMap<object, Promise<Buffer>>()

export function openMessage (message: unknown, path: string): Opened {
  if (isRecord(message)) {
    if (typeof message.clone === 'function' && 'bodyUsed' in message) return openFetch(message as unknown as Request | Response)
    if (message instanceof Readable && isRecord(message.headers)) return openNode(message as unknown as NodeMessage)
    if (isRecord(message.raw) && isRecord(message.raw.headers) && !('bodyUsed' in message.raw)) return openFastify(message as unknown as FastifyMessage)
  }
  const isPlain = isRecord(message) && Object.getPrototypeOf(Object.getPrototypeOf(message) ?? Object.prototype) === null
  const stray = isPlain ? Object.keys(message).find((key) => !Object.hasOwn(PLAIN_RULES, key)) : undefined
  if (!isPlain || stray !== undefined) {
    throw new errors.FST_RENDER_INVALID_CONFIG(
      `"${path}" must be a FastifyRequest, a view, a Fetch Request or Response, a Node IncomingMessage, or { method?, url?, headers?, params?, body? }` +
      (message instanceof Promise ? '. It is a promise: await it first' : stray === undefined ? '' : `. It has the key "${stray}"`)
    )
  }
  checkOptions(path, message, PLAIN_RULES)
  return openPlain(message)
}

function openFetch (message: Request | Response): Opened {
  const rawHeaders = toRawHeaders(message.headers)
  const isResponse = 'status' in message
  return {
    ...isResponse ? { status: message.status } : { method: message.method },
    ...splitUrl(message.url),
    rawHeaders,
    async read (limit) {
      if (message.body === null) return NO_BYTES
      if (message.bodyUsed || message.body.locked) return 'Pass the message before you read its body, or pass a clone of it'
      assertWithin(Number(message.headers.get('content-length')), limit)
      const bytes = await readWebStream(message.clone().body as ReadableStream<Uint8Array>, limit)
      // `fetch` has already inflated a response, and left the header on it.
      return isResponse ? bytes : await inflate(bytes, findHeader(rawHeaders, 'content-encoding'), limit)
    }
  }
}

function openNode (message: NodeMessage): Opened {
  const { method, params, cookies, socket, headers, statusCode } = message
  return {
    // On a client's response, Node leaves the method and the URL empty.
    ...method ? { method, url: message.originalUrl ?? message.url } : { status: statusCode },
    protocol: message.protocol ?? ((socket as { encrypted?: boolean } | undefined)?.encrypted === true ? 'https' : 'http'),
    ip: message.ip ?? socket?.remoteAddress,
    params,
    cookies,
    rawHeaders: rawHeadersOf(message),
    async read (limit) {
      let read = reads.get(message)
      if (read === undefined) {
        const kept = keptBytes(message) ?? (Buffer.isBuffer(message.body) ? message.body : undefined)
        if (kept !== undefined) return kept
        if (message.readableDidRead) return 'Keep its bytes as rawBody, or pass the message before a body parser runs'
        if (method) assertWithin(Number(headers['content-length']), limit)
        reads.set(message, read = readNodeStream(message, limit))
      }
      return await inflate(await read, headers['content-encoding'], limit)
    }
  }
}

/** A request outside the plugin's scope. Its stream is left alone, because Fastify's parser would wait for it for ever. */
function openFastify (request: FastifyMessage): Opened {
  const { method, url, host, protocol, ip, params, cookies, raw } = request
  const hasBody = Number(raw.headers['content-length']) > 0 || raw.headers['transfer-encoding'] !== undefined || raw.readableDidRead
  return {
    ...{ method, url, host, protocol, ip, params, cookies },
    hostRequest: request,
    rawHeaders: rawHeadersOf(raw),
    read: async () => keptBytes(request) ?? keptBytes(raw) ?? (hasBody ? "The route is outside the plugin's scope, so nothing has kept its bytes" : NO_BYTES)
  }
}

function openPlain ({ method, url = '/', headers = {}, params, body }: PlainMessage): Opened {
  const rawHeaders = toRawHeaders(headers)
  const [bytes, impliedType] = encodeBody(body)
  if (impliedType !== undefined && findHeader(rawHeaders, 'content-type') === undefined) rawHeaders.push('content-type', impliedType)
  // Text has just become UTF-8, whatever charset its header or its XML declaration names.
  const isRecoded = typeof body === 'string' && (bytes.length !== body.length || /utf-?(?:16|32)/i.test(findHeader(rawHeaders, 'content-type') ?? ''))
  return {
    method: method?.toUpperCase() ?? (body === undefined ? 'GET' : 'POST'),
    ...splitUrl(String(url).toWellFormed().replace(/[^!-~]+/g, encodeURIComponent)),
    params,
    rawHeaders,
    contentType: isRecoded ? `${findHeader(rawHeaders, 'content-type')}; charset=utf-8` : undefined,
    async read (limit) {
      assertWithin(bytes.length, limit)
      return await inflate(bytes, findHeader(rawHeaders, 'content-encoding'), limit)
    }
  }
}

function encodeBody (body: unknown): [bytes: Buffer, type?: string] {
  if (body === undefined) return [NO_BYTES]
  if (typeof body === 'string') return [Buffer.from(body), 'text/plain']
  if (ArrayBuffer.isView(body)) return [asBuffer(body)]
  if (isAnyArrayBuffer(body)) return [Buffer.from(body)]
  if (body instanceof URLSearchParams) return [Buffer.from(String(body)), 'application/x-www-form-urlencoded']
  return [Buffer.from(stringifyJson(body)), 'application/json']
}

function splitUrl (whole: string): Pick<Opened, 'url' | 'host' | 'protocol'> {
  const [origin = '', protocol, host] = ORIGIN.exec(whole) ?? []
  const [url] = whole.slice(origin.length).split('#', 1)
  return { url: url.startsWith('/') ? url : `/${url}`, host, protocol: protocol?.toLowerCase() }
}
