// Takes each kind of message apart in the same way: its URL and headers, and a function that reads its body.
import type { IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import { isAnyArrayBuffer } from 'node:util/types'
import type { PlainMessage } from '../../types/core.js'
import type { Pairs } from '../base/dictionary.js'
import { errors } from '../base/errors.js'
import { checkOptions, isObject, isRecord, isString, validator } from '../base/validators.js'
import { asBuffer } from '../data/charset.js'
import { stringifyJson } from '../data/json.js'
import { NO_BYTES } from './body.js'
import { findHeader, rawHeadersOf, toRawHeaders } from './headers.js'
import { inflate } from './inflate.js'
import type { NormalizedMessage } from './normalized-message.js'
import { assertWithin, rawBodyOf, readNodeStream, readWebStream } from './read-bytes.js'
import { toOriginForm } from './url.js'

/** Another reader has taken the bytes. */
export interface AlreadyRead {
  advice: string
}

export interface OpenedMessage extends Partial<Omit<NormalizedMessage, 'body' | 'headers' | 'original'>> {
  rawHeaders: Pairs
  /** The body's type, where that is not the header's. */
  contentType?: string
  /** Gives the inflated bytes. */
  read (limit: number): Promise<Buffer | AlreadyRead>
}

type HostFields = Pick<NormalizedMessage, 'params' | 'ip' | 'protocol' | 'cookies'>

/** What Express, Fastify and the platforms add to Node's request. */
interface NodeMessage extends IncomingMessage, Partial<HostFields> {
  originalUrl?: string
  rawBody?: unknown
  body?: unknown
}

interface FastifyMessage extends HostFields, Pick<NormalizedMessage, 'method' | 'url' | 'host'> {
  raw: NodeMessage
  rawBody?: unknown
}

const WIDE_CHARSET = /utf-?(?:16|32)/i
/** By `Symbol.toStringTag`, which also holds for an object from another realm or from a polyfill. */
const ASYNC_BODIES = ['FormData', 'Blob', 'File', 'ReadableStream', 'Promise']
const ACCEPTED = 'a FastifyRequest, a view, a Fetch Request or Response, a Node IncomingMessage, ' +
  'or { method?, url?, headers?, params?, body? }'

const PLAIN_VALIDATORS = {
  method: isString,
  url: validator('a string or a URL', (value) => typeof value === 'string' || value instanceof URL),
  headers: isObject,
  params: isObject,
  body: validator(
    'text, bytes, URLSearchParams or a value for JSON. Put a FormData, a Blob or a stream in a Fetch Request',
    isPlainBody
  )
}

/** A stream can be read once, and a message may be rendered over many times. */
const streamedBytes = new WeakMap<object, Promise<Buffer>>()

export function openMessage (message: unknown, path: string): OpenedMessage {
  const refusal = (hint = ''): Error => new errors.FST_RENDER_INVALID_CONFIG(`"${path}" must be ${ACCEPTED}${hint}`)
  if (!isRecord(message)) throw refusal()
  if (isFetchMessage(message)) return openFetch(message)
  if (isNodeMessage(message)) return openNode(message)
  if (isFastifyMessage(message)) return openFastify(message)

  if (message instanceof Promise) throw refusal('. It is a promise: await it first')
  if (!isPlainObject(message)) throw refusal()
  const unknownKey = Object.keys(message).find((key) => !Object.hasOwn(PLAIN_VALIDATORS, key))
  if (unknownKey !== undefined) throw refusal(`. It has the key "${unknownKey}"`)
  checkOptions(path, message, PLAIN_VALIDATORS)
  return openPlain(message)
}

function isFetchMessage (message: object): message is Request | Response {
  return 'bodyUsed' in message && 'clone' in message && typeof message.clone === 'function'
}

function isNodeMessage (message: object): message is NodeMessage {
  return message instanceof Readable && 'headers' in message && isRecord(message.headers)
}

/** Hono's request has a `raw` too, which is a Fetch Request. */
function isFastifyMessage (message: object): message is FastifyMessage {
  const { raw } = message as { raw?: unknown }
  return isRecord(raw) && isRecord(raw.headers) && !('bodyUsed' in raw)
}

/** Of any realm, or with no prototype. */
function isPlainObject (value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

function isPlainBody (body: unknown): boolean {
  const tag = (body as { [Symbol.toStringTag]?: string } | null)?.[Symbol.toStringTag] ?? ''
  return typeof body !== 'function' && !(body instanceof Readable) && !ASYNC_BODIES.includes(tag)
}

function openFetch (message: Request | Response): OpenedMessage {
  const rawHeaders = toRawHeaders(message.headers)
  const isResponse = 'status' in message
  return {
    ...isResponse ? { status: message.status } : { method: message.method },
    ...toOriginForm(message.url),
    rawHeaders,
    async read (limit) {
      if (message.body === null) return NO_BYTES
      if (message.bodyUsed || message.body.locked) {
        return { advice: 'Pass the message before you read its body, or pass a clone of it' }
      }
      assertWithin(Number(message.headers.get('content-length')), limit)
      const bytes = await readWebStream(message.clone().body as ReadableStream<Uint8Array>, limit)
      // `fetch` has already inflated a response, and left the header on it.
      return isResponse ? bytes : await inflate(bytes, findHeader(rawHeaders, 'content-encoding'), limit)
    }
  }
}

function openNode (message: NodeMessage): OpenedMessage {
  const { method, params, cookies, socket, headers, statusCode } = message
  const isEncrypted = (socket as { encrypted?: boolean } | undefined)?.encrypted === true
  return {
    // On a client's response, Node leaves the method and the URL empty.
    ...method ? { method, url: message.originalUrl ?? message.url } : { status: statusCode },
    isHttp2: message.httpVersionMajor === 2,
    protocol: message.protocol ?? (isEncrypted ? 'https' : 'http'),
    ip: message.ip ?? socket?.remoteAddress,
    params,
    cookies,
    rawHeaders: rawHeadersOf(message),
    async read (limit) {
      let read = streamedBytes.get(message)
      if (read === undefined) {
        const kept = rawBodyOf(message) ?? (Buffer.isBuffer(message.body) ? message.body : undefined)
        if (kept !== undefined) return kept
        if (message.readableDidRead) {
          return { advice: 'Keep its bytes as rawBody, or pass the message before a body parser runs' }
        }
        if (method) assertWithin(Number(headers['content-length']), limit)
        read = readNodeStream(message, limit)
        streamedBytes.set(message, read)
      }
      return await inflate(await read, headers['content-encoding'], limit)
    }
  }
}

/** A request outside the plugin's scope. Its stream is left alone, or Fastify's parser would wait for ever. */
function openFastify (request: FastifyMessage): OpenedMessage {
  const { method, url, host, protocol, ip, params, cookies, raw } = request
  const announcesBody = Number(raw.headers['content-length']) > 0 || raw.headers['transfer-encoding'] !== undefined
  const hasBody = announcesBody || raw.readableDidRead
  const advice = "The route is outside the plugin's scope, so nothing has kept its bytes"
  return {
    ...{ method, url, host, protocol, ip, params, cookies },
    hostRequest: request,
    isHttp2: raw.httpVersionMajor === 2,
    rawHeaders: rawHeadersOf(raw),
    read: async () => rawBodyOf(request) ?? rawBodyOf(raw) ?? (hasBody ? { advice } : NO_BYTES)
  }
}

function openPlain ({ method, url = '/', headers = {}, params, body }: PlainMessage): OpenedMessage {
  const rawHeaders = toRawHeaders(headers)
  const [bytes, impliedType] = encodeBody(body)
  const givenType = findHeader(rawHeaders, 'content-type')
  if (givenType === undefined && impliedType !== undefined) rawHeaders.push('content-type', impliedType)
  const type = givenType ?? impliedType ?? ''
  // Text has just become UTF-8, whatever charset its header or its XML declaration names.
  const isRecoded = typeof body === 'string' && (bytes.length !== body.length || WIDE_CHARSET.test(type))
  return {
    method: method?.toUpperCase() ?? (body === undefined ? 'GET' : 'POST'),
    ...toOriginForm(String(url).toWellFormed().replace(/[^!-~]+/g, encodeURIComponent)),
    params,
    rawHeaders,
    contentType: isRecoded ? `${type}; charset=utf-8` : undefined,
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
