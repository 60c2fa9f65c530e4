// `srcset` is a list of URLs, each with an optional size: `a.png 1x, b.png 2x`.
import { feedUrl, URL_START, type UrlState } from '../url-state.js'
import { encodeUrl } from '../url.js'
import { toText } from '../value-text.js'

// A URL may hold commas. Only one after a size or before a space ends a candidate.
const SEPARATOR = /(?<=\s[\d.]{1,10}[wx]),|,\s/
const CANDIDATE = /^(\S+)(?:\s+([\d.]+[wx]))?$/

export function feedSrcset (url: UrlState, char: string): string | undefined {
  if (char !== ',') return feedUrl(url, char)
  Object.assign(url, URL_START)
  return undefined
}

/** A value at the start of a candidate: one URL, or a list of URLs with sizes. */
export function encodeSrcset (value: unknown): string {
  const text = toText(value).trim()
  const candidates = text.split(SEPARATOR).map((item) => CANDIDATE.exec(item.trim()))
  const isList = candidates.every((match) => match !== null) && candidates.some(([, , size]) => size !== undefined)
  if (!isList) return encodeCandidate(text)
  return candidates.map(([, url, size]) => encodeCandidate(url, size)).join(', ')
}

function encodeCandidate (url: string, size?: string): string {
  const encoded = encodeUrl(url).replace(/^,|,$/g, '%2C')
  return size === undefined ? encoded : `${encoded} ${size}`
}
