import type { X2jOptions, XMLParser } from 'fast-xml-parser'
import type { XmlElement, XmlNode } from '../../../types/core.js'
import { fastXmlParser } from '../../base/libraries.js'
import { addValue, dictionary } from '../../base/dictionary.js'
import { checkXml } from './well-formed.js'
import { expandEntities } from './doctype.js'
import { characterOf, PREDEFINED } from './syntax.js'

/** By `@name`, or all under `folded`. */
type Attributes = Record<string, string> & { folded?: Record<string, string> }

/** One item of the parser's ordered output: `{ '#text' }`, `{ '#cdata' }` or `{ [name], ':@'? }`. */
interface Item {
  [key: string]: Item[] | Attributes | string | undefined
}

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
  // Most elements hold one piece of text, which needs none of the bookkeeping below.
  const only = content.length === 1 ? content[0]['#text'] : undefined
  if (typeof only === 'string' && element === undefined) return decodeReferences(only)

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

  // Only a prefix can make two names collide, so most elements need no count.
  const keys = names.some((name) => name.includes(':')) ? withoutPrefixes(names) : names
  const element: XmlElement = dictionary()
  for (let i = 0; i < names.length; i++) element[keys[i]] = decodeReferences(attributes[names[i]])
  return element
}

function withoutPrefixes (names: readonly string[]): string[] {
  const keys = names.map((name) => `@${localName(name.slice(1))}`)
  const uses = new Map<string, number>()
  for (const key of keys) uses.set(key, (uses.get(key) ?? 0) + 1)
  return keys.map((key, i) => uses.get(key) === 1 ? key : names[i])
}

function decodeReferences (text: string): string {
  let decoded = ''
  let copied = 0
  for (let at = text.indexOf('&'); at !== -1; at = text.indexOf('&', copied)) {
    const name = text.slice(at + 1, text.indexOf(';', at))
    decoded += text.slice(copied, at) + (PREDEFINED.get(name) ?? characterOf(name) as string)
    copied = at + name.length + 2
  }
  return copied === 0 ? text : decoded + text.slice(copied)
}
