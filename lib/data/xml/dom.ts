// The DOM that XPath runs on. It is built from the same checked text and the same parser as `request.xml`,
// so both accept the same documents and hold the same values. slimdom's own parser would differ in both.
import type { Attr, Document, Element, Node, Text } from 'slimdom'
import { slimdom } from '../../base/libraries.js'
import { localName } from './syntax.js'
import { attributesOf, contentOf, decodeReferences, nameOf, readItems, type Item } from './tree.js'

export const XMLNS = 'http://www.w3.org/2000/xmlns/'
/** `request.xml` accepts a prefix that nothing declares. Its namespace is this and the prefix. */
export const UNDECLARED = 'undeclared prefix '

/** The prefixes that one element declares, and those around it. The default namespace has the prefix `''`. */
export interface Scope {
  declared: ReadonlyMap<string, string>
  outer?: Scope
}

/** A node with its place in document order, and the prefixes that apply to it. */
export type Placed<Kind extends Node = Node> = Kind & { position: number, scope: Scope }

const OUTERMOST: Scope = { declared: new Map([['xml', 'http://www.w3.org/XML/1998/namespace']]) }

export function namespaceIn (scope: Scope | undefined, prefix: string): string | undefined {
  while (scope !== undefined && !scope.declared.has(prefix)) scope = scope.outer
  return scope?.declared.get(prefix)
}

export function isElement (node: Node): node is Placed<Element> {
  return node.nodeType === 1
}

export function textOf (node: Node): string {
  return node.nodeValue ?? node.childNodes.map(textOf).join('')
}

export class Dom {
  readonly document: Placed<Document>
  /** Every namespace that each prefix stands for somewhere. */
  readonly prefixes = new Map<string, Set<string>>()
  /** The number of nodes. */
  size = 0

  constructor (source: string) {
    this.document = this.#place(new (slimdom().Document)(), OUTERMOST)
    const [item] = readItems(source)
    this.document.scope = this.document.appendChild(this.#element(item, nameOf(item), OUTERMOST)).scope
  }

  #element (item: Item, name: string, outer: Scope): Placed<Element> {
    const { unsafeCreateElement, unsafeCreateAttribute, unsafeAppendAttribute } = slimdom()
    const attributes = Object.entries(attributesOf(item) ?? {}).map(([key, value]) => [key.slice(1), decodeReferences(value)])
    const scope = this.#scope(attributes, outer)
    const prefix = prefixOf(name)
    const element = this.#place(unsafeCreateElement(this.document, localName(name), this.#namespace(scope, prefix ?? ''), prefix), scope)

    for (const [name, value] of attributes) {
      const prefix = prefixOf(name)
      const namespace = isDeclaration(name) ? XMLNS : prefix === null ? null : this.#namespace(scope, prefix)
      unsafeAppendAttribute(this.#place<Attr>(unsafeCreateAttribute(namespace, prefix, localName(name), value, element), scope), element)
    }
    this.#fill(element, contentOf(item))
    return element
  }

  // XPath sees neighbouring text and CDATA as one node.
  #fill (element: Placed<Element>, content: Item[]): void {
    let text = ''
    const endText = (): void => {
      if (text !== '') element.appendChild(this.#place<Text>(this.document.createTextNode(text), element.scope))
      text = ''
    }
    for (const item of content) {
      const name = nameOf(item)
      if (name === '#text') {
        text += decodeReferences(item[name] as string)
      } else if (name === '#cdata') {
        text += (item[name] as Item[])[0]['#text'] as string
      } else {
        endText()
        element.appendChild(this.#element(item, name, element.scope))
      }
    }
    endText()
  }

  #scope (attributes: string[][], outer: Scope): Scope {
    const declarations = attributes.filter(([name]) => isDeclaration(name))
    if (declarations.length === 0) return outer
    const declared = new Map(declarations.map(([name, namespace]) => [name.slice('xmlns:'.length), namespace]))
    for (const [prefix, namespace] of declared) this.#note(prefix, namespace)
    return { declared, outer }
  }

  #namespace (scope: Scope, prefix: string): string | null {
    return namespaceIn(scope, prefix) || (prefix === '' ? null : this.#note(prefix, UNDECLARED + prefix))
  }

  #note (prefix: string, namespace: string): string {
    this.prefixes.set(prefix, (this.prefixes.get(prefix) ?? new Set<string>()).add(namespace))
    return namespace
  }

  #place<Kind extends Node> (node: Kind, scope: Scope): Placed<Kind> {
    const placed = node as Placed<Kind>
    placed.position = this.size++
    placed.scope = scope
    return placed
  }
}

function prefixOf (name: string): string | null {
  return name.slice(0, -localName(name).length - 1) || null
}

function isDeclaration (name: string): boolean {
  return name === 'xmlns' || name.startsWith('xmlns:')
}
