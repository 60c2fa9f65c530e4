// The nodes that XPath runs on. Each is read from the checked text when a query first reaches it.
// A DOM library would build them all at once, and would accept other documents than `request.xml` does.
import { errors } from '../../base/errors.js'
import {
  isDeclaration, namespaceOfName, namespacesWithin, OUTERMOST, prefixOf, XMLNS, type Namespaces
} from './namespaces.js'
import type { ElementIndex } from './element-index.js'
import { countNodes, endOfName, endOfStartTag, nextTag, readAttributes, readText, type RawAttribute } from './scan.js'
import { localName } from './syntax.js'

/** The numbers of the DOM standard. fontoxpath reads a node's type and names under that standard's names too. */
export const ELEMENT = 1
export const ATTRIBUTE = 2
export const TEXT = 3
export const DOCUMENT = 9

export type DomChild = DomElement | DomText
export type DomParent = DomElement | DomDocument
/** Each has a `start`, which is its index in the text, and so its place in document order. */
export type DomNode = DomDocument | DomElement | DomAttribute | DomText

const NONE: readonly never[] = []

export class DomDocument {
  readonly nodeType = DOCUMENT
  readonly nodeName = '#document'
  readonly start = -1
  readonly parent = null
  readonly root: DomElement
  readonly children: readonly DomChild[]
  #built = 0
  #size: number | undefined

  constructor (readonly xml: string, readonly elementIndex: ElementIndex, readonly maxNodes: number) {
    this.root = new DomElement(this, this, 0, 0, 0)
    this.children = [this.root]
  }

  get end (): number { return this.xml.length }
  get namespaces (): Namespaces { return this.root.namespaces }
  get text (): string { return this.root.text }

  /** How many nodes it has, built or not. */
  get size (): number { return (this.#size ??= countNodes(this.xml, this.maxNodes)) }

  /** For a query that may go anywhere. A node takes at least one character, so a short document needs no count. */
  assertFitsWhole (): void {
    if (this.xml.length > this.maxNodes && this.size > this.maxNodes) throw this.#tooLarge()
  }

  assertRoomFor (nodes: number): void {
    if (this.#built + nodes > this.maxNodes) throw this.#tooLarge()
  }

  countBuilt (nodes: number): void {
    this.assertRoomFor(nodes)
    this.#built += nodes
  }

  #tooLarge (): Error {
    const message = `The XPath query needs more nodes of the XML than limits.xpathNodes (${this.maxNodes})`
    return new errors.FST_RENDER_BODY_LIMIT(message)
  }
}

export class DomElement {
  readonly nodeType = ELEMENT
  readonly nodeName: string
  readonly localName: string
  end = 0
  /** Its number in the element index, which leaves out what is inside a small element. */
  readonly #entry: number | undefined
  #children: readonly DomChild[] | undefined
  #attributes: readonly DomAttribute[] | undefined
  #namespaces: Namespaces | undefined
  #text: string | undefined

  constructor (
    readonly document: DomDocument,
    readonly parent: DomParent,
    readonly index: number,
    readonly start: number,
    entry: number | undefined
  ) {
    const { xml, elementIndex } = document
    document.countBuilt(1)
    this.#entry = entry
    this.nodeName = xml.slice(start + 1, entry === undefined ? endOfName(xml, start) : elementIndex.nameEnd(entry))
    this.localName = localName(this.nodeName)
    // Without the element index, only reading the children tells where the element ends.
    if (entry === undefined) this.#children = this.#readChildren()
    else this.end = elementIndex.end(entry)
  }

  get prefix (): string | null { return prefixOf(this.nodeName) }
  get namespaceURI (): string | null { return namespaceOfName(this.namespaces, this.prefix ?? '') }
  get children (): readonly DomChild[] { return (this.#children ??= this.#readChildren()) }
  get attributes (): readonly DomAttribute[] { return (this.#attributes ??= this.#readAttributes()) }
  get outerNamespaces (): Namespaces { return this.parent.nodeType === ELEMENT ? this.parent.namespaces : OUTERMOST }

  get namespaces (): Namespaces {
    return (this.#namespaces ??= namespacesWithin(this.outerNamespaces, this.attributes))
  }

  /** All the text inside it. */
  get text (): string {
    return (this.#text ??= this.children.reduce((text, child) => text + child.text, ''))
  }

  get #nameEnd (): number { return this.start + 1 + this.nodeName.length }

  #readAttributes (): readonly DomAttribute[] {
    const attributes = readAttributes(this.document.xml, this.#nameEnd)
    this.document.countBuilt(attributes.length)
    return attributes.length === 0 ? NONE : attributes.map((attribute) => new DomAttribute(this, attribute))
  }

  #readChildren (): readonly DomChild[] {
    const { document } = this
    const { xml, elementIndex } = document
    let at = endOfStartTag(xml, this.#nameEnd)
    if (xml[at - 2] === '/') {
      this.end = at
      return NONE
    }

    const entries = this.#entry === undefined ? NONE : elementIndex.children(this.#entry, document.maxNodes)
    document.assertRoomFor(entries.length)
    const children: DomChild[] = []
    for (let elements = 0; ; elements++) {
      const tag = nextTag(xml, at)
      const text = readText(xml, at, tag)
      if (text !== '') children.push(new DomText(this, children.length, at, text))
      if (xml[tag + 1] === '/') {
        this.end = xml.indexOf('>', tag) + 1
        // An array that has been pushed to keeps room for 16 more, which would double the memory of a leaf.
        return children.slice()
      }
      const element = new DomElement(document, this, children.length, tag, entries.at(elements))
      children.push(element)
      at = element.end
    }
  }
}

export class DomAttribute {
  readonly nodeType = ATTRIBUTE
  readonly start: number
  readonly nodeName: string
  readonly localName: string
  readonly text: string

  constructor (readonly parent: DomElement, { start, name, value }: RawAttribute) {
    this.start = start
    this.nodeName = name
    this.localName = localName(name)
    this.text = value
  }

  get prefix (): string | null { return prefixOf(this.nodeName) }
  get namespaces (): Namespaces { return this.parent.namespaces }

  get namespaceURI (): string | null {
    if (isDeclaration(this.nodeName)) return XMLNS
    const { prefix } = this
    return prefix === null ? null : namespaceOfName(this.namespaces, prefix)
  }
}

export class DomText {
  readonly nodeType = TEXT
  readonly nodeName = '#text'

  constructor (readonly parent: DomElement, readonly index: number, readonly start: number, readonly text: string) {
    parent.document.countBuilt(1)
  }

  get namespaces (): Namespaces { return this.parent.namespaces }
}

export function isDomNode (value: unknown): value is DomNode {
  return [DomElement, DomAttribute, DomText, DomDocument].some((Kind) => value instanceof Kind)
}

export function documentOf (node: DomNode): DomDocument {
  if (node.nodeType === DOCUMENT) return node
  return node.nodeType === ELEMENT ? node.document : node.parent.document
}

export function childrenOf (node: DomNode): readonly DomChild[] {
  return node.nodeType === ELEMENT || node.nodeType === DOCUMENT ? node.children : NONE
}
