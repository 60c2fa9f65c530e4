// Runs an XPath query on a DOM. fontoxpath has no function that reads a file or a URL.
import type { Bucket, IDomFacade } from 'fontoxpath'
import type { Attr, Element, Node } from 'slimdom'
import { errors } from '../../base/errors.js'
import { fontoxpath } from '../../base/libraries.js'
import { isElement, namespaceIn, type Dom, type Placed } from './dom.js'
import { compileXPath, namespaceVariable } from './xpath-compile.js'

/** A query may take this many steps from node to node, and `STEPS_PER_NODE` more for each node of the document. */
const BASE_STEPS = 2_000_000
const STEPS_PER_NODE = 10
/** A document declares `xsi` only when it has a use for it. */
const XSI = 'http://www.w3.org/2001/XMLSchema-instance'
const FEW_CHILDREN = 16

export type Atom = string | number | boolean

export interface Bindings {
  variables: Record<string, Atom[]>
  namespaces: Record<string, string>
}

export function evaluate (dom: Dom, node: Placed, expression: string, bindings: Bindings, firstOnly: boolean): unknown[] {
  const { evaluateXPath, createTypedValueFactory } = fontoxpath()
  const { tree, prefixes, isKept } = compileXPath(expression, firstOnly)
  const walker = new Walker(BASE_STEPS + STEPS_PER_NODE * dom.size)
  const variables: Record<string, unknown> = {}
  for (const [name, atoms] of Object.entries(bindings.variables)) variables[name] = createTypedValueFactory('item()*')(atoms, walker)
  for (const prefix of prefixes) {
    variables[namespaceVariable(prefix)] = Object.hasOwn(bindings.namespaces, prefix) ? bindings.namespaces[prefix] : namespaceOf(prefix, dom, node)
  }
  return evaluateXPath(tree, node, walker, variables, evaluateXPath.ALL_RESULTS_TYPE, { namespaceResolver: () => null, disableCache: !isKept })
}

/** What the prefix means at `node`, or else anywhere in the document. */
function namespaceOf (prefix: string, dom: Dom, node: Placed): string {
  const inScope = namespaceIn(node.scope, prefix)
  if (inScope) return inScope
  const [namespace = prefix === 'xsi' ? XSI : undefined, other] = dom.prefixes.get(prefix) ?? []
  if (namespace !== undefined && other === undefined) return namespace
  const problem = namespace === undefined ? `does not declare the prefix "${prefix}"` : `gives the prefix "${prefix}" several namespaces`
  throw new Error(`the document ${problem}: name it in the option namespaces, or leave the prefix out`)
}

/** The children of an element by name, and the next element of the same name for each. */
interface NameIndex {
  first: Map<string, Node>
  next: Map<Node, Node>
}

const nameIndexes = new WeakMap<Node, NameIndex>()

function nameIndexOf (parent: Node): NameIndex {
  let index = nameIndexes.get(parent)
  if (index !== undefined) return index
  nameIndexes.set(parent, index = { first: new Map(), next: new Map() })
  for (const child of parent.childNodes.filter(isElement).reverse()) {
    const next = index.first.get(child.localName)
    if (next !== undefined) index.next.set(child, next)
    index.first.set(child.localName, child)
  }
  return index
}

/** The name that fontoxpath is looking for among the children of `parent`, if they are worth an index. */
function soughtName (parent: Node | null, bucket?: Bucket | null): string | undefined {
  return parent !== null && parent.childNodes.length > FEW_CHILDREN && bucket?.startsWith('name-') === true ? bucket.slice(5) : undefined
}

/**
 * How fontoxpath moves through the DOM. It counts the steps, and goes straight to the children of one name,
 * so that `../Currency` from each of many siblings does not pass all the others.
 */
class Walker implements IDomFacade {
  constructor (private steps: number) {}

  getAllAttributes (node: Element): Attr[] { return this.#step(node.attributes, node.attributes.length) }
  getAttribute (node: Element, name: string): string | null { return node.getAttribute(name) }
  getChildNodes (node: Node): Node[] { return this.#step(node.childNodes, node.childNodes.length) }
  getData (node: Attr): string { return node.nodeValue as string }
  getLastChild (node: Node): Node | null { return this.#step(node.lastChild) }
  getPreviousSibling (node: Node): Node | null { return this.#step(node.previousSibling) }
  getParentNode (node: Node): Node | null { return this.#step(node.parentNode ?? (node as Attr).ownerElement ?? null) }

  getFirstChild (node: Node, bucket?: Bucket | null): Node | null {
    const name = soughtName(node, bucket)
    return this.#step(name === undefined ? node.firstChild : nameIndexOf(node).first.get(name) ?? null)
  }

  getNextSibling (node: Node, bucket?: Bucket | null): Node | null {
    const isSought = isElement(node) && soughtName(node.parentNode, bucket) === node.localName
    return this.#step(isSought ? nameIndexOf(node.parentNode as Node).next.get(node) ?? null : node.nextSibling)
  }

  #step<Result> (result: Result, steps = 1): Result {
    if ((this.steps -= steps) < 0) throw new errors.FST_RENDER_BODY_LIMIT('The XML is too large or too deep for an XPath query that visits its nodes this often')
    return result
  }
}
