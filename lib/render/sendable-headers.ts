// Node throws for some headers only as it writes them. Nothing may be left to catch that error,
// and it would end the process. So they are checked here, before the reply is sent.
import { validateHeaderName, validateHeaderValue } from 'node:http'

export type Header = [name: string, value: string | string[]]

/** It has the headers that the app has set. A Fastify reply is one. */
export interface HeaderSource {
  getHeaders (): object
}

/** HTTP/2 frames a response and manages its connection by itself: RFC 9113, section 8.2.2. */
const OF_HTTP1 = new Set([
  'connection', 'http2-settings', 'keep-alive', 'proxy-connection', 'te', 'transfer-encoding', 'upgrade'
])

/** `node:http2` takes one line of each of these. Their value is a list, so several lines can be joined. */
const JOINED = new Set(['content-encoding', 'content-language', 'if-match', 'if-none-match'])

/** `node:http2` takes one line of each of these too. */
const SINGLE = new Set([
  'access-control-allow-credentials', 'access-control-max-age', 'access-control-request-method', 'age',
  'authorization', 'content-length', 'content-location', 'content-md5', 'content-range', 'content-type', 'date',
  'dnt', 'etag', 'expires', 'from', 'host', 'if-modified-since', 'if-range', 'if-unmodified-since', 'last-modified',
  'location', 'max-forwards', 'proxy-authorization', 'range', 'referer', 'retry-after', 'tk',
  'upgrade-insecure-requests', 'user-agent', 'x-content-type-options'
])

/** Node closes the whole session for a block of more than 64 KiB. The rest is for what the server and its hooks add. */
const MAX_HTTP2_BYTES = 60 * 1024
/** What nghttp2 counts for each line, beside its name and its value. */
const BYTES_PER_LINE = 12

/** The headers as the protocol can carry them. Their names are in lower case. */
export function sendableHeaders (headers: readonly Header[], isHttp2: boolean): Header[] {
  // Fastify announces the trailers that it sends, and HTTP/1 refuses this header where none can follow.
  const kept = headers.filter(([name]) => name !== 'trailer')
  if (!isHttp2) return kept
  return kept.filter(([name]) => !OF_HTTP1.has(name) && !name.startsWith(':')).map(([name, value]) => {
    // A client ignores a line with blanks around its value.
    const lines = [value].flat().map(trimBlanks)
    return [name, JOINED.has(name) || typeof value === 'string' ? lines.join(', ') : lines]
  })
}

/** Why HTTP/2 cannot carry these headers, even as `sendableHeaders` gives them. */
export function http2Problem (headers: readonly Header[]): string | undefined {
  // A header replaces an earlier one, except that cookies add up.
  const sent = [...new Map(headers.map((header, i) => [header[0] === 'set-cookie' ? i : header[0], header])).values()]
  const repeated = sent.find(([name, value]) => SINGLE.has(name) && Array.isArray(value) && value.length > 1)
  if (repeated !== undefined) return `has several values for the header "${repeated[0]}", and HTTP/2 takes one`

  const sizes = sent.flatMap(([name, value]) => [value].flat().map((line) => name.length + line.length))
  const bytes = sizes.reduce((sum, size) => sum + size + BYTES_PER_LINE, 0)
  return bytes > MAX_HTTP2_BYTES ? 'has more than 60 KiB of headers, too many for HTTP/2' : undefined
}

/** The fields of an object as headers, without those whose name or value no protocol takes. */
export function validHeaders (fields: object): Header[] {
  return Object.entries(fields).flatMap(([name, value]): Header[] => {
    try {
      validateHeaderName(name)
      const lines = [value ?? ''].flat().map(String)
      for (const line of lines) validateHeaderValue(name, line)
      return [[name.toLowerCase(), Array.isArray(value) ? lines : lines[0]]]
    } catch {
      return []
    }
  })
}

/** `trim` would also take a no-break space, which is a byte of the value. */
export function trimBlanks (line: string): string {
  let end = line.length
  while (line[end - 1] === ' ' || line[end - 1] === '\t') end--
  return line.slice(0, end).replace(/^[ \t]+/, '')
}
