// Follows a URL far enough to know whether a value could choose its scheme, host, path or query.
import type { Slot } from './place.js'
import { toText } from './text.js'

export interface UrlState {
  /**
   * `slash` follows a first `/`, and `authority` the second. `base` follows a host or a whole URL.
   * `opaque` follows a scheme such as `mailto:`, and `active` one whose content runs.
   */
  part: 'start' | 'scheme' | 'slash' | 'authority' | 'base' | 'path' | 'query' | 'opaque' | 'active'
  /** The text so far, while it still decides the part. */
  head: string
}

export const URL_START: Readonly<UrlState> = { part: 'start', head: '' }

/** In a sample, this stands for a value that the text after it must not build on. */
const VALUE = '\0'

const SAFE_SCHEMES = ['http', 'https', 'mailto', 'tel', 'sms', 'ftp', 'cid']
const SCHEME = /^([a-z][a-z\d+.-]*):/i
const RASTER_DATA = /^data:image\/(?:png|gif|jpe?g|webp|avif|bmp|x-icon)[;,]/i
const INERT_DATA = /^data:(?:image\/(?!svg)[\w-]+|(?:font|audio|video)\/[\w-]+|text\/(?:plain|csv|calendar|vcard)|application\/(?:pdf|json|octet-stream))[;,]$/
const DISARMED = 'about:invalid#unsafe-url'

/** Gives the text to write in place of `char`, where `char` would complete a harmful value. */
export function feedUrl (state: UrlState, char: string): string | undefined {
  const { part, head } = state
  const move = (part: UrlState['part'], head = ''): undefined => { Object.assign(state, { part, head }) }
  const isSlash = char === '/' || char === '\\'

  if (part === 'query' || /[\t\n\r]/.test(char) || (part === 'start' && char === ' ')) return
  if (part === 'active') {
    const type = head + char.toLowerCase()
    return INERT_DATA.test(type) ? move('opaque') : move(part, head === '' || type.length > 40 ? '' : type)
  }
  if (char === '?' || char === '#') return move('query')

  if (part === 'start' || part === 'scheme') {
    if (isSlash) return part === 'start' ? move('slash') : move('path', '/')
    if (char === VALUE || head === VALUE) {
      if (char !== ':') return move('scheme', VALUE)
      move('path')
      return '%3A'
    }
    if (char !== ':') return /[a-z\d+.-]/i.test(char) ? move('scheme', (head + char.toLowerCase()).slice(0, 12)) : move('path')
    if (head === 'data') return move('active', 'data:')
    return head === 'javascript' || head === 'vbscript' ? move('active') : move('opaque', ':')
  }
  if (part === 'opaque') return isSlash && head === ':' ? move('slash') : move(part)
  if (part === 'slash') {
    if (char === VALUE) return move(part, VALUE)
    move(isSlash && head !== VALUE ? 'authority' : 'path')
    // With `a` empty, `/<%= a %>/<%= b %>` would make `b` a host.
    return isSlash && head === VALUE ? './/' : undefined
  }
  return isSlash ? move('path', '/') : move(part === 'path' ? 'path' : 'base')
}

function percentEncode (char: string): string {
  const encoded = encodeURIComponent(char)
  return encoded === char ? `%${char.charCodeAt(0).toString(16).toUpperCase()}` : encoded
}

/** Encodes what cannot stand in a URL, and keeps its structure. */
function normalize (url: string): string {
  return url.toWellFormed().replace(/[^\w!#$%&*+,./:;=?@[\]~-]/gu, percentEncode)
}

/** A value as one piece of a URL. */
export function encodePart (value: unknown): string {
  const text = toText(value)
  return /[^\w.-]/.test(text) ? encodeURIComponent(text.toWellFormed()).replace(/['()]/g, percentEncode) : text
}

/** `..` would climb the path, and so would `%2E%2E`. */
function encodeSegment (value: unknown): string {
  const segment = encodePart(value)
  return segment === '.' || segment === '..' ? segment.replaceAll('.', '%252E') : segment
}

/** A value as a whole URL. */
export function encodeUrl (value: unknown): string {
  const url = toText(value).trim()
  const scheme = url[0] === '/' ? undefined : SCHEME.exec(url.replace(/[\t\n\r]/g, ''))?.[1].toLowerCase()
  return scheme === undefined || SAFE_SCHEMES.includes(scheme) || RASTER_DATA.test(url) ? normalize(url) : DISARMED
}

/** Part of a scheme counts as the template's own text only while it leads to a safe one. */
function schemeSample (head: string, written: string): string {
  const scheme = head + written.toLowerCase()
  return SAFE_SCHEMES.some((safe) => safe.startsWith(scheme)) ? written.toLowerCase() : VALUE
}

const SLOTS: Partial<Record<UrlState['part'], Slot>> = {
  start: {
    escape: encodeUrl,
    sample (written) {
      if (/[?#]/.test(written)) return '?'
      if (!/[/:]/.test(written)) return schemeSample('', written)
      if (written === '/') return written
      return /^\w+:\/\/$/.test(written) ? '//' : /^\w+:$/.test(written) ? 'tel:' : '//x'
    }
  },
  slash: { escape: encodeSegment, sample: (written) => written === '' ? VALUE : 'x' },
  authority: { escape: (value) => encodePart(value).replace(/%(?:3A|5B|5D)/g, decodeURIComponent) },
  // `https://example.com<%= request.url %>`: a value that begins with a slash is the rest of the URL.
  base: {
    escape: (value) => toText(value)[0] === '/' ? normalize(toText(value)) : encodePart(value),
    sample: (written) => /[?#]/.test(written) ? '?' : ''
  },
  opaque: { escape: (value) => encodePart(value).replace(/%(?:40|2B)/g, decodeURIComponent) }
}

/** `isImage` tells that the URL loads as a picture, where nothing runs. */
export function urlSlot ({ part, head }: UrlState, isImage: boolean): Slot | string {
  if (part === 'active' && !isImage) {
    return 'a value cannot stand in a javascript: URL, or a data: URL that may run: use an event handler, or vouch for it with htmlSafe()'
  }
  if (part === 'scheme') return { escape: encodePart, sample: (written) => schemeSample(head, written) }
  if (part === 'path' && head === '/') return { escape: encodeSegment }
  return SLOTS[part] ?? { escape: encodePart }
}

/** A value at the start of a `srcset` candidate: one URL, or a list of URLs with descriptors. */
export function encodeSrcset (value: unknown): string {
  const text = toText(value).trim()
  const candidates = text.split(/(?<=\s[\d.]{1,10}[wx]),|,\s/).map((item) => /^(\S+)(?:\s+([\d.]+[wx]))?$/.exec(item.trim()))
  const encode = (url: string): string => encodeUrl(url).replace(/^,|,$/g, '%2C')
  if (candidates.includes(null) || candidates.every((candidate) => candidate?.[2] === undefined)) return encode(text)
  return (candidates as RegExpExecArray[]).map(([, url, size]) => size === undefined ? encode(url) : `${encode(url)} ${size}`).join(', ')
}
