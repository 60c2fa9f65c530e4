// What the parts of a multipart body mean: the fields and files of a form (RFC 7578),
// or a document with attachments (RFC 2387).
import type { Part, UploadedFile } from '../../types/core.js'
import { decodeDocument, isKnownCharset } from './charset.js'
import type { ContentType } from './content-type.js'
import { NO_FIELDS, type Fields } from './fields.js'
import { describePart, invalid, parseMultipart, withoutBrackets, type RawPart } from './multipart.js'

export interface Form {
  fields: Fields
  files: UploadedFile[]
  parts: Part[]
  /** The document of `multipart/related`. */
  root?: Part
}

export function isRelated ({ mediaType }: ContentType): boolean {
  return mediaType === 'multipart/related'
}

export function readMultipart (bytes: Buffer, type: ContentType, maxParts: number): Form {
  const raw = parseMultipart(bytes, type, maxParts)
  if (isRelated(type)) return readRelated(raw.map((part) => describePart(part, undefined)), type.start)

  const valueOf = (name: string): string | undefined => {
    return raw.find((part) => part.parameters.get('name') === name)?.content.toString('latin1')
  }
  const charset = valueOf('_charset_') || type.charset
  const form = readForm(raw, charset)
  // As in a URL-encoded form, a `charset` field counts only where UTF-8 fails.
  const named = form.fields.faults !== undefined && charset === undefined ? valueOf('charset') : undefined
  return named !== undefined && isKnownCharset(named) ? readForm(raw, named) : form
}

function readForm (raw: readonly RawPart[], charset: string | undefined): Form {
  const parts = raw.map((part) => describePart(part, charset))
  const pairs: string[] = []
  const files: UploadedFile[] = []
  let faults: Fields['faults']

  parts.forEach((part, i) => {
    const { field, filename, type, bytes } = part
    if (field === undefined) throw invalid('a part has no name in its Content-Disposition')
    if (filename !== undefined || type === 'application/octet-stream') {
      // A browser sends an unused file input with no name and no content.
      if (filename !== '' || bytes.length > 0) files.push(toFile(part))
      return
    }
    try {
      const subject = `The multipart field "${field.slice(0, 100)}"`
      pairs.push(field, decodeDocument(bytes, raw[i].type?.charset ?? charset, subject))
    } catch (error) {
      faults = (faults ?? new Map()).set(pairs.length, error)
      pairs.push(field, bytes.toString())
    }
  })
  return { fields: { pairs, faults }, files, parts }
}

function readRelated (parts: Part[], start: string | undefined): Form {
  const root = start === undefined ? parts[0] : parts.find(({ id }) => id === withoutBrackets(start))
  if (root === undefined) {
    if (start === undefined) throw invalid('it has no root part')
    throw invalid(`no part has the Content-ID ${start.slice(0, 100)} that "start" names`)
  }
  const files = parts.filter((part) => part !== root).map((part) => ({ ...toFile(part), id: part.id }))
  return { fields: NO_FIELDS, files, parts, root }
}

function toFile ({ field = '', filename = '', type, bytes }: Part): UploadedFile {
  return { field, filename, type, size: bytes.length, bytes }
}
