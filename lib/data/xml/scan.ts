// Finds the pieces of XML that has passed `checkXml`. It trusts the text, and only looks for where each piece ends.
import { decodeReferences, matchAt } from './syntax.js'

const NAME = /[^ \t\r\n/>]+/y
const ATTRIBUTE = /[ \t\r\n]+([^ \t\r\n=/>]+)[ \t\r\n]*=[ \t\r\n]*(?:"([^"]*)"|'([^']*)')/y
const LINE_BREAK = /\r\n?/g
const PIECE_OF_TEXT = /<!\[CDATA\[([^]*?)]]>|<!--[^]*?-->|([^<]+)/g

export interface RawAttribute {
  start: number
  name: string
  value: string
}

/** The index after the name of the start tag at `start`. */
export function endOfName (xml: string, start: number): number {
  NAME.lastIndex = start + 1
  NAME.test(xml)
  return NAME.lastIndex
}

/** The index after a start tag. The value of an attribute may hold a `>`. */
export function endOfStartTag (xml: string, nameEnd: number): number {
  if (xml[nameEnd] === '>') return nameEnd + 1
  let index = ATTRIBUTE.lastIndex = nameEnd
  while (ATTRIBUTE.test(xml)) index = ATTRIBUTE.lastIndex
  return xml.indexOf('>', index) + 1
}

export function readAttributes (xml: string, nameEnd: number): RawAttribute[] {
  const attributes: RawAttribute[] = []
  for (let start = nameEnd; xml[start] !== '>';) {
    const found = matchAt(ATTRIBUTE, xml, start)
    if (found === null) break
    const [whole, name, inDoubleQuotes, inSingleQuotes] = found
    attributes.push({ start, name, value: decodeReferences(withLineFeeds(inDoubleQuotes ?? inSingleQuotes)) })
    start += whole.length
  }
  return attributes
}

/** The index of the next start tag or end tag, past any text, CDATA and comments. */
export function nextTag (xml: string, from: number): number {
  let index = xml.indexOf('<', from)
  while (xml[index + 1] === '!') {
    const closing = xml[index + 2] === '[' ? ']]>' : '-->'
    index = xml.indexOf('<', xml.indexOf(closing, index + '<!--'.length))
  }
  return index
}

/** What lies between two tags. XPath sees neighbouring text and CDATA as one text. */
export function readText (xml: string, start: number, end: number): string {
  if (start === end) return ''
  const raw = withLineFeeds(xml.slice(start, end))
  if (!raw.includes('<')) return decodeReferences(raw)
  return raw.replace(PIECE_OF_TEXT, (_, cdata?: string, text?: string) => cdata ?? decodeReferences(text ?? ''))
}

/** How many elements, attributes and texts there are. The count stops once it has passed `most`. */
export function countNodes (xml: string, most: number): number {
  let count = 0
  for (let index = 0; index < xml.length && count <= most;) {
    const tag = nextTag(xml, index)
    if (readText(xml, index, tag) !== '') count++
    if (xml[tag + 1] === '/') {
      index = xml.indexOf('>', tag) + 1
    } else {
      const nameEnd = endOfName(xml, tag)
      count += 1 + readAttributes(xml, nameEnd).length
      index = endOfStartTag(xml, nameEnd)
    }
  }
  return count
}

/** XML 1.0, section 2.11. */
function withLineFeeds (text: string): string {
  return text.includes('\r') ? text.replace(LINE_BREAK, '\n') : text
}

/** Tells which elements have a word anywhere in their markup. Asked in document order, it reads the text once. */
export class WordSearch {
  readonly #word: string
  readonly #xml: string
  #found = -1

  /** The search stops at `end`, so that a query inside one element does not pay for the rest of the document. */
  constructor (word: string, xml: string, end: number) {
    this.#word = word
    this.#xml = xml.slice(0, end)
  }

  isIn ({ start, end }: { start: number, end: number }): boolean {
    if (this.#found < start) {
      const index = this.#xml.indexOf(this.#word, start)
      this.#found = index === -1 ? Infinity : index
    }
    return this.#found < end
  }
}
