// Splits a complete multipart body (RFC 2046) into its parts. Busboy does not fit: the view is
// synchronous, and busboy skips a malformed part and replaces undecodable bytes in silence.
import { isUtf8 } from 'node:buffer'
import type { Part } from '../../types/core.js'
import { dictionary, type Dictionary } from '../base/dictionary.js'
import { errors } from '../base/errors.js'
import { decode, markedCharset } from './charset.js'
import { parseContentType, parseParameters, type ContentType } from './content-type.js'
import { tooManyFields } from './fields.js'
import { unescapeBytes } from './urlencoded.js'

export interface RawPart {
  headers: Dictionary<string>
  /** The Content-Disposition's parameters, still as latin1. */
  parameters: Map<string, string>
  type: ContentType | undefined
  content: Buffer
}

const MAX_HEADER_BYTES = 16 * 1024
// RFC 2046 allows 70. The search for a boundary can take its length times the body's.
const MAX_BOUNDARY_LENGTH = 256
const [TAB, LF, CR, SPACE, DASH] = Buffer.from('\t\n\r -')

export function parseMultipart (bytes: Buffer, type: ContentType, maxParts: number): RawPart[] {
  if (!type.boundary) throw invalid('its Content-Type has no boundary')
  if (type.boundary.length > MAX_BOUNDARY_LENGTH) {
    throw invalid(`its boundary is longer than the limit of ${MAX_BOUNDARY_LENGTH} characters`)
  }
  const unmarked = markedCharset(bytes) === 'UTF-8' ? bytes.subarray(3) : bytes
  return splitParts(unmarked, type.boundary, maxParts).map(readPart)
}

/** `charset` is for a name that is not UTF-8. */
export function describePart ({ headers, parameters, type, content }: RawPart, charset: string | undefined): Part {
  return {
    field: decodeParameter(parameters, 'name', charset),
    filename: decodeParameter(parameters, 'filename', charset),
    id: headers['content-id'] && withoutBrackets(headers['content-id']),
    type: type?.mediaType ?? 'text/plain',
    headers,
    bytes: content
  }
}

export function withoutBrackets (contentId: string): string {
  return contentId.replace(/^<(.*)>$/s, '$1')
}

function splitParts (bytes: Buffer, boundary: string, maxParts: number): Buffer[] {
  const delimiter = Buffer.from(`--${boundary}`, 'latin1')
  const parts: Buffer[] = []
  let start: number | undefined

  for (let at = bytes.indexOf(delimiter); at !== -1; at = bytes.indexOf(delimiter, at + delimiter.length)) {
    let end = at + delimiter.length
    const closes = bytes[end] === DASH && bytes[end + 1] === DASH
    if (closes) end += 2
    while (bytes[end] === SPACE || bytes[end] === TAB) end++
    const hasCrlf = bytes[end] === CR && bytes[end + 1] === LF
    const endsLine = hasCrlf || bytes[end] === LF || (closes && end === bytes.length)
    // Content may hold the boundary as part of a longer line.
    if (!endsLine || (start !== undefined && bytes[at - 1] !== LF)) continue

    // Passing over such a line would drop a part, or merge it into the one before.
    const followsCrlf = at === 0 || (bytes[at - 2] === CR && bytes[at - 1] === LF)
    const isBetweenCrlfs = followsCrlf && (hasCrlf || closes)
    if (!isBetweenCrlfs) throw invalid('a boundary must be on a line of its own, between CRLF line breaks')
    if (start !== undefined && parts.push(bytes.subarray(start, at - 2)) > maxParts) {
      throw tooManyFields('The multipart body', maxParts)
    }
    if (closes) return parts
    start = end + 2
  }
  throw invalid(start === undefined ? 'no line holds its boundary' : 'it ends before its closing boundary')
}

function readPart (part: Buffer): RawPart {
  const hasHeaders = part[0] !== CR || part[1] !== LF
  if (!hasHeaders) return { headers: dictionary(), parameters: new Map(), type: undefined, content: part.subarray(2) }
  let end = part.indexOf('\r\n\r\n')
  // RFC 2046 lets an empty part leave out the blank line.
  if (end === -1 && part.at(-1) === LF) end = part.length - 2
  if (end === -1) throw invalid('a part has no blank line after its headers')
  if (end > MAX_HEADER_BYTES) {
    const message = `The headers of a multipart part are longer than the limit of ${MAX_HEADER_BYTES} bytes`
    throw new errors.FST_RENDER_BODY_LIMIT(message)
  }

  const headers = dictionary<string>()
  for (const line of part.toString('latin1', 0, end).split(/\r\n(?![ \t])/)) {
    const colon = line.indexOf(':')
    if (colon === -1) throw invalid('a part has a header with no colon')
    headers[line.slice(0, colon).trim().toLowerCase()] = line.slice(colon + 1).replaceAll('\r\n', '').trim()
  }
  const type = headers['content-type']
  return {
    headers,
    parameters: parseParameters(headers['content-disposition'] ?? ''),
    type: type === undefined ? undefined : parseContentType(type),
    content: undoTransferEncoding(part.subarray(end + 4), headers['content-transfer-encoding'])
  }
}

function undoTransferEncoding (content: Buffer, header = 'binary'): Buffer {
  const encoding = header.trim().toLowerCase()
  if (encoding === 'binary' || encoding === '8bit' || encoding === '7bit') return content
  const text = content.toString('latin1')
  if (encoding === 'base64' && /^[\s\dA-Za-z+/]*(?:=[\s=]*)?$/.test(text)) return Buffer.from(text, 'base64')
  if (encoding === 'quoted-printable') {
    return unescapeBytes(text.replaceAll('%', '%25').replaceAll('=\r\n', '').replace(/=(?=[\da-f]{2})/gi, '%'))
  }
  throw invalid(`a part cannot be read with the Content-Transfer-Encoding "${encoding.slice(0, 40)}"`)
}

function decodeParameter (parameters: RawPart['parameters'], name: string, charset?: string): string | undefined {
  const subject = `The ${name} of a multipart part`
  const extended = /^([\w-]+)'[\w-]*'(.*)$/s.exec(parameters.get(`${name}*`) ?? '') // RFC 8187
  if (extended !== null) return decode(unescapeBytes(extended[2]), extended[1], subject)

  const value = parameters.get(name)
  if (value === undefined) return undefined
  const bytes = Buffer.from(value, 'latin1')
  // Clients write names in UTF-8 whatever their fields use, and escape only these three characters.
  return decode(bytes, isUtf8(bytes) ? undefined : charset, subject).replace(/%(?:22|0D|0A)/g, decodeURIComponent)
}

export function invalid (reason: string): Error {
  return new errors.FST_RENDER_INVALID_BODY(`The multipart body is malformed: ${reason}`)
}
