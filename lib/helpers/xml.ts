import type { XmlElement, XmlNode } from '../../types/core.js'
import type { Config } from '../base/config.js'
import { dictionary, type Dictionary } from '../base/dictionary.js'
import { errors, withinStack } from '../base/errors.js'
import { Memo } from '../base/memo.js'
import { decodeDocument, xmlCharset } from '../data/charset.js'
import { XmlMatch } from '../data/xml/match.js'
import { parseXml } from '../data/xml/parse.js'
import { isName, localName } from '../data/xml/syntax.js'
import { isMapCall } from './format-arguments.js'
import { toXml } from './to-xml.js'
import { xpathHelpers } from './xpath.js'

interface Path {
  keys: string[]
  /** It is not just names joined by `/`. That is an error unless it finds something, as `a//b` or a key of a hand-made tree may. */
  isOdd: boolean
}

type Select = (start: unknown, path: unknown) => XmlNode[]

const paths = new Memo<Path>()

function isElement (node: unknown): node is XmlElement {
  return typeof node === 'object' && node !== null
}

function parsePath (path: string): Path {
  const steps = path.split('/').filter(Boolean)
  const isPlain = (step: string): boolean => step === '#text' || (isName(step.replace(/^@/, '')) && !step.includes('::'))
  return { keys: steps.map((step) => step[0] === '@' ? step : localName(step)), isOdd: path.includes('//') || !steps.every(isPlain) }
}

/** An attribute has its prefix in the tree only where two would collide. */
function attributeOf (node: XmlElement, key: string): XmlNode | XmlNode[] | undefined {
  return node[key] ?? node[`@${localName(key.slice(1))}`]
}

function isXmlText (node: XmlNode): boolean {
  const value = valueOf(node)
  return node instanceof Uint8Array || (typeof value === 'string' && value.trimStart().startsWith('<') && value.trimEnd().endsWith('>'))
}

/** Gives the function with which `helper` finds every element at a path, in document order. */
function selector (helper: string, isStrict: boolean): Select {
  function childrenOf (nodes: XmlNode[], key: string): XmlNode[] {
    const children: XmlNode[] = []
    for (const node of nodes) {
      const child = !isElement(node) ? undefined : key[0] === '@' ? attributeOf(node, key) : Object.hasOwn(node, key) ? node[key] : undefined
      if (Array.isArray(child)) for (const item of child) children.push(item)
      else if (child !== undefined) children.push(child)
      else if (isStrict && isXmlText(node) && isName(key)) throw new TypeError(`${helper} met XML that is still text: use request.xml, or give the text to parseXml`)
    }
    return children
  }

  return (start, path) => {
    if (isStrict && start === undefined) throw new TypeError(`${helper} takes a node of request.xml or of parseXml's result, and was given undefined`)
    let nodes = (start === null || start === undefined ? [] : Array.isArray(start) ? start : [start]) as XmlNode[]
    if (nodes[0] instanceof XmlMatch) throw new TypeError(`${helper} takes a node of the tree, not a match of xpathAll: print the match, or give it to xpath`)
    if (path === undefined || path === null || path === '') return nodes
    if (typeof path !== 'string') throw new TypeError(`${helper} takes a path that is text, such as 'Order/Line'`)

    const { keys, isOdd } = paths.get(path) ?? paths.keep(path, parsePath(path))
    for (const key of keys) nodes = childrenOf(nodes, key)
    if (isOdd && nodes.length === 0) throw new TypeError(`${helper} takes a path of element names joined by "/": for anything more, use xpath or xpathAll`)
    return nodes
  }
}

function valueOf (node: XmlNode | undefined): string {
  return (isElement(node) ? node['#text'] as string | undefined : node) ?? ''
}

const ELEMENT_READERS: Record<string, (matches: XmlNode[]) => unknown> = {
  xmlValue: (matches) => valueOf(matches[0]),
  xmlValueArray: (matches) => matches.map(valueOf),
  xmlText: (matches) => valueOf(matches[0]).trim(),
  xmlTextArray: (matches) => matches.map((match) => valueOf(match).trim()),
  hasXMLElement: (matches) => matches.length > 0,
  isXMLArray: (matches) => matches.length > 1,
  xmlArrayLen: (matches) => matches.length,
  xmlElements: (matches) => [...matches],
  xmlAttrs ([match]): Dictionary<string> {
    const attributes = dictionary<string>()
    // Reading only these keys leaves the children unbuilt.
    if (isElement(match)) for (const key of Object.keys(match)) if (key[0] === '@') attributes[key.slice(1)] = match[key] as string
    return attributes
  }
}

const ATTRIBUTE_READERS: Record<string, (values: unknown[]) => unknown> = {
  xmlAttr: (values) => values[0] ?? '',
  xmlAttrArray: (values) => values,
  hasXMLAttr: (values) => values.length > 0
}

function readXml (given: unknown, { limits, bodyLimit }: Config): XmlElement | undefined {
  const input = given instanceof XmlMatch ? given.toString() : given ?? ''
  if (typeof input !== 'string' && !(input instanceof Uint8Array)) {
    throw new TypeError("parseXml takes text or bytes: for an element's text, use xmlValue")
  }
  if (input.length > bodyLimit) throw new errors.FST_RENDER_BODY_LIMIT(`The XML given to parseXml is larger than bodyLimit (${bodyLimit} bytes)`)
  const text = typeof input === 'string' ? input.replace(/^\ufeff/, '') : decodeXml(Buffer.from(input))
  return text === '' ? undefined : withinStack(() => parseXml(text, limits.depth, bodyLimit))
}

function decodeXml (bytes: Buffer): string {
  return decodeDocument(bytes, xmlCharset(bytes), 'The XML given to parseXml')
}

export function xmlHelpers (config: Config): Record<string, unknown> {
  const helpers: Record<string, unknown> = {
    ...xpathHelpers(config),
    parseXml: (input: unknown) => readXml(input, config),
    toXml (tree: unknown) {
      if (config.strict && tree === undefined) throw new TypeError("toXml takes a tree, such as request.xml or parseXml's result, and was given undefined")
      return toXml(tree, config.limits)
    }
  }
  for (const [name, read] of Object.entries(ELEMENT_READERS)) {
    const select = selector(name, config.strict)
    helpers[name] = (node: unknown, path: unknown, list: unknown) => read(select(node, isMapCall(node, path, list) ? '' : path))
  }
  for (const [name, read] of Object.entries(ATTRIBUTE_READERS)) {
    const select = selector(name, config.strict)
    helpers[name] = (node: unknown, path: unknown, attribute: unknown) => {
      if (typeof attribute !== 'string') throw new TypeError("an attribute helper takes (node, path, attribute); the path of the node itself is ''")
      const key = attribute[0] === '@' ? attribute : `@${attribute}`
      const values: unknown[] = []
      for (const match of select(node, path)) {
        const value = isElement(match) ? attributeOf(match, key) : undefined
        if (value !== undefined && value !== null) values.push(value)
      }
      return read(values)
    }
  }
  return helpers
}
