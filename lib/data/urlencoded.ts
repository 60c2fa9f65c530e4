// application/x-www-form-urlencoded, for bodies and query strings. `URLSearchParams`
// knows only UTF-8, and turns other bytes into U+FFFD without a word.
import decodeComponent from 'fast-decode-uri-component'
import { decode, decodeDocument, isUtf8Label, markedCharset } from './charset.js'
import { errors } from '../base/errors.js'
import type { Pairs } from '../base/dictionary.js'

type Unescape = (text: string, subject: string) => string

const PERCENT = 0x25
const AMPERSAND = 0x26
const PLUS = 0x2b
const EQUALS = 0x3d
const ESCAPE = /%([\da-f]{2})/gi
const WIDE = /^utf-?(?:16|32)/i
const NOT_PLAIN_ASCII = /[\x80-\xff]|_charset_=/
const CHARSET_FIELD = /(?:^|&)_charset_=([\w-]+)/

export function parseQuery (url: string, maxFields: number): Pairs {
  const mark = url.indexOf('?')
  return mark === -1 ? [] : splitFields(url, mark + 1, maxFields, 'The query string', decodeUtf8)
}

export function parseForm (bytes: Buffer, declared: string | undefined, maxFields: number): Pairs {
  const subject = 'The form'
  const binary = bytes.toString('latin1')
  if (isUtf8Label(declared) && !NOT_PLAIN_ASCII.test(binary)) return splitFields(binary, 0, maxFields, subject, decodeUtf8)

  const charset = markedCharset(bytes) ?? declared ?? CHARSET_FIELD.exec(binary)?.[1]
  // In UTF-16 or UTF-32 even `&` and `=` must be decoded first, unless only the escapes use it.
  if (isUtf8Label(charset) || (WIDE.test(charset as string) && binary.includes('\0'))) {
    return splitFields(decodeDocument(bytes, charset, subject), 0, maxFields, subject, decodeUtf8)
  }
  // One Shift_JIS character may be half escaped (`%83e`), so the escapes go before the decoding.
  return splitFields(binary, 0, maxFields, subject, (text) => decode(unescapeBytes(spaces(text)), charset, subject))
}

export function tooManyFields (subject: string, maxFields: number): Error {
  return new errors.FST_RENDER_BODY_LIMIT(`${subject} has more fields than limits.fields (${maxFields})`)
}

/** One pass, which also notes the pieces that need no unescaping. */
function splitFields (text: string, from: number, maxFields: number, subject: string, unescape: Unescape): Pairs {
  const isDecoded = unescape === decodeUtf8
  const pairs: string[] = []
  let start = from
  let isPlain = isDecoded
  for (let i = from; i <= text.length; i++) {
    const code = i === text.length ? AMPERSAND : text.charCodeAt(i)
    if (code > EQUALS) continue
    if (code === PERCENT || code === PLUS) isPlain = false
    const isName = pairs.length % 2 === 0
    if (code !== AMPERSAND && !(code === EQUALS && isName)) continue

    if (i > start || !isName || code === EQUALS) {
      if (pairs.length === maxFields * 2) throw tooManyFields(subject, maxFields)
      const piece = text.slice(start, i)
      pairs.push(isPlain ? piece : unescape(piece, subject))
      if (isName && code === AMPERSAND) pairs.push('')
    }
    start = i + 1
    isPlain = isDecoded
  }
  return pairs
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
