// application/x-www-form-urlencoded, for bodies and query strings. `URLSearchParams`
// knows only UTF-8, and turns other bytes into U+FFFD without a word.
import { decode, decodeDocument, isUtf8Label, markedCharset } from '../charset.js'
import { errors } from '../errors.js'
import type { Pairs } from './dictionary.js'

const ESCAPE = /%([\da-f]{2})/gi
const WIDE = /^utf-?(?:16|32)/i
const CHARSET_FIELD = /(?:^|&)_charset_=([\w-]+)/

export function parseQuery (query: string, maxFields: number): Pairs {
  return splitFields(query, maxFields, 'The query string', decodeUtf8)
}

export function parseForm (bytes: Buffer, declared: string | undefined, maxFields: number): Pairs {
  const subject = 'The form'
  const binary = bytes.toString('latin1')
  const charset = markedCharset(bytes) ?? declared ?? CHARSET_FIELD.exec(binary)?.[1]
  // In UTF-16 or UTF-32 even `&` and `=` must be decoded first, unless only the escapes use it.
  if (isUtf8Label(charset) || (WIDE.test(charset as string) && binary.includes('\0'))) {
    return splitFields(decodeDocument(bytes, charset, subject), maxFields, subject, decodeUtf8)
  }
  // One Shift_JIS character may be half escaped (`%83e`), so the escapes go before the decoding.
  return splitFields(binary, maxFields, subject, (text) => decode(unescapeBytes(spaces(text)), charset, subject))
}

export function tooManyFields (subject: string, maxFields: number): Error {
  return new errors.FST_RENDER_BODY_LIMIT(`${subject} has more fields than limits.fields (${maxFields})`)
}

function splitFields (
  text: string, maxFields: number, subject: string, unescape: (text: string, subject: string) => string
): Pairs {
  const pairs: string[] = []
  let equals = -1
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = indexOrEnd(text, '&', start)
    if (end === start) continue
    if (pairs.length === maxFields * 2) throw tooManyFields(subject, maxFields)
    if (equals < start) equals = indexOrEnd(text, '=', start)
    if (equals < end) pairs.push(unescape(text.slice(start, equals), subject), unescape(text.slice(equals + 1, end), subject))
    else pairs.push(unescape(text.slice(start, end), subject), '')
  }
  return pairs
}

function indexOrEnd (text: string, search: string, from: number): number {
  const index = text.indexOf(search, from)
  return index === -1 ? text.length : index
}

function decodeUtf8 (field: string, subject: string): string {
  const text = spaces(field)
  if (!text.includes('%')) return text
  try {
    return decodeURIComponent(text)
  } catch {
    // Either a lone `%`, which stands for itself, or bytes that are not UTF-8.
    return decode(unescapeBytes(Buffer.from(text).toString('latin1')), undefined, subject)
  }
}

function spaces (text: string): string {
  return text.includes('+') ? text.replaceAll('+', ' ') : text
}

/** The bytes that a latin1 string with `%XX` escapes stands for. */
export function unescapeBytes (binary: string): Buffer {
  return Buffer.from(binary.replace(ESCAPE, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))), 'latin1')
}
