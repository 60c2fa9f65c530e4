import type { XmlElement } from '../../../types/core.js'
import { errors } from '../../base/errors.js'
import { expandEntities } from './doctype.js'
import { DomDocument } from './dom.js'
import { buildTree } from './lazy-tree.js'
import { readItems, toNode } from './tree.js'
import { checkXml, type CheckedXml } from './well-formed.js'

/** A deeper document is built at once, so that it overflows the stack at its first read or never. */
const MAX_LAZY_DEPTH = 256

/** The text that each tree was made from. The first XPath query on the tree replaces it with a DOM. */
const documents = new WeakMap<XmlElement, CheckedXml | DomDocument>()

export function parseXml (xml: string, maxDepth: number, maxLength: number): XmlElement {
  let checked = checkXml(xml, maxDepth)
  if (checked.entities.size > 0) checked = withEntitiesExpanded(checked, maxDepth, maxLength)
  const { root, elementIndex } = checked
  const isLazy = elementIndex.depth <= MAX_LAZY_DEPTH
  const tree = isLazy ? buildTree(root, elementIndex) : toNode(readItems(root)) as XmlElement
  documents.set(tree, checked)
  return tree
}

/** The document for XPath, if `value` is a whole tree from `parseXml`. */
export function domOf (value: unknown, maxNodes: number): DomDocument | undefined {
  const document = documents.get(value as XmlElement)
  if (document === undefined || document instanceof DomDocument) return document
  const dom = new DomDocument(document.root, document.elementIndex, maxNodes)
  documents.set(value as XmlElement, dom)
  return dom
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
