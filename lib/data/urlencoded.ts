// application/x-www-form-urlencoded, for bodies and query strings. `URLSearchParams`
// knows only UTF-8, and turns other bytes into U+FFFD without a word.
import { isUtf8 } from 'node:buffer'
import decodeComponent from 'fast-decode-uri-component'
import { decode, decodeDocument, isKnownCharset, isUtf8Label, markedCharset } from './charset.js'
import { errors } from '../base/errors.js'
import { firstValue } from '../base/dictionary.js'
import { tooManyFields, type Fields } from './fields.js'

/** How the names and values of one text are read. */
interface Decoding {
  /** It opens the message of an error. */
  subject: string
  unescape: (piece: string, subject: string) => string
  /** Whether a piece of ASCII with no `%` and no `+` stands for itself. */
  keepsAscii: boolean
}

const PERCENT = 0x25
const AMPERSAND = 0x26
const PLUS = 0x2b
const EQUALS = 0x3d
const ESCAPE = /%([\da-f]{2})/gi
const WIDE = /^utf-?(?:16|32)/i
const NOT_PLAIN_ASCII = /[\x80-\xff]|_charset_=/
const RAW_BYTES = /^[ -~]*[\x80-\xff][ -\xff]*$/
const CHARSET_FIELD = /(?:^|&)_charset_=([\w-]+)/

const QUERY: Decoding = { subject: 'The query string', unescape: decodeQuery, keepsAscii: true }
const UTF_8_FORM: Decoding = { subject: 'The form', unescape: decodeUtf8, keepsAscii: true }

/** `url` from `start` on is the query. */
export function parseQuery (url: string, start: number, maxFields: number): Fields {
  return splitFields(url, start, maxFields, QUERY)
}

export function parseForm (bytes: Buffer, declared: string | undefined, maxFields: number): Fields {
  const binary = bytes.toString('latin1')
  // Nearly every form is plain ASCII, which needs no decoding before it is split.
  const isPlain = isUtf8Label(declared) && !NOT_PLAIN_ASCII.test(binary)
  const charset = isPlain ? declared : markedCharset(bytes) ?? declared ?? CHARSET_FIELD.exec(binary)?.[1]
  const text = isPlain ? binary : decodeIfWhole(bytes, charset)
  const fields = splitFields(text ?? binary, 0, maxFields, text === undefined ? formIn(charset) : UTF_8_FORM)
  if (fields.faults === undefined || charset !== undefined) return fields

  // Payment services name their charset in a field `charset`. Other forms have a field of that name too,
  // so it is used only if the form is not valid UTF-8.
  const named = firstValue(fields.pairs, 'charset')
  return named !== undefined && isKnownCharset(named) ? splitFields(binary, 0, maxFields, formIn(named)) : fields
}

/** The form as text, unless each field must be decoded by itself. */
function decodeIfWhole (bytes: Buffer, charset = 'UTF-8'): string | undefined {
  // In UTF-16 or UTF-32 even `&` and `=` must be decoded first, unless only the escapes use it.
  const isWhole = isUtf8Label(charset) ? isUtf8(bytes) : WIDE.test(charset) && bytes.includes(0)
  return isWhole ? decodeDocument(bytes, charset, UTF_8_FORM.subject) : undefined
}

function formIn (charset: string | undefined): Decoding {
  // One Shift_JIS character may be half escaped (`%83e`), so the escapes go before the decoding.
  const unescape = (piece: string, subject: string): string => decode(unescapeBytes(spaces(piece)), charset, subject)
  return { subject: UTF_8_FORM.subject, unescape, keepsAscii: false }
}

/** One pass, which also notes the pieces that need no unescaping. */
function splitFields (text: string, from: number, maxFields: number, decoding: Decoding): Fields {
  const { subject, keepsAscii } = decoding
  const pairs: string[] = []
  const fields: Fields = { pairs, faults: undefined }
  let start = from
  let isPlain = keepsAscii
  for (let i = from; i <= text.length; i++) {
    const code = i === text.length ? AMPERSAND : text.charCodeAt(i)
    if (code > EQUALS && code < 0x80) continue
    if (code === PERCENT || code === PLUS || code >= 0x80) isPlain = false
    const isName = pairs.length % 2 === 0
    if (code !== AMPERSAND && !(code === EQUALS && isName)) continue

    if (i > start || !isName || code === EQUALS) {
      if (pairs.length === maxFields * 2) throw tooManyFields(subject, maxFields)
      const piece = text.slice(start, i)
      pairs.push(isPlain ? piece : unescapeField(fields, piece, decoding))
      if (isName && code === AMPERSAND) pairs.push('')
    }
    start = i + 1
    isPlain = keepsAscii
  }
  return fields
}

/** A piece that does not decode is a fault of its own field, and stays as it was sent. */
function unescapeField (fields: Fields, piece: string, { subject, unescape }: Decoding): string {
  try {
    return unescape(piece, subject)
  } catch (error) {
    if (!(error instanceof errors.FST_RENDER_INVALID_BODY)) throw error
    const index = fields.pairs.length - fields.pairs.length % 2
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
  const unescaped = binary.replace(ESCAPE, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
  return Buffer.from(unescaped, 'latin1')
}
