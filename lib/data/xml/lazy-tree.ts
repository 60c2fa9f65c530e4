// Builds the tree of a document part by part, so that a template pays only for what it reads.
//
// A small element goes to the parser whole. A large one is split: the parser gets it without its children, and those
// are grouped by key. A cheap group is built in the same run of the parser. Any other waits behind a getter.
import type { XmlElement, XmlNode } from '../../../types/core.js'
import { deferKey, type Value } from './deferred-key.js'
import { SMALL, type ElementIndex } from './element-index.js'
import { groupByKey, withoutChildren, type Group, type IndexedXml } from './split-element.js'
import { attributesOf, contentOf, emptyElement, readItems, toNode, type ParserItem } from './tree.js'

/** About how many characters of small elements are built together. Each run of the parser has a fixed cost. */
const BATCH_SIZE = 1024
/** A member of a list is split only above this size, since a template that reads a list mostly reads all of it. */
const LARGE_MEMBER = 4096
/** An element with more children than this is not looked into until it is read. */
const FEW_CHILDREN = 32
const ROOT = 0

/** Gives a part of the tree once the parser has run. */
type Planned<Part> = () => Part

export function buildTree (xml: string, elementIndex: ElementIndex): XmlElement {
  const document = { xml, elementIndex }
  const tree = emptyElement()
  const [root] = groupByKey(document, [ROOT])
  if (countChildren(elementIndex, ROOT) > FEW_CHILDREN) new DeferredBatch(document).add(tree, root)
  else tree[root.key] = new ParserRun(document).build([root])[0]
  return tree
}

/** It counts no further than `FEW_CHILDREN + 1`. */
function countChildren (elementIndex: ElementIndex, element: number): number {
  return elementIndex.children(element, FEW_CHILDREN + 1).length
}

/**
 * Builds some groups with one run of the parser. Planning collects the pieces of XML that are needed now.
 * The planned parts then take the parser's items, in the same order.
 */
class ParserRun {
  readonly #input: Excerpts
  #items: ParserItem[] = []
  #itemsTaken = 0
  #cheapCharacters = 0

  constructor (private readonly document: IndexedXml) {
    this.#input = new Excerpts(document.xml)
  }

  build (groups: Group[]): Value[] {
    const planned = groups.map((group) => this.#planGroup(group))
    const input = this.#input.join()
    if (input !== '') this.#items = readItems(input)
    const values = planned.map((value) => value())
    // V8 allocates the closure `#takeNode` in its old generation. Through `this`, that would keep
    // the items alive until a full garbage collection.
    this.#items = []
    return values
  }

  readonly #takeNode = (hasChildren = false): XmlNode => {
    const item = this.#items[this.#itemsTaken++]
    return toNode(contentOf(item), attributesOf(item), hasChildren)
  }

  #planGroup ({ members }: Group): Planned<Value> {
    if (members.length === 1) return this.#planElement(members[0], SMALL)
    const nodes = members.map((member) => this.#planElement(member, LARGE_MEMBER))
    return () => nodes.map((node) => node())
  }

  #planElement (element: number, wholeUpTo: number): Planned<XmlNode> {
    const { elementIndex } = this.document
    const children = elementIndex.size(element) > wholeUpTo ? elementIndex.children(element) : undefined
    if (children !== undefined && children.length > 0) return this.#planSplit(element, children)
    this.#input.addRange(elementIndex.start(element), elementIndex.end(element))
    return this.#takeNode
  }

  #planSplit (element: number, children: number[]): Planned<XmlNode> {
    const ownMarkup = withoutChildren(this.document, element, children)
    this.#input.addText(ownMarkup)
    const groups = groupByKey(this.document, children)
    const planned = groups.map((group) => this.#admitIfCheap(group) ? this.#planGroup(group) : undefined)

    return () => {
      const node = ownMarkup === '' ? emptyElement() : this.#takeNode(true) as XmlElement
      // The text is the last key, as in an element that is built whole.
      const text = node['#text']
      if (text !== undefined) delete node['#text']
      this.#addGroups(node, groups, planned)
      if (text !== undefined) node['#text'] = text
      return node
    }
  }

  /** A group that was not planned is deferred, together with its neighbours. */
  #addGroups (node: XmlElement, groups: Group[], planned: Array<Planned<Value> | undefined>): void {
    let batch: DeferredBatch | undefined
    groups.forEach((group, i) => {
      const value = planned[i]
      if (value !== undefined) {
        node[group.key] = value()
        return
      }
      if (batch?.hasRoomFor(group) !== true) batch = new DeferredBatch(this.document)
      batch.add(node, group)
    })
  }

  /** Small groups and the wrappers around the bulk, such as a SOAP Body, are cheap until this run is full. */
  #admitIfCheap (group: Group): boolean {
    const isCheap = this.#cheapCharacters <= BATCH_SIZE && (group.size <= SMALL || this.#isWrapper(group))
    if (isCheap) this.#cheapCharacters += Math.min(group.size, SMALL)
    return isCheap
  }

  #isWrapper ({ members }: Group): boolean {
    const children = members.length === 1 ? countChildren(this.document.elementIndex, members[0]) : 0
    return children > 0 && children <= FEW_CHILDREN
  }
}

/** Groups that are built together, when the first of their keys is read. */
class DeferredBatch {
  readonly #groups: Group[] = []
  #size = 0
  #values: Value[] | undefined

  constructor (private readonly document: IndexedXml) {}

  hasRoomFor (group: Group): boolean {
    return this.#size + group.size <= BATCH_SIZE
  }

  add (element: XmlElement, group: Group): void {
    const values = (): Value[] => (this.#values ??= new ParserRun(this.document).build(this.#groups))
    deferKey(element, group.key, values, this.#groups.length)
    this.#groups.push(group)
    this.#size += group.size
  }
}

/** Joins pieces of a text. Neighbouring ranges are copied as one piece. */
class Excerpts {
  #joined = ''
  #rangeStart = 0
  #rangeEnd = 0

  constructor (private readonly whole: string) {}

  addRange (start: number, end: number): void {
    if (start !== this.#rangeEnd) {
      this.#copyRange()
      this.#rangeStart = start
    }
    this.#rangeEnd = end
  }

  addText (text: string): void {
    this.#copyRange()
    this.#joined += text
  }

  join (): string {
    this.#copyRange()
    return this.#joined
  }

  #copyRange (): void {
    this.#joined += this.whole.slice(this.#rangeStart, this.#rangeEnd)
    this.#rangeStart = this.#rangeEnd
  }
}
