import type { Format } from '../../types/core.js'
import { Memo } from './memo.js'

/** In order of preference, for a name that has several formats. */
export const CONTENT_TYPES: Readonly<Record<Format, string>> = {
  html: 'text/html; charset=utf-8',
  json: 'application/json; charset=utf-8',
  xml: 'application/xml; charset=utf-8',
  txt: 'text/plain; charset=utf-8',
  md: 'text/markdown; charset=utf-8',
  csv: 'text/csv; charset=utf-8',
  js: 'text/javascript; charset=utf-8',
  css: 'text/css; charset=utf-8',
  urlencoded: 'application/x-www-form-urlencoded'
}

export const FORMATS = Object.keys(CONTENT_TYPES) as readonly Format[]

const MEDIA_TYPES: ReadonlyArray<[RegExp, Format]> = [
  [/[/.+]html$|^application\/xhtml\+xml$/, 'html'],
  [/[/+]json$/, 'json'],
  [/[/+]xml$|^text\/xsl$/, 'xml'],
  [/^text\/plain$/, 'txt'],
  [/^text\/markdown$/, 'md'],
  [/^text\/csv$/, 'csv'],
  [/[/-](?:java|ecma)script$/, 'js'],
  [/^text\/css$/, 'css'],
  [/^application\/x-www-form-urlencoded$/, 'urlencoded']
]

/** For each format that a client parses or runs, the formats whose escaping is safe under its Content-Type. */
export const ESCAPED_FOR: Partial<Record<Format, readonly Format[]>> = {
  html: ['html'],
  xml: ['xml', 'html'],
  json: ['json'],
  js: ['js', 'json']
}

/**
 * The format that a template with none takes from its Content-Type.
 * A form's type implies none, because such a template may encode its values by hand.
 */
export function impliedFormat (ofType: Format | undefined): Format | undefined {
  return ofType === 'urlencoded' ? undefined : ofType
}

export function isFormat (value: unknown): value is Format {
  return FORMATS.includes(value as Format)
}

export function mediaTypeOf (contentType: string): string {
  return contentType.split(';', 1)[0].trim().toLowerCase()
}

const formatsOfTypes = new Memo<Format | null>()

/** The result is cached, since a reply with a Content-Type of its own asks at each request. */
export function formatOfType (contentType: string): Format | undefined {
  let format = formatsOfTypes.get(contentType)
  if (format === undefined) {
    const mediaType = mediaTypeOf(contentType)
    format = formatsOfTypes.keep(contentType, MEDIA_TYPES.find(([pattern]) => pattern.test(mediaType))?.[1] ?? null)
  }
  return format ?? undefined
}
