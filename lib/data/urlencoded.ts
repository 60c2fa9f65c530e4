// application/x-www-form-urlencoded, for bodies and query strings. `URLSearchParams`
// knows only UTF-8, and turns other bytes into U+FFFD without a word.
import { isUtf8 } from 'node:buffer'
import decodeComponent from 'fast-decode-uri-component'
import { decode, decodeDocument, isKnownCharset, isUtf8Label, markedCharset } from './charset.js'
import { errors } from '../base/errors.js'
import { firstValue } from '../base/dictionary.js'
import { tooManyFields, type Fields } from './fields.js'

type Unescape = (text: string, subject: string) => string

const PERCENT = 0x25
const AMPERSAND = 0x26
const PLUS = 0x2b
const EQUALS = 0x3d
const ESCAPE = /%([\da-f]{2})/gi
const WIDE = /^utf-?(?:16|32)/i
const NOT_PLAIN_ASCII = /[\x80-\xff]|_charset_=/
const RAW_BYTES = /^[ -~]*[\x80-\xff][ -\xff]*$/
const CHARSET_FIELD = /(?:^|&)_charset_=([\w-]+)/

/** `url` from `start` on is the query. */
export function parseQuery (url: string, start: number, maxFields: number): Fields {
  return splitFields(url, start, maxFields, 'The query string', decodeQuery, true)
}

export function parseForm (bytes: Buffer, declared: string | undefined, maxFields: number): Fields {
  const subject = 'The form'
  const binary = bytes.toString('latin1')
  const inUtf8 = (text: string): Fields => splitFields(text, 0, maxFields, subject, decodeUtf8, true)
  // One Shift_JIS character may be half escaped (`%83e`), so the escapes go before the decoding.
  const inCharset = (charset: string | undefined): Fields => splitFields(binary, 0, maxFields, subject, (text) => {
    return decode(unescapeBytes(spaces(text)), charset, subject)
  }, false)

  const isPlain = isUtf8Label(declared) && !NOT_PLAIN_ASCII.test(binary)
  const charset = isPlain ? declared : markedCharset(bytes) ?? declared ?? CHARSET_FIELD.exec(binary)?.[1]
  // In UTF-16 or UTF-32 even `&` and `=` must be decoded first, unless only the escapes use it.
  const decodesWhole = isPlain || (isUtf8Label(charset) ? isUtf8(bytes) : WIDE.test(charset as string) && binary.includes('\0'))
  const fields = decodesWhole ? inUtf8(isPlain ? binary : decodeDocument(bytes, charset, subject)) : inCharset(charset)

  // Payment services name their charset in a field. The name is too common to count for a form that is valid UTF-8.
  const named = fields.faults !== undefined && charset === undefined ? firstValue(fields.pairs, 'charset') : undefined
  return named !== undefined && isKnownCharset(named) ? inCharset(named) : fields
}

/** One pass, which also notes the pieces that need no unescaping. */
function splitFields (text: string, from: number, maxFields: number, subject: string, unescape: Unescape, isDecoded: boolean): Fields {
  const pairs: string[] = []
  const fields: Fields = { pairs, faults: undefined }
  let start = from
  let isPlain = isDecoded
  for (let i = from; i <= text.length; i++) {
    const code = i === text.length ? AMPERSAND : text.charCodeAt(i)
    if (code > EQUALS && code < 0x80) continue
    if (code === PERCENT || code === PLUS || code >= 0x80) isPlain = false
    const isName = pairs.length % 2 === 0
    if (code !== AMPERSAND && !(code === EQUALS && isName)) continue

    if (i > start || !isName || code === EQUALS) {
      if (pairs.length === maxFields * 2) throw tooManyFields(subject, maxFields)
      const piece = text.slice(start, i)
      pairs.push(isPlain ? piece : unescapeField(fields, piece, subject, unescape))
      if (isName && code === AMPERSAND) pairs.push('')
    }
    start = i + 1
    isPlain = isDecoded
  }
  return fields
}

/** A piece that does not decode is a fault of its own field, and stays as it was sent. */
function unescapeField (fields: Fields, piece: string, subject: string, unescape: Unescape): string {
  try {
    return unescape(piece, subject)
  } catch (error) {
    if (!(error instanceof errors.FST_RENDER_INVALID_BODY)) throw error
    const index = fields.pairs.length & ~1
    error.message += `, in the field "${(fields.pairs[index] ?? piece).slice(0, 100)}"`
    fields.faults = (fields.faults ?? new Map()).set(index, error)
    return piece
  }
}

/** Over HTTP/2 a client can send bytes unescaped, and Node gives each as one character. */
function decodeQuery (field: string, subject: string): string {
  const bytes = RAW_BYTES.test(field) ? Buffer.from(field, 'latin1') : undefined
  return decodeUtf8(bytes !== undefined && isUtf8(bytes) ? bytes.toString() : field, subject)
}

function decodeUtf8 (field: string, subject: string): string {
  const text = spaces(field)
  // It refuses a lone `%`, which stands for itself, as well as bytes that are not UTF-8.
  return decodeComponent(text) ?? decode(unescapeBytes(Buffer.from(text).toString('latin1')), undefined, subject)
}

function spaces (text: string): string {
  return text.includes('+') ? text.replace(/\+/g, ' ') : text
}

/** The bytes that a latin1 string with `%XX` escapes stands for. */
export function unescapeBytes (binary: string): Buffer {
  return Buffer.from(binary.replace(ESCAPE, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))), 'latin1')
}
