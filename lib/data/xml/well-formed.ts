// fast-xml-parser reads whatever it is given, and its validators let two roots,
// unknown entities and `<` in an attribute pass. This check runs before it.
import { readDoctype, type Entities } from './doctype.js'
import { ElementIndex } from './element-index.js'
import { characterOf, malformed, matchAt, NAME, PREDEFINED, skipBlanks, SPACE, tooDeep } from './syntax.js'

// eslint-disable-next-line no-control-regex
const FORBIDDEN = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/
const TAG_NAME = new RegExp(NAME, 'y')
const ATTRIBUTE = new RegExp(`${SPACE}+(${NAME})${SPACE}*=${SPACE}*(?:"[^"<]*"|'[^'<]*')`, 'y')
const TAG_END = new RegExp(`${SPACE}*/?>`, 'y')
const END_TAG_END = new RegExp(`${SPACE}*>`, 'y')
const INSTRUCTION = new RegExp(`<\\?(${NAME})(?:${SPACE}[^]*?)?\\?>`, 'y')
const VERSION = setting('version', '1\\.\\d+')
const ENCODING = setting('encoding', '[A-Za-z][\\w.-]*')
const STANDALONE = setting('standalone', '(?:yes|no)')
const DECLARATION = new RegExp(`<\\?xml${VERSION}(?:${ENCODING})?(?:${STANDALONE})?${SPACE}*\\?>`, 'y')
const REFERENCE = new RegExp(`&(${NAME}|#\\d+|#x[\\da-fA-F]+);`, 'y')
// The whole content of an element that holds only a little plain text and a few plain leaves.
// The bounds on its repetitions limit the time that a failed match takes.
const PLAIN = '[^<&\\]]{0,256}(?:&(?:amp|lt|gt|quot|apos);[^<&\\]]{0,256}){0,8}'
const PLAIN_CONTENT = new RegExp(`${PLAIN}(?:<([A-Za-z_][\\w:.-]{0,64})>${PLAIN}</\\1>${PLAIN}){0,8}(?=</)`, 'y')

function setting (name: string, value: string): string {
  return `${SPACE}+${name}${SPACE}*=${SPACE}*(?:"${value}"|'${value}')`
}

export interface CheckedXml {
  /** The root element with empty comments for its processing instructions, whose quotes mislead the parser. */
  root: string
  entities: Entities
  /** Where the elements lie in `root`. */
  elementIndex: ElementIndex
}

/** Throws, with line and column, unless `xml` is well-formed and within `maxDepth`. `note` ends the message. */
export function checkXml (xml: string, maxDepth: number, note = ''): CheckedXml {
  return new Checker(xml, maxDepth, note).check()
}

class Checker {
  readonly #entities: Entities = new Map()
  readonly #open: string[] = []
  readonly #elementIndex = new ElementIndex()
  #index = 0
  /** An offset in `xml`, minus the same character's offset in `CheckedXml.root`. */
  #shift = 0
  #nextAmpersand = -1
  #nextCdataEnd = -1

  constructor (private readonly xml: string, private readonly maxDepth: number, private readonly note: string) {}

  check (): CheckedXml {
    const forbidden = FORBIDDEN.exec(this.xml)
    if (forbidden !== null) {
      const code = forbidden[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')
      throw this.#fault(`the character U+${code} is not allowed`, forbidden.index)
    }

    this.#skipMisc()
    if (this.xml.startsWith('<!DOCTYPE', this.#index)) {
      this.#index = readDoctype(this.xml, this.#index, this.#entities)
      this.#skipMisc()
    }
    if (this.xml[this.#index] !== '<') throw this.#fault('expected the root element')
    const root = this.#readRoot()
    this.#skipMisc()
    if (this.#index < this.xml.length) throw this.#fault('content follows the root element')
    return { root, entities: this.#entities, elementIndex: this.#elementIndex }
  }

  #readRoot (): string {
    const { xml } = this
    let root = ''
    let from = this.#shift = this.#index
    this.#readStartTag()
    while (this.#open.length > 0) {
      this.#readText()
      const next = xml[this.#index + 1]
      if (next === '/') {
        this.#readEndTag()
      } else if (next === '?') {
        root += `${xml.slice(from, this.#index)}<!---->`
        this.#readInstruction()
        from = this.#index
        this.#shift = from - root.length
      } else if (next !== '!') {
        this.#readStartTag()
      } else if (xml.startsWith('<![CDATA[', this.#index)) {
        this.#index = this.#endOf(']]>', 9, 'the CDATA section')
      } else {
        this.#readComment()
      }
    }
    return root + xml.slice(from, this.#index)
  }

  #skipMisc (): void {
    for (;;) {
      this.#index = skipBlanks(this.xml, this.#index)
      if (this.xml.startsWith('<?', this.#index)) this.#readInstruction()
      else if (this.xml.startsWith('<!--', this.#index)) this.#readComment()
      else return
    }
  }

  #readText (): void {
    const end = this.xml.indexOf('<', this.#index)
    if (end === -1) throw this.#fault(`<${this.#open.at(-1)}> is not closed`, this.xml.length)
    if (this.#nextCdataEnd < this.#index) this.#nextCdataEnd = this.#find(']]>', this.#index)
    if (this.#nextCdataEnd < end) throw this.#fault('"]]>" is not allowed in text', this.#nextCdataEnd)
    this.#readReferencesUpTo(end)
  }

  #readStartTag (): void {
    const { xml } = this
    const start = this.#index
    TAG_NAME.lastIndex = start + 1
    if (!TAG_NAME.test(xml)) throw this.#fault('expected an element name after "<"')
    const name = xml.slice(start + 1, TAG_NAME.lastIndex)
    this.#index = TAG_NAME.lastIndex
    this.#readAttributes(name)

    if (this.#open.length >= this.maxDepth) throw tooDeep('elements', this.maxDepth)
    const startInRoot = start - this.#shift
    const tagEnd = this.#index - this.#shift
    this.#elementIndex.open(startInRoot, startInRoot + 1 + name.length, tagEnd)
    if (xml[this.#index - 2] === '/') this.#elementIndex.close(tagEnd)
    else if (this.#open.push(name) < this.maxDepth) this.#skipPlainContent()
  }

  /**
   * One pattern passes over most of a long list's items, in place of a dozen steps for each.
   * The element index then has no children for the element, which is built whole.
   */
  #skipPlainContent (): void {
    PLAIN_CONTENT.lastIndex = this.#index
    if (PLAIN_CONTENT.test(this.xml)) this.#index = PLAIN_CONTENT.lastIndex
  }

  #readAttributes (element: string): void {
    let first: string | undefined
    let others: Set<string> | undefined
    while (this.xml[this.#index] !== '>') {
      const attribute = matchAt(ATTRIBUTE, this.xml, this.#index)
      if (attribute === null) break
      const name = attribute[1]
      if (name === first || others?.has(name) === true) throw this.#fault(`the attribute "${name}" is repeated`)
      // A lone attribute needs no set.
      if (first === undefined) first = name
      else (others ??= new Set()).add(name)
      this.#readReferencesUpTo(ATTRIBUTE.lastIndex)
    }
    if (!this.#skipEndOfTag(TAG_END)) throw this.#fault(`expected name="value" or ">" in <${element}>`)
  }

  #readEndTag (): void {
    const start = this.#index
    const name = this.#open.pop() as string
    this.#index += name.length + 2
    const isMatching = this.xml.startsWith(name, start + 2) && this.#skipEndOfTag(END_TAG_END)
    if (!isMatching) throw this.#fault(`expected </${name}>`, start)
    this.#elementIndex.close(this.#index - this.#shift)
  }

  #readComment (): void {
    if (!this.xml.startsWith('<!--', this.#index)) throw this.#fault('expected a comment or CDATA after "<!"')
    const end = this.#endOf('--', 4, 'the comment')
    if (this.xml[end] !== '>') throw this.#fault('"--" is not allowed in a comment', end - 2)
    this.#index = end + 1
  }

  #readInstruction (): void {
    const instruction = matchAt(INSTRUCTION, this.xml, this.#index)
    if (instruction === null) throw this.#fault('the processing instruction is malformed')
    if (instruction[1].toLowerCase() === 'xml') this.#checkDeclaration()
    this.#index = INSTRUCTION.lastIndex
  }

  #checkDeclaration (): void {
    // Blanks before the declaration are against the letter, but common and harmless.
    const isFirst = skipBlanks(this.xml, 0) === this.#index
    if (!isFirst) throw this.#fault('the XML declaration must come first')
    if (matchAt(DECLARATION, this.xml, this.#index) === null) {
      throw this.#fault('expected a declaration like <?xml version="1.0" encoding="UTF-8"?>')
    }
  }

  #readReferencesUpTo (end: number): void {
    if (this.#nextAmpersand < this.#index) this.#nextAmpersand = this.#find('&', this.#index)
    for (; this.#nextAmpersand < end; this.#nextAmpersand = this.#find('&', this.#nextAmpersand + 1)) {
      const problem = this.#problemWith(matchAt(REFERENCE, this.xml, this.#nextAmpersand)?.[1])
      if (problem !== undefined) throw this.#fault(problem, this.#nextAmpersand)
    }
    this.#index = end
  }

  #problemWith (reference: string | undefined): string | undefined {
    if (reference === undefined) return 'a bare "&" must be written as &amp;'
    if (reference[0] === '#') {
      return characterOf(reference) === undefined ? `&${reference}; is no character that XML allows` : undefined
    }
    if (PREDEFINED.has(reference)) return undefined
    if (!this.#entities.has(reference)) return `the entity &${reference}; is not declared`
    const isExternal = this.#entities.get(reference) === null
    return isExternal ? `the entity &${reference}; is external, and is never fetched` : undefined
  }

  #skipEndOfTag (pattern: RegExp): boolean {
    // Nearly every tag ends without a blank, which saves running the pattern.
    if (this.xml[this.#index] === '>') {
      this.#index++
      return true
    }
    pattern.lastIndex = this.#index
    if (!pattern.test(this.xml)) return false
    this.#index = pattern.lastIndex
    return true
  }

  #find (text: string, from: number): number {
    const index = this.xml.indexOf(text, from)
    return index === -1 ? this.xml.length : index
  }

  #endOf (closing: string, openingLength: number, what: string): number {
    const index = this.xml.indexOf(closing, this.#index + openingLength)
    if (index === -1) throw this.#fault(`${what} is not closed`)
    return index + closing.length
  }

  #fault (reason: string, index = this.#index): Error {
    return malformed(this.xml, index, reason + this.note)
  }
}
