// Schema validation coerces and deletes Node's `headers` in place, so the view reads `rawHeaders`.
import { allValues, dictionary, type Dictionary, type Pairs } from '../base/dictionary.js'

// Node keeps only the first line of these: https://nodejs.org/api/http.html#messageheaders
const SINGLE = new Set([
  'age', 'authorization', 'content-length', 'content-type', 'etag', 'expires', 'from', 'host',
  'if-modified-since', 'if-unmodified-since', 'last-modified', 'location', 'max-forwards',
  'proxy-authorization', 'referer', 'retry-after', 'server', 'user-agent'
])

export function joinHeaders (raw: Pairs): Dictionary<string> {
  const headers = dictionary<string>()
  for (let i = 0; i < raw.length; i += 2) {
    const name = raw[i].toLowerCase()
    headers[name] = join(name, headers[name], raw[i + 1])
  }
  return headers
}

export function listHeaders (raw: Pairs): Dictionary<string[]> {
  return allValues(raw.map((item, i) => i % 2 === 0 ? item.toLowerCase() : item))
}

/** One header by its lower-case name. It saves building the whole of `joinHeaders`. */
export function findHeader (raw: Pairs, name: string): string | undefined {
  let value: string | undefined
  for (let i = 0; i < raw.length; i += 2) {
    if (raw[i].length === name.length && raw[i].toLowerCase() === name) value = join(name, value, raw[i + 1])
  }
  return value
}

function join (name: string, held: string | undefined, value: string): string {
  if (held === undefined) return value
  if (SINGLE.has(name)) return held
  return held + (name === 'cookie' ? '; ' : ', ') + value
}

/** A `Headers`, or an object of headers by name, as pairs. A list is a line for each item. */
export function toRawHeaders (headers: object): string[] {
  const entries = Symbol.iterator in headers ? [...headers as Iterable<[string, unknown]>] : Object.entries(headers)
  return entries.flatMap(([name, value]) => [value ?? []].flat().flatMap((line) => [name, String(line)]))
}

/** Stand-ins for Node's request, such as that of `injectWS`, may have only `headers`. */
export function rawHeadersOf ({ rawHeaders, headers }: { rawHeaders?: Pairs, headers: object }): Pairs {
  return rawHeaders !== undefined && rawHeaders.length > 0 ? rawHeaders : toRawHeaders(headers)
}
