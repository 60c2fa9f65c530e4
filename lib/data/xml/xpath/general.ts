// Runs any query, with fontoxpath. That has no function that reads a file or a URL.
import type { Attr, Bucket, IDomFacade } from 'fontoxpath'
import { errors } from '../../../base/errors.js'
import { fontoxpath } from '../../../base/libraries.js'
import {
  ATTRIBUTE, childrenOf, DOCUMENT, documentOf, ELEMENT, type DomChild, type DomDocument, type DomElement, type DomNode
} from '../dom.js'
import type { XPathBindings } from './bindings.js'
import type { Query } from './compile.js'
import { withDate } from './dates.js'
import { nameIndexOf } from './name-index.js'
import { namespaceVariable } from './rewrite-names.js'

/** A query may take this many steps for each node of the document, on top of `limits.xpathSteps`. */
const STEPS_PER_NODE = 10
/** fontoxpath tells which name it is looking for by a hint that begins with this. */
const NAME_BUCKET = 'name-'

export function runGeneral (query: Query, context: DomNode, bindings: XPathBindings, baseSteps: number): unknown[] {
  const document = documentOf(context)
  document.assertFitsWhole()

  const { evaluateXPath, createTypedValueFactory } = fontoxpath()
  const facade = new DomFacade(document, baseSteps)
  const variables: Record<string, unknown> = {}
  for (const [name, atoms] of Object.entries(bindings.variables)) {
    variables[name] = createTypedValueFactory('item()*')(atoms, facade)
  }
  for (const prefix of query.prefixes) variables[namespaceVariable(prefix)] = bindings.namespaces[prefix]

  const options = { namespaceResolver: () => null, disableCache: !query.isKept }
  const results = evaluateXPath(query.module, context, facade, variables, evaluateXPath.ALL_RESULTS_TYPE, options)
  return results.map(withDate)
}

/** How fontoxpath moves through the DOM. It counts the steps. */
class DomFacade implements IDomFacade {
  #steps = 0

  constructor (private readonly document: DomDocument, private readonly baseSteps: number) {}

  getAllAttributes (node: unknown): Attr[] {
    return this.#stepToEach((node as DomElement).attributes) as unknown as Attr[]
  }

  getAttribute (node: unknown, name: string): string | null {
    return (node as DomElement).attributes.find(({ nodeName }) => nodeName === name)?.text ?? null
  }

  getData (node: unknown): string { return (node as DomNode).text }
  getChildNodes (node: DomNode): DomNode[] { return this.#stepToEach(childrenOf(node)) }
  getParentNode (node: DomNode): DomNode | null { return this.#stepTo(node.parent) }
  getLastChild (node: DomNode): DomNode | null { return this.#stepTo(childrenOf(node).at(-1)) }
  getPreviousSibling (node: DomNode): DomNode | null { return this.#stepTo(siblingOf(node, -1)) }

  getFirstChild (node: DomNode, bucket?: Bucket | null): DomNode | null {
    const name = soughtName(bucket)
    const index = name === undefined ? undefined : nameIndexOf(node)
    return this.#stepTo(index === undefined ? childrenOf(node)[0] : index.byName.get(name as string)?.[0])
  }

  getNextSibling (node: DomNode, bucket?: Bucket | null): DomNode | null {
    if (node.nodeType === ELEMENT && node.localName === soughtName(bucket)) {
      const index = nameIndexOf(node.parent)
      if (index !== undefined) return this.#stepTo(index.next[node.index])
    }
    return this.#stepTo(siblingOf(node, 1))
  }

  #stepTo (node: DomNode | null | undefined): DomNode | null {
    this.#count(1)
    return node ?? null
  }

  #stepToEach (nodes: readonly DomNode[]): DomNode[] {
    this.#count(nodes.length)
    return nodes as DomNode[]
  }

  #count (steps: number): void {
    this.#steps += steps
    // Most queries stay within the base, and never have the document's nodes counted.
    if (this.#steps <= this.baseSteps || this.#steps <= this.baseSteps + STEPS_PER_NODE * this.document.size) return
    const problem = 'The XML is too large or too deep for an XPath query that visits its nodes this often'
    throw new errors.FST_RENDER_BODY_LIMIT(`${problem} (limits.xpathSteps is ${this.baseSteps})`)
  }
}

function siblingOf (node: DomNode, distance: number): DomChild | undefined {
  if (node.nodeType === DOCUMENT || node.nodeType === ATTRIBUTE) return undefined
  return node.parent.children[node.index + distance]
}

function soughtName (bucket?: Bucket | null): string | undefined {
  return bucket?.startsWith(NAME_BUCKET) === true ? bucket.slice(NAME_BUCKET.length) : undefined
}
