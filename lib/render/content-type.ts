// A client reads an answer as its Content-Type says, so the output must be escaped and encoded for that type.
import { ESCAPED_FOR, formatOfType } from '../base/formats.js'
import type { Template } from '../template/template.js'
import { declaredEncoding, isUtf8Label } from '../data/charset.js'
import { parseContentType } from '../data/content-type.js'
import { invalidOutput } from './render-errors.js'
import type { Page } from './render-page.js'

/** The charsets in which even ASCII text has other bytes than in UTF-8. */
const NOT_LIKE_ASCII = /^(?:utf-?(?:7|16|32)|ucs|(?:cs)?unicode(?!.*utf)|iso-10646|ebcdic|(?:ibm|cp)(?:037|500|1047))/i

/** Gives the Content-Type to send. It throws if a client would misread the page under this one. */
export function fitType (contentType: string, { format, text }: Page, template: Template): string {
  const readAs = formatOfType(contentType)
  if (readAs !== undefined && ESCAPED_FOR[readAs]?.includes(format) === false) {
    const problem = `is ${format}, which is not escaped for the Content-Type "${contentType}"`
    throw invalidOutput(template, `${problem}. Give the template the format ${readAs}`)
  }

  const { charset } = parseContentType(contentType)
  // With no charset in the header, a client goes by the XML declaration.
  if (charset === undefined) {
    return readsAsUtf8(text, declaredEncoding(text)) ? contentType : `${contentType}; charset=utf-8`
  }
  if (readsAsUtf8(text, charset)) return contentType
  throw invalidOutput(template, `is UTF-8, and the Content-Type "${contentType}" names another charset`)
}

/** Whether the UTF-8 bytes of `text` give the same text in this charset. */
function readsAsUtf8 (text: string, charset: string | undefined): boolean {
  if (charset === undefined || isUtf8Label(charset)) return true
  return NOT_LIKE_ASCII.test(charset) ? text === '' : Buffer.byteLength(text) === text.length
}
