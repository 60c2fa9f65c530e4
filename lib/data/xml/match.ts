import { inspect } from 'node:util'
import { errors, withinStack } from '../../base/errors.js'
import { DOCUMENT, ELEMENT, type DomAttribute, type DomChild, type DomElement, type DomNode } from './dom.js'
import { namespaceIn, UNDECLARED, XMLNS } from './namespaces.js'
import { escapeAttribute, escapeText } from './syntax.js'

// A word and the colon after it, if any. Taking every word whole keeps the search linear.
const WORD = /[-.\w\u00b7-\uffff]+:?/g

/** A node that `xpathAll` found. It prints as all its text. */
export class XmlMatch {
  readonly #node: DomNode

  constructor (node: DomNode) {
    this.#node = node
  }

  static nodeOf (match: XmlMatch): DomNode {
    return match.#node
  }

  toString (): string { return withinStack(() => this.#node.text) }
  toJSON (): string { return this.toString() }
  [inspect.custom] (): string { return `XmlMatch ${this.#node.nodeName} ${inspect(this.toString())}` }

  /**
   * An element as markup that declares the namespaces it needs. An attribute or a text gives its escaped text.
   * With `isInDefaultNamespace`, an element in no namespace gets `xmlns=""`, so as not to take on the one around it.
   */
  toMarkup (isInDefaultNamespace = false): string {
    const node = this.#node.nodeType === DOCUMENT ? this.#node.root : this.#node
    if (node.nodeType !== ELEMENT) return escapeText(node.text)

    const used = new Set<string>()
    const markup = withinStack(() => write(node, used))
    const declarations = [...used].map((prefix) => declarationFor(node, prefix, isInDefaultNamespace)).join('')
    return `<${node.nodeName}${declarations}${markup.slice(node.nodeName.length + 1)}`
  }
}

/** What a copy of `element` must add for a prefix that was declared outside it. */
function declarationFor (element: DomElement, prefix: string, isInDefaultNamespace: boolean): string {
  const { namespaces, outerNamespaces } = element
  const isOwn = namespaces !== outerNamespaces && namespaces.declared.has(prefix)
  if (isOwn || prefix === 'xml') return ''

  const namespace = escapeAttribute(namespaceIn(namespaces, prefix) ?? '')
  if (prefix === '') return namespace !== '' || isInDefaultNamespace ? ` xmlns="${namespace}"` : ''
  return namespace === '' ? '' : ` xmlns:${prefix}="${namespace}"`
}

/** Writes a node, and adds to `used` each prefix that its names have or its values may refer to. */
function write (node: DomChild, used: Set<string>): string {
  if (node.nodeType !== ELEMENT) {
    notePrefixesIn(node.text, used)
    return escapeText(node.text)
  }

  used.add(declaredPrefix(node))
  const tag = node.nodeName + node.attributes.map((attribute) => writeAttribute(attribute, used)).join('')
  if (node.children.length === 0) return `<${tag}/>`
  return `<${tag}>${node.children.map((child) => write(child, used)).join('')}</${node.nodeName}>`
}

function writeAttribute (attribute: DomAttribute, used: Set<string>): string {
  const { nodeName, localName, text } = attribute
  if (attribute.namespaceURI !== XMLNS) {
    notePrefixesIn(text, used)
    if (attribute.prefix !== null) used.add(declaredPrefix(attribute))
    // A type without a prefix, as in xsi:type="Car", is in the default namespace.
    if (localName === 'type' && !text.includes(':')) used.add('')
  }
  return ` ${nodeName}="${escapeAttribute(text)}"`
}

function notePrefixesIn (value: string, used: Set<string>): void {
  if (!value.includes(':')) return
  for (const [word] of value.matchAll(WORD)) {
    if (word.endsWith(':')) used.add(word.slice(0, -1))
  }
}

function declaredPrefix ({ prefix, namespaceURI }: DomElement | DomAttribute): string {
  if (prefix === null || namespaceURI !== UNDECLARED + prefix) return prefix ?? ''
  const message = `The XML element cannot be copied: nothing declares its prefix "${prefix.slice(0, 100)}"`
  throw new errors.FST_RENDER_INVALID_BODY(message)
}
