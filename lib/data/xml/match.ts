import { inspect } from 'node:util'
import type { Element, Node } from 'slimdom'
import { errors, withinStack } from '../../base/errors.js'
import { isElement, namespaceIn, textOf, UNDECLARED, XMLNS, type Dom, type Placed } from './dom.js'
import { escapeAttribute, escapeText } from './syntax.js'

// A word and the colon after it, if any. Taking every word whole keeps the search linear.
const WORD = /[-.\w\u00b7-\uffff]+:?/g

/** A node that `xpathAll` found. It prints as all its text. */
export class XmlMatch {
  readonly #dom: Dom
  readonly #node: Placed

  constructor (dom: Dom, node: Placed) {
    this.#dom = dom
    this.#node = node
  }

  /** Where a query that starts from `match` runs. */
  static contextOf (match: XmlMatch): [Dom, Placed] {
    return [match.#dom, match.#node]
  }

  toString (): string { return withinStack(() => textOf(this.#node)) }
  toJSON (): string { return this.toString() }
  [inspect.custom] (): string { return `XmlMatch ${this.#node.nodeName} ${inspect(this.toString())}` }

  /**
   * An element as markup that declares the namespaces it needs. An attribute or a text gives its escaped text.
   * With `isInDefaultNamespace`, an element in no namespace gets `xmlns=""`, so that it does not take on the one around it.
   */
  toMarkup (isInDefaultNamespace = false): string {
    const node = this.#node === this.#dom.document ? this.#dom.document.documentElement as Node : this.#node
    if (!isElement(node)) return escapeText(textOf(node))

    const used = new Set<string>()
    const markup = withinStack(() => write(node, used))
    let declarations = ''
    for (const prefix of used) {
      const namespace = namespaceIn(node.scope, prefix) ?? ''
      const isOwn = node.scope !== (node.parentElement as Placed<Element> | null)?.scope && node.scope.declared.has(prefix)
      if (isOwn || prefix === 'xml' || (namespace === '' && !(prefix === '' && isInDefaultNamespace))) continue
      declarations += ` xmlns${prefix && ':'}${prefix}="${escapeAttribute(namespace)}"`
    }
    return `<${node.nodeName}${declarations}${markup.slice(node.nodeName.length + 1)}`
  }
}

/** Writes a node, and adds to `used` each prefix that its names have or its values may refer to. */
function write (node: Node, used: Set<string>): string {
  if (!isElement(node)) return escapeText(noteValue(textOf(node), used))

  used.add(declaredPrefix(node))
  let markup = `<${node.nodeName}`
  for (const attribute of node.attributes) {
    if (attribute.namespaceURI !== XMLNS) {
      noteValue(attribute.value, used)
      if (attribute.prefix !== null) used.add(declaredPrefix(attribute))
      // A type without a prefix, as in xsi:type="Car", is in the default namespace.
      if (attribute.localName === 'type' && !attribute.value.includes(':')) used.add('')
    }
    markup += ` ${attribute.name}="${escapeAttribute(attribute.value)}"`
  }
  if (node.firstChild === null) return `${markup}/>`
  return `${markup}>${node.childNodes.map((child) => write(child, used)).join('')}</${node.nodeName}>`
}

function noteValue (value: string, used: Set<string>): string {
  if (value.includes(':')) for (const [word] of value.matchAll(WORD)) if (word.endsWith(':')) used.add(word.slice(0, -1))
  return value
}

function declaredPrefix ({ prefix, namespaceURI }: Pick<Element, 'prefix' | 'namespaceURI'>): string {
  if (namespaceURI !== `${UNDECLARED}${prefix}`) return prefix ?? ''
  throw new errors.FST_RENDER_INVALID_BODY(`The XML element cannot be copied: nothing declares its prefix "${prefix?.slice(0, 100)}"`)
}
