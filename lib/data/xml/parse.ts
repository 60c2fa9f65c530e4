import type { XmlElement } from '../../../types/core.js'
import { errors } from '../../base/errors.js'
import { expandEntities } from './doctype.js'
import { buildTree } from './lazy-tree.js'
import { readItems, toNode } from './tree.js'
import { checkXml, type CheckedXml } from './well-formed.js'

/** A deeper document is built at once, so that it overflows the stack at its first read or never. */
const MAX_LAZY_DEPTH = 256

export function parseXml (xml: string, maxDepth: number, maxLength: number): XmlElement {
  let checked = checkXml(xml, maxDepth)
  if (checked.entities.size > 0) checked = withEntitiesExpanded(checked, maxDepth, maxLength)
  const { root, outline } = checked
  const tree = outline.depth > MAX_LAZY_DEPTH ? toNode(readItems(root), undefined) as XmlElement : buildTree(root, outline)
  return Sourced.add(tree, root)
}

/** The root element's checked XML, if `value` is a whole tree from `parseXml`. */
export function sourceOf (value: unknown): string | undefined {
  return Sourced.read(value)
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
      throw new errors.FST_RENDER_INVALID_BODY(`The XML entity "${name}" is not balanced: it must close all that it opens, and nothing else`, { cause })
    }
  }
  return checked
}

// A constructor that returns its argument lets a subclass put a private field on that object.
// No copy, comparison or log sees the field, and it costs the collector less than a WeakMap.
const Given = function (target: object) { return target } as unknown as new (target: object) => object

class Sourced extends Given {
  #source = ''

  static add (tree: XmlElement, source: string): XmlElement {
    new Sourced(tree).#source = source
    return tree
  }

  static read (value: unknown): string | undefined {
    return typeof value === 'object' && value !== null && #source in value ? value.#source : undefined
  }
}
