// The helpers that read the tree of a document by a path, such as `Order/Line/@sku`.
import type { XmlElement, XmlNode } from '../../../types/core.js'
import { dictionary, type Dictionary } from '../../base/dictionary.js'
import { Misuse } from '../../base/errors.js'
import { Memo } from '../../base/memo.js'
import { XmlMatch } from '../../data/xml/match.js'
import { isName, localName } from '../../data/xml/syntax.js'
import { helpers } from './declare.js'
import { isMissing } from './format-arguments.js'

interface Path {
  keys: string[]
  /** Only names joined by `/`. Any other is an error unless it finds something, as a key of a hand-made tree may. */
  isPlain: boolean
}

const paths = new Memo<Path>()

const BY_PATH = { from: ['node'], roles: { path: 'xml path', attribute: 'xml attribute' } } as const
const TEXT = { ...BY_PATH, gives: 'text', isEmptyIfMissing: true } as const
const LIST = { ...BY_PATH, gives: 'list' } as const
const TEST = { ...BY_PATH, gives: 'boolean' } as const

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- `check` reads the inferred type
export function xmlPathHelpers (isStrict: boolean) {
  function overElements<Result> (helper: string, read: (matches: XmlNode[]) => Result) {
    return (node: unknown, path?: unknown): Result => read(select(helper, isStrict, node, path))
  }

  function overAttributes<Result> (helper: string, read: (values: string[]) => Result) {
    return (node: unknown, path: unknown, attribute: unknown): Result => {
      if (typeof attribute !== 'string') {
        throw new Misuse("an attribute helper takes (node, path, attribute); the path of the node itself is ''")
      }
      return read(attributeValues(select(helper, isStrict, node, path), attribute))
    }
  }

  return helpers({
    'xmlValue(node, [path])': {
      help: 'Gives the text of the first match, as it is.',
      ...TEXT,
      run: overElements('xmlValue', (matches) => valueOf(matches[0]))
    },
    'xmlValueArray(node, [path])': {
      help: 'Lists the text of each match, as it is.',
      ...LIST,
      run: overElements('xmlValueArray', (matches) => matches.map(valueOf))
    },
    'xmlText(node, [path])': {
      help: 'Gives the trimmed text of the first match.',
      ...TEXT,
      run: overElements('xmlText', (matches) => valueOf(matches[0]).trim())
    },
    'xmlTextArray(node, [path])': {
      help: 'Lists the trimmed text of each match.',
      ...LIST,
      run: overElements('xmlTextArray', (matches) => matches.map((match) => valueOf(match).trim()))
    },
    'hasXMLElement(node, [path])': {
      help: 'Tells whether the path has a match.',
      ...TEST,
      run: overElements('hasXMLElement', (matches) => matches.length > 0)
    },
    'isXMLArray(node, [path])': {
      help: 'Tells whether the path has several matches.',
      ...TEST,
      run: overElements('isXMLArray', (matches) => matches.length > 1)
    },
    'xmlArrayLen(node, [path])': {
      help: 'Counts the matches.',
      ...BY_PATH,
      gives: 'number',
      run: overElements('xmlArrayLen', (matches) => matches.length)
    },
    'xmlElements(node, [path])': {
      help: 'Lists the matching nodes, for a loop.',
      ...LIST,
      run: overElements('xmlElements', (matches) => [...matches])
    },
    'xmlAttrs(node, [path])': {
      help: 'Gives the attributes of the first match, by name.',
      ...BY_PATH,
      gives: 'data',
      run: overElements('xmlAttrs', (matches) => attributesOf(matches[0]))
    },
    'xmlAttr(node, path, attribute)': {
      help: 'Gives the attribute of the first match that has it.',
      ...TEXT,
      run: overAttributes('xmlAttr', (values) => values[0] ?? '')
    },
    'xmlAttrArray(node, path, attribute)': {
      help: 'Lists the attribute of each match that has it.',
      ...LIST,
      run: overAttributes('xmlAttrArray', (values) => values)
    },
    'hasXMLAttr(node, path, attribute)': {
      help: 'Tells whether a match has the attribute.',
      ...TEST,
      run: overAttributes('hasXMLAttr', (values) => values.length > 0)
    }
  })
}

/** Every node at the path, in document order. */
function select (helper: string, isStrict: boolean, start: unknown, path: unknown): XmlNode[] {
  let nodes = startNodes(helper, isStrict, start)
  if (isMissing(path)) return nodes
  if (typeof path !== 'string') throw new Misuse(`${helper} takes a path that is text, such as 'Order/Line'`)

  const { keys, isPlain } = paths.get(path) ?? paths.keep(path, parsePath(path))
  for (const key of keys) nodes = childrenOf(helper, isStrict, nodes, key)
  if (isPlain || nodes.length > 0) return nodes
  throw new Misuse(`${helper} takes a path of element names joined by "/": for anything more, use xpath or xpathAll`)
}

function startNodes (helper: string, isStrict: boolean, start: unknown): XmlNode[] {
  if (isStrict && start === undefined) {
    const expected = "a node of request.xml or of parseXml's result"
    // No Misuse, since an empty body may be the cause.
    throw new TypeError(`${helper} takes ${expected}, and was given undefined`)
  }
  if (start === null || start === undefined) return []
  const nodes = (Array.isArray(start) ? start : [start]) as XmlNode[]
  if (!(nodes[0] instanceof XmlMatch)) return nodes
  const advice = 'print the match, or give it to xpath'
  throw new Misuse(`${helper} takes a node of the tree, not a match of xpathAll: ${advice}`)
}

function parsePath (path: string): Path {
  const steps = path.split('/').filter((step) => step !== '')
  const keys = steps.map((step) => step[0] === '@' ? step : localName(step))
  return { keys, isPlain: !path.includes('//') && steps.every(isPlainStep) }
}

function isPlainStep (step: string): boolean {
  return step === '#text' || (isName(step.replace(/^@/, '')) && !step.includes('::'))
}

function childrenOf (helper: string, isStrict: boolean, nodes: XmlNode[], key: string): XmlNode[] {
  const children: XmlNode[] = []
  for (const node of nodes) {
    const child = childOf(node, key)
    if (Array.isArray(child)) {
      for (const item of child) children.push(item)
    } else if (child !== undefined) {
      children.push(child)
    } else if (isStrict && isUnparsedXml(node) && isName(key)) {
      throw new Misuse(`${helper} met XML that is still text: use request.xml, or give the text to parseXml`)
    }
  }
  return children
}

function childOf (node: XmlNode, key: string): XmlNode | XmlNode[] | undefined {
  if (!isElement(node)) return undefined
  // An attribute has its prefix in the tree only where two would collide.
  if (key[0] === '@') return node[key] ?? node[`@${localName(key.slice(1))}`]
  return Object.hasOwn(node, key) ? node[key] : undefined
}

function attributeValues (nodes: XmlNode[], attribute: string): string[] {
  const key = attribute[0] === '@' ? attribute : `@${attribute}`
  return nodes.map((node) => childOf(node, key)).filter((value) => value !== undefined && value !== null) as string[]
}

function attributesOf (node: XmlNode | undefined): Dictionary<string> {
  const attributes = dictionary<string>()
  if (!isElement(node)) return attributes
  // Reading only these keys leaves the children unbuilt.
  for (const key of Object.keys(node)) {
    if (key[0] === '@') attributes[key.slice(1)] = node[key] as string
  }
  return attributes
}

function valueOf (node: XmlNode | undefined): string {
  return (isElement(node) ? node['#text'] as string | undefined : node) ?? ''
}

function isElement (node: unknown): node is XmlElement {
  return typeof node === 'object' && node !== null
}

function isUnparsedXml (node: XmlNode): boolean {
  if (node instanceof Uint8Array) return true
  const value = valueOf(node)
  return typeof value === 'string' && value.trimStart().startsWith('<') && value.trimEnd().endsWith('>')
}
