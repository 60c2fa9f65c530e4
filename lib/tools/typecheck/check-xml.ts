// Checks the XML names in a template against its samples.
import type { AnyNode, CallExpression } from 'acorn'
import type { XmlElement } from '../../../types/core.js'
import { nearest } from '../../base/nearest.js'
import { literalText } from '../../template/parse/ast.js'
import { namesInPath, namesInXPath, type XmlName } from '../../data/xml/inspect.js'
import type { Code } from '../../template/analysis/analysis.js'
import type { Folder } from './folder.js'
import { isGuarded, OptionalReads } from './optional-reads.js'
import type { Report } from './report.js'
import { valueOf } from './variables.js'
import { isOtherDocument, originOf } from './xml-origins.js'

type KnownNames = Record<XmlName['kind'], Set<string>>

interface Use extends XmlName {
  node: AnyNode
  /** Then it is a finding only if it nearly spells a known name. */
  mayBeUnknown: boolean
}

const ELEMENT_HELPERS = [
  'xmlValue', 'xmlValueArray', 'xmlText', 'xmlTextArray', 'hasXMLElement', 'isXMLArray', 'xmlArrayLen', 'xmlElements',
  'xmlAttrs'
]
const ATTRIBUTE_HELPERS = ['xmlAttr', 'xmlAttrArray', 'hasXMLAttr']
const XPATH_HELPERS = ['xpath', 'xpathAll']

export function checkXml (folder: Folder): Report[] {
  return folder.view.templates.flatMap((template) => {
    const { xml } = folder.expectsOf(template)
    const samples = xml?.kind === 'samples' ? folder.samples.xml(template, xml.files) : undefined
    if (samples === undefined) return []

    const code = folder.codeOf(template)
    const known = namesInSamples(samples)
    return [...usesInPaths(code), ...usesInTree(code)].flatMap(({ kind, name, node, mayBeUnknown }): Report[] => {
      if (known[kind].has(name)) return []
      const hint = hintFor({ kind, name }, known)
      if (hint === '' && mayBeUnknown) return []
      const message = `no sample has the ${kind} "${name}"${hint}`
      return [{ template, line: code.lineOf(node), rule: 'expected-xml-name', severity: 'error', message }]
    })
  })
}

function hintFor ({ kind, name }: XmlName, known: KnownNames): string {
  const other = kind === 'element' ? 'attribute' : 'element'
  if (known[other].has(name)) return `. It is an ${other}`
  const near = nearest(name, known[kind])
  return near === undefined ? '' : `. Did you mean "${near}"?`
}

function namesInSamples (samples: readonly XmlElement[]): KnownNames {
  const known: KnownNames = { element: new Set(), attribute: new Set() }
  const elements = [...samples]
  for (const element of elements) {
    for (const [key, value] of Object.entries(element)) {
      for (const { kind, name } of namesInPath(key)) known[kind].add(name)
      for (const child of [value].flat()) if (typeof child === 'object') elements.push(child)
    }
  }
  return known
}

/** The names in the literal paths and XPath expressions. */
function usesInPaths (code: Code): Use[] {
  const readsRequest = code.nodes('MemberExpression').some((node) => code.pathOf(node) === 'request.xml')
  const readsOther = code.nodes('MemberExpression', 'CallExpression').some((node) => isOtherDocument(code, node))

  function uses (call: CallExpression, index: number, namesIn: (text: string) => XmlName[]): Use[] {
    const argument = call.arguments[index]
    const node = argument && (valueOf(code, argument) ?? argument)
    const text = literalText(node)
    if (text === undefined) return []
    // Beside `request.xml`, a second document need not be among the samples.
    const mayBeOfOther = readsRequest && readsOther && originOf(code, call.arguments[0]) !== 'request'
    return namesIn(text).map((name) => ({ ...name, node, mayBeUnknown: mayBeOfOther || isGuarded(code, call) }))
  }
  const attributeNames = (text: string): XmlName[] => namesInPath(text.startsWith('@') ? text : `@${text}`)

  return [
    ...code.calls(...ELEMENT_HELPERS, ...ATTRIBUTE_HELPERS).flatMap((call) => uses(call, 1, namesInPath)),
    ...code.calls(...ATTRIBUTE_HELPERS).flatMap((call) => uses(call, 2, attributeNames)),
    ...code.calls(...XPATH_HELPERS).flatMap((call) => uses(call, 1, namesInXPath))
  ]
}

/** The names in reads such as `request.xml.Order['@id']`. */
function usesInTree (code: Code): Use[] {
  const reads = new OptionalReads(code)
  return code.fieldReads.flatMap(({ owner, field, node }) => {
    // A node may be text or a list.
    const isBuiltIn = field in String.prototype || field in Array.prototype || code.callOf(node) !== undefined
    if (isBuiltIn || reads.isAdded(field) || originOf(code, owner) !== 'request') return []
    const hasDefault = node.type === 'Property' && node.value.type === 'AssignmentPattern'
    const place = node.type === 'MemberExpression' ? node.property : node
    const mayBeUnknown = hasDefault || reads.mayBeMissing(node)
    return namesInPath(field).map((name) => ({ ...name, node: place, mayBeUnknown }))
  })
}
