import { isAscii, isUtf8 } from 'node:buffer'
import { errors } from '../base/errors.js'
import { encodings } from '../base/libraries.js'

const UTF_8 = /^utf-?8$/i
const ASCII = /^(?:us-)?ascii$/i
const XML_ENCODING = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]+)["']/

/** The same memory as a Buffer, with no copy. */
export function asBuffer ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength)
}

export function isUtf8Label (charset: string | undefined): boolean {
  return charset === undefined || UTF_8.test(charset)
}

export function isKnownCharset (charset: string): boolean {
  return ![null, 'replacement'].includes(encodings().normalizeEncoding(charset))
}

/** The charset that a byte-order mark at the start names. */
export function markedCharset (bytes: Buffer): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'UTF-8'
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes[2] === 0 && bytes[3] === 0 ? 'UTF-32LE' : 'UTF-16LE'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'UTF-16BE'
  if (bytes[0] === 0 && bytes[1] === 0 && bytes[2] === 0xfe && bytes[3] === 0xff) return 'UTF-32BE'
  return undefined
}

export function declaredEncoding (xml: string): string | undefined {
  return XML_ENCODING.exec(xml)?.[1]
}

/** The charset that an XML document gives itself (XML 1.0, appendix F). */
export function xmlCharset (bytes: Buffer): string | undefined {
  if (bytes[0] === 0x3c && bytes[1] === 0) return 'UTF-16LE'
  if (bytes[0] === 0 && bytes[1] === 0x3c) return 'UTF-16BE'
  if (bytes[0] === 0x3c && bytes[1] !== 0x3f) return undefined
  const declared = declaredEncoding(bytes.toString('latin1', 0, bytes.indexOf(0x3e) + 1))
  // A declaration that reads as ASCII is not in UTF-16, though .NET's StringWriter says so.
  return declared !== undefined && /^utf-16/i.test(declared) ? undefined : declared
}

/** Decodes a whole document. A byte-order mark wins over `charset` and is dropped. */
export function decodeDocument (bytes: Buffer, charset: string | undefined, subject: string): string {
  const marked = markedCharset(bytes)
  return marked === undefined ? decode(bytes, charset, subject) : decode(bytes, marked, subject).slice(1)
}

/** Decodes `bytes`, or throws: no byte becomes U+FFFD. `subject` opens the error's message. */
export function decode (bytes: Buffer, charset: string | undefined, subject: string): string {
  if (charset === undefined || UTF_8.test(charset)) {
    if (!isUtf8(bytes)) throw invalidText(subject, 'UTF-8')
    return bytes.toString()
  }
  // The Encoding Standard reads this label as windows-1252, which would accept any byte.
  if (ASCII.test(charset) && !isAscii(bytes)) throw invalidText(subject, charset)

  // Node 20's own TextDecoder misreads windows-1252, among others.
  const { TextDecoder, normalizeEncoding } = encodings()
  const bigEndian = charset.toLowerCase() === 'utf-16' && bytes[0] === 0
  const encoding = bigEndian ? 'utf-16be' : normalizeEncoding(charset)
  if (encoding === null || encoding === 'replacement') {
    throw new errors.FST_RENDER_UNSUPPORTED_CHARSET(charset.slice(0, 100))
  }
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes)
  } catch (cause) {
    throw invalidText(subject, charset, cause)
  }
}

function invalidText (subject: string, charset: string, cause?: unknown): Error {
  return new errors.FST_RENDER_INVALID_BODY(`${subject} is not valid ${charset}`, { cause })
}
