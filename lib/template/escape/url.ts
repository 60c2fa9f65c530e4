// How a value is written in each part of a URL.
import type { Slot } from './escaping-context.js'
import { VALUE, type UrlPart, type UrlState } from './url-state.js'
import { toText, UrlEncoded } from './value-text.js'

const SAFE_SCHEMES = ['http', 'https', 'mailto', 'tel', 'sms', 'ftp', 'cid']
const SCHEME = /^([a-z][a-z\d+.-]*):/i
const RASTER_DATA = /^data:image\/(?:png|gif|jpe?g|webp|avif|bmp|x-icon)[;,]/i
const DISARMED = 'about:invalid#unsafe-url'

function percentEncode (char: string): string {
  const encoded = encodeURIComponent(char)
  return encoded === char ? `%${char.charCodeAt(0).toString(16).toUpperCase()}` : encoded
}

/** Encodes what cannot stand in a URL, and keeps its structure. */
function normalize (url: string): string {
  return url.toWellFormed().replace(/[^\w!#$%&*+,./:;=?@[\]~-]/gu, percentEncode)
}

/** Percent-encodes a value's `text`, but not the escapes that the template has already made. */
export function encodeOnce (value: unknown, text = toText(value)): string {
  const encoded = encodeURIComponent(text.toWellFormed())
  return value instanceof UrlEncoded ? encoded.replace(/%25(?=[\dA-F]{2})/g, '%') : encoded
}

/** A value as one piece of a URL. */
function encodePart (value: unknown): string {
  const text = toText(value)
  if (!/[^\w.-]/.test(text)) return text
  return encodeOnce(value, text).replace(/['()]/g, percentEncode)
}

/** Like `encodePart`, but the characters whose escapes `kept` matches stay as they are. */
function keeping (kept: RegExp): (value: unknown) => string {
  return (value) => encodePart(value).replace(kept, decodeURIComponent)
}

/** `..` would climb the path, and so would `%2E%2E`. */
export function encodeSegment (value: unknown): string {
  const segment = encodePart(value)
  return segment === '.' || segment === '..' ? segment.replaceAll('.', '%252E') : segment
}

/** A value as a whole URL. */
export function encodeUrl (value: unknown): string {
  const url = toText(value).trim()
  const scheme = url[0] === '/' ? undefined : SCHEME.exec(url.replace(/[\t\n\r]/g, ''))?.[1].toLowerCase()
  const isSafe = scheme === undefined || SAFE_SCHEMES.includes(scheme) || RASTER_DATA.test(url)
  return isSafe ? normalize(url) : DISARMED
}

/** Part of a scheme counts as the template's own text only while it leads to a safe one. */
function schemeSample (head: string, written: string): string {
  const scheme = head + written.toLowerCase()
  return SAFE_SCHEMES.some((safe) => safe.startsWith(scheme)) ? written.toLowerCase() : VALUE
}

/** Leads to the part where a whole URL has left off. */
function wholeSample (url: string): string {
  if (/[?#]/.test(url)) return '?'
  if (!/[/:]/.test(url)) return schemeSample('', url)
  if (url === '/') return `/${VALUE}`
  if (/^(?:\w+:)?\/\/[^/]*$/.test(url)) return url.endsWith('/') ? '//' : '//x.x'
  if (/^\w+:$/.test(url)) return 'tel:'
  return url.endsWith('/') ? '/x/' : `/x${VALUE}`
}

const encodeHost = keeping(/%(?:3A|5B|5D)/g)
const emptySample = (written: string): string => written === '' ? VALUE : 'x'

/** `https://example.com<%= request.url %>`: a value that begins with a slash is the rest of the URL. */
function restSlot (encodeOther: (text: string) => string): Slot {
  return {
    escape (value) {
      const text = toText(value)
      return /^[/?#]/.test(text) ? normalize(text) : encodeOther(text)
    },
    sample (written) {
      if (/[?#]/.test(written)) return '?'
      return written.includes('/') ? wholeSample(`/x${written}`) : ''
    }
  }
}

/** After a host that may be complete, a value must not make it another. */
function hostSlot (head: string): Slot {
  if (head.endsWith('-')) return { escape: encodeHost }
  const harmless = head === '.' ? /^(?::\d+)?$/ : /^[\w-]*(?::\d+)?$/
  return restSlot((text) => harmless.test(text) ? text : `/${encodeSegment(text)}`)
}

const SLOTS: Partial<Record<UrlPart, Slot>> = {
  start: { escape: encodeUrl, sample: wholeSample },
  slash: { escape: encodeSegment, sample: emptySample },
  authority: { escape: encodeHost, sample: (written) => written.includes('.') ? 'x.x' : emptySample(written) },
  whole: restSlot(encodePart),
  query: { escape: (value) => value instanceof URLSearchParams ? String(value) : encodePart(value) },
  opaque: { escape: keeping(/%(?:40|2B)/g) },
  // Only in an image: the type and the Base64 of a data: URL.
  active: { escape: keeping(/%(?:2F|2B|3D)/g) }
}

/** `isImage` tells that the URL loads as a picture, where nothing runs. */
export function urlSlot ({ part, head }: UrlState, isImage: boolean): Slot | string {
  if (part === 'active' && !isImage) {
    return 'a value cannot stand in a javascript: URL, or a data: URL that may run: ' +
      'use an event handler, or vouch for it with htmlSafe()'
  }
  if (part === 'scheme') return { escape: encodePart, sample: (written) => schemeSample(head, written) }
  if (part === 'host') return hostSlot(head)
  if (part === 'path' && head === '/') return { escape: encodeSegment }
  return SLOTS[part] ?? { escape: encodePart }
}

/** Encodes each segment of a path. Of slashes at its start one stays, since two would name a host. */
export function encodePath (text: string): string {
  return text.replace(/^\/+/, '/').split('/').map(encodeSegment).join('/')
}

/** An encoded path as it must be written here. `undefined` where it is a value like any other. */
export function pathIn ({ part, head }: UrlState, path: string): string | undefined {
  if (part === 'host') return path === '' || head.endsWith('-') ? undefined : path.replace(/^\/?/, '/')
  if (!path.includes('/')) return undefined
  // After a lone slash, the template's next one would begin a host.
  if (part === 'start') return path === '/' ? '/./' : path
  if (part === 'slash') return path.replace(/^\//, '') || './'
  if (part === 'path') return head === '/' ? path.replace(/^\//, '') : path
  return part === 'whole' ? path : undefined
}
