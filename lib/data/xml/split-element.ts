// Takes a large element apart: its children, grouped by name, and what is left of it without them.
import type { ElementIndex } from './element-index.js'
import { localName, matchAt, skipBlanks } from './syntax.js'

const ONLY_NAMESPACES = /(?:\s+xmlns(?::[^\s=]+)?="[^"]*"){0,64}\s*>/y

export interface IndexedXml {
  xml: string
  elementIndex: ElementIndex
}

/** The children of one element that share a key in the tree. */
export interface Group {
  key: string
  members: number[]
  /** The characters of all members together. */
  size: number
}

/** In the order in which each key first occurs. */
export function groupByKey ({ xml, elementIndex }: IndexedXml, elements: number[]): Group[] {
  const groups = new Map<string, Group>()
  for (const element of elements) {
    const key = localName(xml.slice(elementIndex.start(element) + 1, elementIndex.nameEnd(element)))
    let group = groups.get(key)
    if (group === undefined) {
      group = { key, members: [], size: 0 }
      groups.set(key, group)
    }
    group.members.push(element)
    group.size += elementIndex.size(element)
  }
  return [...groups.values()]
}

/** The element's markup without its children, or `''` if it has no attribute and no text to add to the tree. */
export function withoutChildren ({ xml, elementIndex }: IndexedXml, element: number, children: number[]): string {
  const content = elementIndex.content(element)
  const endTag = xml.lastIndexOf('<', elementIndex.end(element) - 1)
  // Gap `i` lies before child `i`, and the last one before the end tag.
  const gapStart = (i: number): number => i === 0 ? content : elementIndex.end(children[i - 1])
  const gapEnd = (i: number): number => i === children.length ? endTag : elementIndex.start(children[i])

  let hasText = false
  for (let i = 0; !hasText && i <= children.length; i++) hasText = !isBlank(xml, gapStart(i), gapEnd(i))
  if (!hasText && matchAt(ONLY_NAMESPACES, xml, elementIndex.nameEnd(element)) !== null) return ''

  let markup = xml.slice(elementIndex.start(element), content)
  // The comments keep a CR before a child and an LF after it from becoming one line break.
  if (hasText) {
    for (let i = 0; i <= children.length; i++) markup += `${xml.slice(gapStart(i), gapEnd(i))}<!---->`
  }
  return markup + xml.slice(endTag, elementIndex.end(element))
}

/** `end` is the index of a tag. */
function isBlank (xml: string, start: number, end: number): boolean {
  return start === end || skipBlanks(xml, start) === end
}
