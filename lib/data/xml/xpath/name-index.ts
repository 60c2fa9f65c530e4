// Finds the children of one name without passing the others. A query that is run for each of many siblings,
// such as `../Currency`, would otherwise take quadratic time.
import { childrenOf, ELEMENT, type DomElement, type DomNode } from '../dom.js'

const FEW_CHILDREN = 16

export interface NameIndex {
  byName: Map<string, DomElement[]>
  /** By the index of a child, the next element of the same name. */
  next: Array<DomElement | undefined>
}

const indexes = new WeakMap<DomNode, NameIndex>()

/** `undefined` if the children are too few to be worth it. */
export function nameIndexOf (parent: DomNode): NameIndex | undefined {
  const children = childrenOf(parent)
  if (children.length <= FEW_CHILDREN) return undefined
  const known = indexes.get(parent)
  if (known !== undefined) return known

  const index: NameIndex = { byName: new Map(), next: new Array<DomElement | undefined>(children.length) }
  for (const child of children) {
    if (child.nodeType !== ELEMENT) continue
    const namesakes = index.byName.get(child.localName)
    if (namesakes === undefined) {
      index.byName.set(child.localName, [child])
    } else {
      index.next[namesakes[namesakes.length - 1].index] = child
      namesakes.push(child)
    }
  }
  indexes.set(parent, index)
  return index
}
