import type { Config } from '../../base/config.js'
import { asCollection } from '../../data/json.js'
import { XmlMatch } from '../../data/xml/match.js'
import { Misuse, withinStack } from '../../base/errors.js'
import { escapeAttribute, escapeText, isName, referenceTo, tooDeep } from '../../data/xml/syntax.js'
import { toText } from '../../template/escape/value-text.js'

const BLANK = /^[ \t\n]+$/

/** Where a value is written. */
interface Enclosure {
  depth: number
  isInDefaultNamespace: boolean
}

/** The reverse of `parseXml`. */
export function toXml (tree: unknown, limits: Config['limits']): string {
  let length = 0

  // Every copied match repeats its namespaces, so a small body could make a huge text.
  function counted (markup: string): string {
    length += markup.length
    if (length <= limits.outputBytes) return markup
    throw new RangeError(`toXml would give more than limits.outputBytes (${limits.outputBytes})`)
  }

  function content (given: unknown, around: Enclosure): string {
    const value = asCollection(given)
    if (value instanceof XmlMatch) return counted(value.toMarkup(around.isInDefaultNamespace))
    if (Array.isArray(value)) return value.map((item) => content(item, around)).join('')
    if (!isTree(value)) return counted(escapeText(toText(value)))

    const entries = Object.entries(value).filter(([key, child]) => key[0] !== '@' && child !== undefined)
    return entries.map(([key, child]) => {
      if (key !== '#text') return itemsIn(child).map((item) => element(key, item, around)).join('')
      const text = content(child, around)
      // A parser drops plain blanks beside elements.
      return entries.length > 1 && BLANK.test(text) ? text.replace(/[^]/g, referenceTo) : text
    }).join('')
  }

  function element (name: string, value: unknown, outer: Enclosure): string {
    if (outer.depth >= limits.depth) throw tooDeep('elements', limits.depth)
    if (Array.isArray(asCollection(value))) {
      throw new Misuse('toXml cannot write a list directly inside a list: give the inner one a key')
    }
    const attributes = attributesOf(value)
    const namespace = attributes.find(([key]) => key === '@xmlns')?.[1]
    const tag = counted(checkedName(name) + attributes.map(writeAttribute).join(''))
    const isInDefaultNamespace = namespace === undefined ? outer.isInDefaultNamespace : namespace !== ''
    const inner = content(value, { depth: outer.depth + 1, isInDefaultNamespace })
    return inner === '' ? `<${tag}/>` : `<${tag}>${inner}</${name}>`
  }

  if (itemsIn(tree).some((item) => attributesOf(item).length > 0)) {
    throw new Misuse('toXml takes a tree whose attributes are inside an element, such as { Line: node }')
  }
  return withinStack(() => content(tree, { depth: 0, isInDefaultNamespace: false }))
}

/** The items of a list, or else the value alone. */
function itemsIn (value: unknown): unknown[] {
  const list = asCollection(value)
  return Array.isArray(list) ? list : [value]
}

/** Anything else, such as a Date, is written as it prints. */
function isTree (value: unknown): value is Record<string, unknown> {
  const isPlain = Object.prototype.toString.call(value) === '[object Object]'
  return isPlain && typeof (value as { toJSON?: unknown }).toJSON !== 'function'
}

function attributesOf (value: unknown): string[][] {
  if (!isTree(value)) return []
  const keys = Object.keys(value).filter((key) => key[0] === '@' && value[key] !== undefined)
  return keys.map((key) => [key, toText(value[key])])
}

function writeAttribute ([key, text]: string[]): string {
  return ` ${checkedName(key.slice(1))}="${escapeAttribute(text)}"`
}

function checkedName (name: string): string {
  if (isName(name)) return name
  throw new Misuse(`toXml takes keys that are XML names, and ${JSON.stringify(name.slice(0, 100))} is not one`)
}
