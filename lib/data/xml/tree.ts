// Has fast-xml-parser read checked XML, and turns its output into the nodes of `request.xml`.
import { inspect } from 'node:util'
import type { X2jOptions, XMLParser } from 'fast-xml-parser'
import type { XmlElement, XmlNode } from '../../../types/core.js'
import { fastXmlParser } from '../../base/libraries.js'
import { addValue } from '../../base/dictionary.js'
import { Memo } from '../../base/memo.js'
import { decodeReferences, localName } from './syntax.js'

/** By `@name`, or all under `folded`. */
type Attributes = Record<string, string> & { folded?: Record<string, string> }

/** One item of the parser's ordered output: `{ '#text' }`, `{ '#cdata' }` or `{ [name], ':@'? }`. */
export interface ParserItem {
  [key: string]: ParserItem[] | Attributes | string | undefined
}

const RESERVED = new Set([...Object.getOwnPropertyNames(Object.prototype), 'prototype'])
/** A prefix that hides a reserved name from the parser. No XML name starts like this. */
const GUARD = '-:'
const MAX_LOOSE_ATTRIBUTES = 8
const MAX_KEPT_NAME = 100
const NOT_BLANK = /[^ \t\r\n]/

const ignore = (): undefined => undefined

// Every step that would change a value is off, which also halves the parser's time.
const OPTIONS: X2jOptions = {
  preserveOrder: true,
  jPath: false,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  cdataPropName: '#cdata',
  trimValues: false,
  processEntities: false,
  // Without one, the parser builds its own at every run.
  entityDecoder: {
    setExternalEntities: ignore, addInputEntities: ignore, reset: ignore, setXmlVersion: ignore, decode: String
  },
  maxNestedTags: Infinity,
  tagValueProcessor: ignore,
  attributeValueProcessor: ignore,
  // The parser refuses or renames these, but not behind a prefix, which the tree drops.
  transformTagName: (name) => RESERVED.has(name) ? GUARD + name : name,
  updateTag (_name, _path, attributes) {
    if (attributes !== undefined) fold(attributes)
    return true
  }
}

const keysByName = new Memo<string>()
let parser: XMLParser | undefined

/** Reads any number of well-formed elements that hold no processing instruction and no declared entity. */
export function readItems (xml: string): ParserItem[] {
  parser ??= new (fastXmlParser().XMLParser)(OPTIONS)
  return parser.parse(xml) as ParserItem[]
}

/** The content of an element. */
export function contentOf (item: ParserItem): ParserItem[] {
  return item[Object.keys(item)[0]] as ParserItem[]
}

/** By `@name`, with their references not yet decoded. */
export function attributesOf (item: ParserItem): Record<string, string> | undefined {
  const attributes = item[':@'] as Attributes | undefined
  return attributes?.folded ?? attributes
}

// Like a dictionary, an element inherits no name. Its one symbol makes `console.log` show the unbuilt parts.
function Element (): void {}
Element.prototype = Object.create(null, { [inspect.custom]: { value (this: XmlElement) { return { ...this } } } })

export function emptyElement (): XmlElement {
  return new (Element as unknown as new () => XmlElement)()
}

// The parser lists an element's attributes again for each piece of its text, which takes quadratic time.
// So where they are many, they are moved under a single key.
function fold (attributes: Attributes): void {
  const names = Object.keys(attributes)
  if (names.length <= MAX_LOOSE_ATTRIBUTES) return
  attributes.folded = { ...attributes }
  for (const name of names) delete attributes[name]
}

/** `hasChildren` is for an element whose children were cut out before it was read. */
export function toNode (content: ParserItem[], attributes?: Record<string, string>, hasChildren = false): XmlNode {
  let element = attributes === undefined ? undefined : withAttributes(attributes)
  if (hasChildren) element ??= emptyElement()
  // Most elements hold one piece of text, which needs none of the bookkeeping below.
  const only = content.length === 1 ? content[0]['#text'] : undefined
  if (typeof only === 'string' && element === undefined) return decodeReferences(only)

  let text = ''
  let hasText = false

  for (const item of content) {
    for (const key in item) {
      if (key === '#text') {
        hasText ||= NOT_BLANK.test(item[key] as string)
        text += decodeReferences(item[key] as string)
      } else if (key === '#cdata') {
        hasText = true
        text += (item[key] as ParserItem[])[0]['#text'] as string
      } else if (key !== ':@') {
        hasChildren = true
        element ??= emptyElement()
        addValue<XmlNode>(element, keyOf(key), toNode(item[key] as ParserItem[], attributesOf(item)))
      }
    }
  }
  if (element === undefined) return text
  if (text !== '' && (hasText || !hasChildren)) element['#text'] = text
  return element
}

// V8 must intern a new string before it can be a property key. Most documents repeat a few names, so they are cached.
function keyOf (name: string): string {
  if (name.length > MAX_KEPT_NAME) return localName(name)
  return keysByName.get(name) ?? keysByName.keep(name, localName(name))
}

function withAttributes (attributes: Record<string, string>): XmlElement | undefined {
  let element: XmlElement | undefined
  for (const name in attributes) {
    if (isNamespaceKey(name)) continue
    // Only a prefix can make two names collide, so most elements need no count.
    if (name.includes(':')) return withPrefixedAttributes(attributes)
    element ??= emptyElement()
    element[name] = decodeReferences(attributes[name])
  }
  return element
}

function withPrefixedAttributes (attributes: Record<string, string>): XmlElement {
  const names = Object.keys(attributes).filter((name) => !isNamespaceKey(name))
  const keys = names.map((name) => `@${localName(name.slice(1))}`)
  const uses = new Map<string, number>()
  for (const key of keys) uses.set(key, (uses.get(key) ?? 0) + 1)
  const element = emptyElement()
  keys.forEach((key, i) => {
    const name = names[i]
    element[uses.get(key) === 1 ? key : name] = decodeReferences(attributes[name])
  })
  return element
}

function isNamespaceKey (key: string): boolean {
  return key === '@xmlns' || key.startsWith('@xmlns:')
}
