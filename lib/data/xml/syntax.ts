// The productions of XML 1.0 (fifth edition) that the other files here share.
import { errors } from '../../base/errors.js'

// Without U+1680 and U+FEFF, which the parser takes for blanks.
const NAME_START = ':A-Z_a-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u167F' +
  '\\u1681-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF' +
  '\\uFDF0-\\uFEFE\\uFF00-\\uFFFD\\uD800-\\uDB7F'

export const NAME = `[${NAME_START}][\\u0300-\\u036F${NAME_START}\\-.\\d\\u00B7\\u203F\\u2040\\uDC00-\\uDFFF]*`
export const SPACE = '[ \\t\\r\\n]'
export const QUOTED = '(?:"[^"]*"|\'[^\']*\')'

export const PREDEFINED: ReadonlyMap<string, string> = new Map([
  ['amp', '&'], ['lt', '<'], ['gt', '>'], ['quot', '"'], ['apos', "'"]
])

const WHOLE_NAME = new RegExp(`^${NAME}$`)
const NOT_BLANK = /[^ \t\r\n]/g

export function isName (text: string): boolean {
  return WHOLE_NAME.test(text) && text.isWellFormed()
}

export function localName (name: string): string {
  return name.slice(name.indexOf(':') + 1) || name
}

/** The character of `#65` or `#x41`, or `undefined` if XML forbids it. */
export function characterOf (reference: string): string | undefined {
  const code = reference[1] === 'x' ? parseInt(reference.slice(2), 16) : Number(reference.slice(1))
  const allowed = code === 9 || code === 10 || code === 13 || (code >= 0x20 && code <= 0xd7ff) ||
    (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff)
  return allowed ? String.fromCodePoint(code) : undefined
}

/** For checked text, which holds only predefined entities and references to characters. */
export function decodeReferences (text: string): string {
  let decoded = ''
  let copied = 0
  for (let at = text.indexOf('&'); at !== -1; at = text.indexOf('&', copied)) {
    const name = text.slice(at + 1, text.indexOf(';', at))
    decoded += text.slice(copied, at) + (PREDEFINED.get(name) ?? characterOf(name) as string)
    copied = at + name.length + 2
  }
  return copied === 0 ? text : decoded + text.slice(copied)
}

// A parser folds CR into LF, and in an attribute any line break or tab into a space.
/* eslint-disable no-control-regex */
const SPECIAL_IN_TEXT = /[&<>"'\0-\x08\v-\x1f\ufffe\uffff]/g
const SPECIAL_IN_ATTRIBUTE = /[&<>"'\0-\x1f\ufffe\uffff]/g
/* eslint-enable no-control-regex */
const REFERENCES = new Map([...PREDEFINED].map(([name, character]) => [character, `&${name};`]))

/** A character that XML forbids becomes U+FFFD, as it does in the `xml` format. */
export function referenceTo (character: string): string {
  const code = `#${character.charCodeAt(0)}`
  return REFERENCES.get(character) ?? (characterOf(code) === undefined ? '\ufffd' : `&${code};`)
}

export function escapeText (text: string): string {
  return text.toWellFormed().replace(SPECIAL_IN_TEXT, referenceTo)
}

export function escapeAttribute (text: string): string {
  return text.toWellFormed().replace(SPECIAL_IN_ATTRIBUTE, referenceTo)
}

export function matchAt (pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index
  return pattern.exec(text)
}

/** The index of the first character from `start` on that is not white space, or the end of the text. */
export function skipBlanks (text: string, start: number): number {
  return matchAt(NOT_BLANK, text, start)?.index ?? text.length
}

export interface MalformedXml extends Error {
  line: number
  column: number
  problem: string
}

export function malformed (xml: string, index: number, reason: string): MalformedXml {
  const lines = xml.slice(0, index).split(/\r\n?|\n/)
  const line = lines.length
  const column = lines[line - 1].length + 1
  const problem = reason.slice(0, 200)
  const message = `The XML is not well-formed at line ${line}, column ${column}: ${problem}`
  return Object.assign(new errors.FST_RENDER_INVALID_BODY(message), { line, column, problem })
}

export function tooDeep (what: string, maxDepth: number): Error {
  return new errors.FST_RENDER_BODY_LIMIT(`The XML nests ${what} deeper than limits.depth (${maxDepth})`)
}
