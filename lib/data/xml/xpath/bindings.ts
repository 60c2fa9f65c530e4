// What the variables and the prefixes of a query stand for.
import { documentOf, ELEMENT, type DomDocument, type DomElement, type DomNode } from '../dom.js'
import { namespaceIn, UNDECLARED } from '../namespaces.js'
import { WordSearch } from '../scan.js'

/** A document declares `xsi` only when it has a use for it. */
const XSI = 'http://www.w3.org/2001/XMLSchema-instance'

export type Atom = string | number | boolean

export interface XPathBindings {
  variables: Record<string, Atom[]>
  namespaces: Record<string, string>
}

/** Saves searching the document again for each query of a loop. */
const searched = new WeakMap<DomDocument, Map<string, string[]>>()

/** Adds a namespace for each of `prefixes` that the template has given none. */
export function withPrefixes (bindings: XPathBindings, prefixes: string[], context: DomNode): XPathBindings {
  if (prefixes.length === 0) return bindings
  const { variables, namespaces: given } = bindings
  const resolve = (prefix: string): string => Object.hasOwn(given, prefix) ? given[prefix] : resolveAt(context, prefix)
  return { variables, namespaces: Object.fromEntries(prefixes.map((prefix) => [prefix, resolve(prefix)])) }
}

/** What the prefix means at `node`, or else anywhere in the document. */
function resolveAt (node: DomNode, prefix: string): string {
  const inScope = namespaceIn(node.namespaces, prefix)
  if (inScope) return inScope

  const meanings = meaningsOf(prefix, documentOf(node))
  if (meanings.length === 1) return meanings[0]
  if (meanings.length === 0 && prefix === 'xsi') return XSI
  const problem = meanings.length === 0
    ? `does not declare the prefix "${prefix}"`
    : `gives the prefix "${prefix}" several namespaces`
  throw new Error(`the document ${problem}: name it in the option namespaces, or leave the prefix out`)
}

function meaningsOf (prefix: string, document: DomDocument): string[] {
  const known = searched.get(document) ?? new Map<string, string[]>()
  const meanings = known.get(prefix) ?? searchMeanings(prefix, document)
  searched.set(document, known.set(prefix, meanings))
  return meanings
}

/** Each declaration of the prefix gives it a meaning, and so does a use that no declaration covers. */
function searchMeanings (prefix: string, { xml, root }: DomDocument): string[] {
  const declarations = new WordSearch(`xmlns:${prefix}`, xml, xml.length)
  const uses = new WordSearch(`${prefix}:`, xml, xml.length)
  const undeclared = UNDECLARED + prefix
  const meanings = new Set<string>()

  function visit (element: DomElement): void {
    const declared = namespaceIn(element.namespaces, prefix)
    if (declared !== undefined) meanings.add(declared)
    const names = [element, ...element.attributes]
    if (names.some(({ namespaceURI }) => namespaceURI === undeclared)) meanings.add(undeclared)

    for (const child of element.children) {
      if (child.nodeType !== ELEMENT) continue
      if (declarations.isIn(child) || (!declared && uses.isIn(child))) visit(child)
    }
  }

  visit(root)
  return [...meanings]
}
