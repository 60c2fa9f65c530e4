// Builds the tree of a document part by part. The bulk of a large element stays behind getters until it is read.
import type { XmlElement, XmlNode } from '../../../types/core.js'
import { SMALL, type Outline } from './outline.js'
import { localName, matchAt } from './syntax.js'
import { attributesOf, contentOf, emptyElement, readItems, toNode, type Item } from './tree.js'

/** About how many characters of small elements are built together. Each run of the parser has a fixed cost. */
const BATCH = 1024
/** A member of a list is split only above this size, since a template that reads a list mostly reads all of it. */
const LARGE_MEMBER = 4096
/** An element with more children than this is not looked into until it is read. */
const FEW_CHILDREN = 32
const NOT_BLANK = /[^ \t\r\n]/g
const ONLY_NAMESPACES = /(?:\s+xmlns(?::[^\s=]+)?="[^"]*"){0,64}\s*>/y

type Value = XmlNode | XmlNode[]

/** The children of one element that share a key. */
interface Group {
  key: string
  members: number[]
  size: number
}

/** Gives a part of the tree once the parser has run. */
type Later<Part> = () => Part

export function buildTree (xml: string, outline: Outline): XmlElement {
  const tree = emptyElement()
  const key = keyOf(xml, outline, 0)
  tree[key] = new Pass(xml, outline).build([{ key, members: [0], size: xml.length }])[0]
  return tree
}

/** One run of the parser. It collects the pieces of XML that are needed now, and then takes the parser's items in the same order. */
class Pass {
  #text = ''
  /** The stretch of `xml` that follows `#text`. */
  #start = 0
  #end = 0
  #items: Item[] = []
  #taken = 0
  #spent = 0

  constructor (private readonly xml: string, private readonly outline: Outline) {}

  build (groups: Group[]): Value[] {
    const values = groups.map((group) => this.#group(group))
    this.#append('')
    if (this.#text !== '') this.#items = readItems(this.#text)
    const built = values.map((value) => value())
    // V8 puts `#take` in its old generation, from where it would keep the parser's output alive until the next full collection.
    this.#items = []
    return built
  }

  #group ({ members }: Group): Later<Value> {
    if (members.length === 1) return this.#element(members[0], SMALL)
    const nodes = members.map((member) => this.#element(member, LARGE_MEMBER))
    return () => nodes.map((node) => node())
  }

  #element (element: number, wholeUpTo: number): Later<XmlNode> {
    const { outline } = this
    const children = outline.size(element) > wholeUpTo ? outline.children(element) : undefined
    if (children !== undefined && children.length > 0) return this.#split(element, children)
    this.#add(outline.start(element), outline.end(element))
    return this.#take
  }

  /** Neighbours are copied as one piece. */
  #add (start: number, end: number): void {
    if (start !== this.#end) {
      this.#text += this.xml.slice(this.#start, this.#end)
      this.#start = start
    }
    this.#end = end
  }

  #append (text: string): void {
    this.#add(0, 0)
    this.#text += text
  }

  readonly #take = (hasChildren = false): XmlNode => {
    const item = this.#items[this.#taken++]
    return toNode(contentOf(item), attributesOf(item), hasChildren)
  }

  #split (element: number, children: number[]): Later<XmlNode> {
    const { xml, outline } = this
    const shell = shellOf(xml, outline, element, children)
    this.#append(shell)
    const groups = groupsOf(xml, outline, children)
    const values = groups.map((group) => this.#isCheap(group) ? this.#group(group) : undefined)

    return () => {
      const node = shell === '' ? emptyElement() : this.#take(true) as XmlElement
      // The text is the last key.
      const text = node['#text']
      if (text !== undefined) delete node['#text']
      let batch: Batch | undefined
      groups.forEach((group, i) => {
        const value = values[i]
        if (value !== undefined) {
          node[group.key] = value()
        } else {
          if (batch === undefined || batch.size + group.size > BATCH) batch = new Batch(xml, outline)
          batch.defer(node, group)
        }
      })
      if (text !== undefined) node['#text'] = text
      return node
    }
  }

  /** Small elements and the wrappers around the bulk are built at once, until a batch is full. */
  #isCheap ({ members, size }: Group): boolean {
    if (this.#spent > BATCH) return false
    const children = size > SMALL && members.length === 1 ? this.outline.children(members[0], FEW_CHILDREN + 1).length : 0
    if (size > SMALL && (children === 0 || children > FEW_CHILDREN)) return false
    this.#spent += Math.min(size, SMALL)
    return true
  }
}

/** Keys that are built together, when the first of them is read. */
class Batch {
  size = 0
  readonly #groups: Group[] = []
  #values: Value[] | undefined

  constructor (private readonly xml: string, private readonly outline: Outline) {}

  /** The key acts like a plain one, and becomes one at its first use. On a sealed or frozen element it has to stay a getter. */
  defer (element: XmlElement, group: Group): void {
    const index = this.#groups.push(group) - 1
    const { key } = group
    const values = (): Value[] => (this.#values ??= new Pass(this.xml, this.outline).build(this.#groups))
    this.size += group.size
    Object.defineProperty(element, key, {
      enumerable: true,
      configurable: true,
      get () {
        const value = values()[index]
        settle(element, key, value)
        return value
      },
      set (this: XmlElement, value: Value) {
        if (settle(this, key, value)) return
        if (Object.isFrozen(this)) throw new TypeError(`Cannot assign to read only property '${key}' of a frozen element`)
        values()[index] = value
      }
    })
  }
}

function settle (element: XmlElement, key: string, value: Value): boolean {
  return Reflect.defineProperty(element, key, { value, writable: true, enumerable: true, configurable: true })
}

function keyOf (xml: string, outline: Outline, element: number): string {
  return localName(xml.slice(outline.start(element) + 1, outline.nameEnd(element)))
}

function groupsOf (xml: string, outline: Outline, children: number[]): Group[] {
  const groups = new Map<string, Group>()
  for (const child of children) {
    const key = keyOf(xml, outline, child)
    let group = groups.get(key)
    if (group === undefined) groups.set(key, group = { key, members: [], size: 0 })
    group.members.push(child)
    group.size += outline.size(child)
  }
  return [...groups.values()]
}

/** The element without its children, or `''` if that would add nothing to the tree. */
function shellOf (xml: string, outline: Outline, element: number, children: number[]): string {
  const content = outline.content(element)
  const endTag = xml.lastIndexOf('<', outline.end(element) - 1)
  const gapStart = (i: number): number => i === 0 ? content : outline.end(children[i - 1])
  const gapEnd = (i: number): number => i === children.length ? endTag : outline.start(children[i])

  let isBlank = true
  for (let i = 0; isBlank && i <= children.length; i++) {
    isBlank = gapStart(i) === gapEnd(i) || matchAt(NOT_BLANK, xml, gapStart(i))?.index === gapEnd(i)
  }
  if (isBlank && matchAt(ONLY_NAMESPACES, xml, outline.nameEnd(element)) !== null) return ''

  let shell = xml.slice(outline.start(element), content)
  // The comments keep a CR before a child and an LF after it from becoming one line break.
  if (!isBlank) for (let i = 0; i <= children.length; i++) shell += `${xml.slice(gapStart(i), gapEnd(i))}<!---->`
  return shell + xml.slice(endTag, outline.end(element))
}
