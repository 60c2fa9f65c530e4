import { validateHeaderValue } from 'node:http'
import { mediaTypeOf } from '../base/formats.js'
import { Memo } from '../base/memo.js'

export type BodyKind = 'json' | 'xml' | 'form' | 'multipart' | 'text' | 'other'

export interface ContentType {
  mediaType: string
  kind: BodyKind
  charset: string | undefined
  boundary: string | undefined
  /** The Content-ID of the root part of `multipart/related`. */
  start: string | undefined
}

// A backslash escapes only a quote or itself, because browsers send `C:\dir\file` as it is.
// Some clients do not escape a quote either, so only one at the parameter's end closes it.
const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"(?=\s*(?:;|$))|"([^"]*|[^;]*)"(?=\s*(?:;|$))|([^;]*))/gs

const parsed = new Memo<ContentType>()

export function parseContentType (header: string): ContentType {
  const known = parsed.get(header)
  if (known !== undefined) return known

  const mediaType = mediaTypeOf(header)
  const parameters = parseParameters(header)
  const type = {
    mediaType,
    kind: kindOf(mediaType),
    charset: parameters.get('charset') || undefined,
    boundary: parameters.get('boundary'),
    start: parameters.get('start')
  }
  // A boundary differs for each request, so caching it would only push other entries out.
  return type.boundary === undefined ? parsed.keep(header, type) : type
}

/** The parameters of a header of the form `value; name=parameter` (RFC 9110, section 5.6.6). */
export function parseParameters (header: string): Map<string, string> {
  const parameters = new Map<string, string>()
  for (const [, name, escaped, quoted, bare] of header.matchAll(PARAMETER)) {
    parameters.set(name.toLowerCase(), escaped?.replace(/\\(["\\])/g, '$1') ?? quoted ?? bare.trim())
  }
  return parameters
}

export function isContentType (value: unknown): value is string {
  try {
    validateHeaderValue('content-type', value as string)
  } catch {
    return false
  }
  return typeof value === 'string' && /^[\w.+-]+\/[\w.+-]+\s*(?:;|$)/.test(value)
}

/** Without a charset, a browser guesses one for text. */
export function withCharset (contentType: string): string {
  const { mediaType, charset } = parseContentType(contentType)
  const type = contentType.trimEnd()
  return mediaType.startsWith('text/') && charset === undefined ? `${type}; charset=utf-8` : type
}

function kindOf (mediaType: string): BodyKind {
  if (mediaType === 'application/json' || mediaType.endsWith('+json')) return 'json'
  if (mediaType === 'application/xml' || mediaType === 'text/xml' || mediaType.endsWith('+xml')) return 'xml'
  if (mediaType === 'application/x-www-form-urlencoded') return 'form'
  if (mediaType === 'multipart/form-data' || mediaType === 'multipart/related') return 'multipart'
  return mediaType.startsWith('text/') ? 'text' : 'other'
}
