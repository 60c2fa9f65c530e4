import type { XmlElement } from '../../../types/core.js'
import { errors } from '../../base/errors.js'
import { expandEntities } from './doctype.js'
import { DomDocument } from './dom.js'
import { buildTree } from './lazy-tree.js'
import { readItems, toNode } from './tree.js'
import { checkXml, type CheckedXml } from './well-formed.js'

/** A deeper document is built at once, so that it overflows the stack at its first read or never. */
const MAX_LAZY_DEPTH = 256

export function parseXml (xml: string, maxDepth: number, maxLength: number): XmlElement {
  let checked = checkXml(xml, maxDepth)
  if (checked.entities.size > 0) checked = withEntitiesExpanded(checked, maxDepth, maxLength)
  const { root, elementIndex } = checked
  const isLazy = elementIndex.depth <= MAX_LAZY_DEPTH
  const tree = isLazy ? buildTree(root, elementIndex) : toNode(readItems(root)) as XmlElement
  return ParsedTree.mark(tree, checked)
}

/** The document for XPath, if `value` is a whole tree from `parseXml`. */
export function domOf (value: unknown, maxNodes: number): DomDocument | undefined {
  return ParsedTree.domOf(value, maxNodes)
}

function withEntitiesExpanded ({ root, entities }: CheckedXml, maxDepth: number, maxLength: number): CheckedXml {
  const { text, expanded } = expandEntities(root, entities, maxLength, maxDepth)
  const checked = checkXml(text, maxDepth, ' (counted from the root element, with its entities expanded)')
  // Each entity must also be well-formed on its own (section 4.3.2), or `</b><b>` would split an element in two.
  for (const [key, value] of expanded) {
    try {
      checkXml(key[0] === '@' ? `<e a="${value}"/>` : `<e>${value}</e>`, Infinity)
    } catch (cause) {
      const name = key.replace('@', '').slice(0, 100)
      const message = `The XML entity "${name}" is not balanced: it must close all that it opens, and nothing else`
      throw new errors.FST_RENDER_INVALID_BODY(message, { cause })
    }
  }
  return checked
}

// A constructor that returns its argument lets a subclass put private fields on that object.
// No copy, comparison or log sees such a field, and it costs the collector less than a WeakMap.
const ExistingObject = function (target: object) { return target } as unknown as new (target: object) => object

/** A tree that remembers the text that it was made from. */
class ParsedTree extends ExistingObject {
  #document!: CheckedXml | DomDocument

  static mark (tree: XmlElement, checked: CheckedXml): XmlElement {
    new ParsedTree(tree).#document = checked
    return tree
  }

  static domOf (value: unknown, maxNodes: number): DomDocument | undefined {
    if (typeof value !== 'object' || value === null || !(#document in value)) return undefined
    const document = value.#document
    if (document instanceof DomDocument) return document
    return (value.#document = new DomDocument(document.root, document.elementIndex, maxNodes))
  }
}
