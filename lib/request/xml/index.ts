import type { X2jOptions, XMLParser } from 'fast-xml-parser'
import type { XmlElement, XmlNode } from '../../../types/index.js'
import { lazy } from '../../lazy.js'
import { addValue, dictionary } from '../dictionary.js'
import { checkXml } from './check.js'
import { expandEntities } from './doctype.js'
import { characterOf, PREDEFINED } from './syntax.js'

/** By `@name`, or all under `folded`. */
type Attributes = Record<string, string> & { folded?: Record<string, string> }

/** One item of the parser's ordered output: `{ '#text' }`, `{ '#cdata' }` or `{ [name], ':@'? }`. */
interface Item {
  [key: string]: Item[] | Attributes | string | undefined
}

const fastXmlParser = lazy<typeof import('fast-xml-parser')>('fast-xml-parser')

const RESERVED = new Set([...Object.getOwnPropertyNames(Object.prototype), 'prototype'])
const MAX_LOOSE_ATTRIBUTES = 8
const NOT_BLANK = /[^ \t\r\n]/

// Every step that would change a value is off, which also halves the parser's time.
const OPTIONS: X2jOptions = {
  preserveOrder: true,
  jPath: false,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  cdataPropName: '#cdata',
  trimValues: false,
  processEntities: false,
  maxNestedTags: Infinity,
  tagValueProcessor: () => undefined,
  attributeValueProcessor: () => undefined,
  // The parser refuses or renames these, but not behind a prefix, which the tree drops.
  transformTagName: (name) => RESERVED.has(name) ? `x:${name}` : name,
  updateTag (_name, _path, attributes) {
    if (attributes !== undefined) fold(attributes)
    return true
  }
}

let parser: XMLParser | undefined

export function parseXml (xml: string, maxDepth: number, maxLength: number): XmlElement {
  let { root, entities } = checkXml(xml, maxDepth)
  if (entities.size > 0) {
    const expanded = expandEntities(root, entities, maxLength, maxDepth)
    root = checkXml(expanded, maxDepth, ' (counted from the root element, with its entities expanded)').root
  }
  parser ??= new (fastXmlParser().XMLParser)(OPTIONS)
  return toNode(parser.parse(root) as Item[], undefined) as XmlElement
}

export function localName (name: string): string {
  return name.slice(name.indexOf(':') + 1) || name
}

// The parser lists an element's attributes again for each piece of its text, which is quadratic unless they are few.
function fold (attributes: Attributes): void {
  const names = Object.keys(attributes)
  if (names.length <= MAX_LOOSE_ATTRIBUTES) return
  attributes.folded = { ...attributes }
  for (const name of names) delete attributes[name]
}

function toNode (content: Item[], attributes: Attributes | undefined): XmlNode {
  let element = attributes === undefined ? undefined : withAttributes(attributes.folded ?? attributes)
  let text = ''
  let hasChildren = false
  let hasText = false

  for (const item of content) {
    for (const key in item) {
      if (key === '#text') {
        hasText ||= NOT_BLANK.test(item[key] as string)
        text += decodeReferences(item[key] as string)
      } else if (key === '#cdata') {
        hasText = true
        text += (item[key] as Item[])[0]['#text'] as string
      } else if (key !== ':@') {
        hasChildren = true
        element ??= dictionary()
        addValue<XmlNode>(element, localName(key), toNode(item[key] as Item[], item[':@'] as Attributes))
      }
    }
  }
  if (element === undefined) return text
  if (text !== '' && (hasText || !hasChildren)) element['#text'] = text
  return element
}

function withAttributes (attributes: Record<string, string>): XmlElement | undefined {
  const names = Object.keys(attributes).filter((name) => name !== '@xmlns' && !name.startsWith('@xmlns:'))
  if (names.length === 0) return undefined

  const keys = names.map((name) => name.includes(':') ? `@${localName(name.slice(1))}` : name)
  const uses = new Map<string, number>()
  for (const key of keys) uses.set(key, (uses.get(key) ?? 0) + 1)

  const element: XmlElement = dictionary()
  names.forEach((name, i) => { element[uses.get(keys[i]) === 1 ? keys[i] : name] = decodeReferences(attributes[name]) })
  return element
}

function decodeReferences (text: string): string {
  if (!text.includes('&')) return text
  return text.replace(/&([^;]+);/g, (_, name: string) => (PREDEFINED.get(name) ?? characterOf(name)) as string)
}
