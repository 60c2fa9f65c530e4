import type { XmlElement, XmlNode } from '../../types/core.js'
import type { Config } from '../base/config.js'
import { Memo } from '../base/memo.js'
import { dictionary, type Dictionary } from '../base/dictionary.js'
import { localName } from '../data/xml/syntax.js'

type Start = XmlNode | XmlNode[] | null | undefined

const paths = new Memo<string[]>()

function isElement (node: unknown): node is XmlElement {
  return typeof node === 'object' && node !== null
}

/** Every element at `path`, in document order. */
function select (start: Start, path?: string | null): XmlNode[] {
  let nodes = start === null || start === undefined ? [] : Array.isArray(start) ? start : [start]
  if (!path) return nodes

  for (const name of paths.get(path) ?? paths.keep(path, path.split('/').filter(Boolean).map(localName))) {
    const children: XmlNode[] = []
    for (const node of nodes) {
      const child = isElement(node) && Object.hasOwn(node, name) ? node[name] : undefined
      if (Array.isArray(child)) for (const item of child) children.push(item)
      else if (child !== undefined) children.push(child)
    }
    nodes = children
  }
  return nodes
}

function valueOf (node: XmlNode | undefined): string {
  return (isElement(node) ? node['#text'] as string | undefined : node) ?? ''
}

function attributeValues (start: Start, path: string | undefined, attribute: string): string[] {
  if (typeof attribute !== 'string') throw new TypeError("an attribute helper takes (node, path, attribute); the path of the node itself is ''")
  const name = attribute.replace(/^@/, '')
  const [exact, local] = [`@${name}`, `@${localName(name)}`]
  return select(start, path).flatMap((node) => isElement(node) ? (node[exact] ?? node[local] ?? []) as string : [])
}

export function xmlHelpers (_config: Config): Record<string, unknown> {
  return {
    xmlValue: (node: Start, path?: string): string => valueOf(select(node, path)[0]),
    xmlValueArray: (node: Start, path?: string): string[] => select(node, path).map(valueOf),
    xmlText: (node: Start, path?: string): string => valueOf(select(node, path)[0]).trim(),
    xmlTextArray: (node: Start, path?: string): string[] => select(node, path).map((match) => valueOf(match).trim()),
    hasXMLElement: (node: Start, path?: string): boolean => select(node, path).length > 0,
    isXMLArray: (node: Start, path?: string): boolean => select(node, path).length > 1,
    xmlArrayLen: (node: Start, path?: string): number => select(node, path).length,
    xmlElements: (node: Start, path?: string): XmlNode[] => [...select(node, path)],
    xmlAttrs (node: Start, path?: string): Dictionary<string> {
      const [match] = select(node, path)
      const attributes = dictionary<string>()
      for (const [key, value] of isElement(match) ? Object.entries(match) : []) {
        if (key.startsWith('@')) attributes[key.slice(1)] = value as string
      }
      return attributes
    },
    xmlAttr: (node: Start, path: string, attribute: string): string => attributeValues(node, path, attribute)[0] ?? '',
    xmlAttrArray: attributeValues,
    hasXMLAttr: (node: Start, path: string, attribute: string): boolean => attributeValues(node, path, attribute).length > 0
  }
}
