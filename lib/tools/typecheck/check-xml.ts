// Checks the XML names in a template against its samples.
import type { AnyNode } from 'acorn'
import type { XmlElement } from '../../../types/core.js'
import { nearest } from '../../base/nearest.js'
import { namesInPath, namesInXPath, type XmlName } from '../../data/xml/inspect.js'
import type { Analysis } from '../../template/analysis/analysis.js'
import { callsTaking } from '../../template/analysis/calls.js'
import { CERTAIN } from '../../template/analysis/data-flow.js'
import type { Role } from '../../template/analysis/facts.js'
import { guardOf } from '../../template/analysis/guards.js'
import { Tracer } from '../../template/analysis/origins.js'
import { pathOf, readsFrom } from '../../template/analysis/paths.js'
import { isScalar } from '../../template/analysis/value-types.js'
import { didYouMean, type Finding, type Wording } from '../../template/findings/finding.js'
import { isFunction, literalText } from '../../template/parse/ast.js'
import type { Range } from '../../template/source-text.js'
import type { Folder } from './folder.js'
import { OptionalReads } from './optional-reads.js'

type KnownNames = Record<XmlName['kind'], Set<string>>

interface Use extends XmlName {
  node: AnyNode
  /** Then it is a finding only if it nearly spells a known name. */
  mayBeUnknown: boolean
}

const WORD = /[\p{L}\p{N}_.-]+/gu

export function checkXml (folder: Folder): Finding[] {
  return folder.view.templates.flatMap((template) => {
    const { xml } = folder.expectsOf(template)
    const samples = xml?.kind === 'samples' ? folder.samples.xml(template, xml.files) : undefined
    if (samples === undefined) return []

    const analysis = folder.analysisOf(template)
    const known = namesInSamples(samples)
    return [...usesInPaths(analysis), ...usesInTree(analysis)].flatMap((use): Finding[] => {
      const wording = known[use.kind].has(use.name) ? undefined : wordingFor(use, known)
      if (wording === undefined) return []
      const range = rangeOfUse(use, analysis)
      return [{ template, range, rule: 'expected-xml-name', severity: 'error', ...wording }]
    })
  })
}

function wordingFor ({ kind, name, mayBeUnknown }: Use, known: KnownNames): Wording | undefined {
  const problem = `no sample has the ${kind} "${name}"`
  const other = kind === 'element' ? 'attribute' : 'element'
  if (known[other].has(name)) return { message: `${problem}. It is an ${other}` }
  const near = nearest(name, known[kind])
  return near === undefined && mayBeUnknown ? undefined : didYouMean(problem, near)
}

/** Of the one name, where a path has several. */
function rangeOfUse ({ node, name }: Use, analysis: Analysis): Range {
  const words = [...analysis.program.codeOf(node).matchAll(WORD)]
  const index = words.find(([word]) => word === name)?.index
  if (index === undefined) return analysis.rangeOfName(node)
  return analysis.rangeOf({ start: node.start + index, end: node.start + index + name.length })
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
function usesInPaths (analysis: Analysis): Use[] {
  const readsRequest = readsFrom('request', analysis).some(({ field }) => field === 'xml')
  const readsBoth = readsRequest && mayReadOtherDocument(analysis)

  function uses (role: Role, namesIn: (text: string) => XmlName[]): Use[] {
    return callsTaking(role, analysis).flatMap((call) => {
      const variable = analysis.variableOf(call.argument)
      const node = variable?.isReassigned === true ? call.argument : variable?.value ?? call.argument
      const text = literalText(node)
      if (text === undefined) return []
      // Beside `request.xml`, a second document need not be among the samples.
      const mayBeOfOther = readsBoth && !isOfRequest(call.node.arguments[0], analysis)
      const mayBeUnknown = mayBeOfOther || guardOf(call.node, analysis) === 'fallback'
      return namesIn(text).map((name) => ({ ...name, node, mayBeUnknown }))
    })
  }
  const attributeNames = (text: string): XmlName[] => namesInPath(text.startsWith('@') ? text : `@${text}`)

  return [...uses('xml path', namesInPath), ...uses('xml attribute', attributeNames), ...uses('xpath', namesInXPath)]
}

/** The names in reads such as `request.xml.Order['@id']`. */
function usesInTree (analysis: Analysis): Use[] {
  const reads = new OptionalReads(analysis)
  return analysis.fieldReads.flatMap(({ owner, field, node }) => {
    // A node may be text or a list.
    const isBuiltIn = field in String.prototype || field in Array.prototype || analysis.callOf(node) !== undefined
    if (isBuiltIn || reads.isAdded(field) || !isOfRequest(owner, analysis)) return []
    const key = node.type === 'MemberExpression' ? node.property : node.key
    return namesInPath(field).map((name) => ({ ...name, node: key, mayBeUnknown: reads.mayBeMissing(node) }))
  })
}

/** Whether `node` surely gives a node of `request.xml`, or a list of such nodes. */
function isOfRequest (node: AnyNode, analysis: Analysis): boolean {
  const origins = analysis.once(createTracer).originsOf(node)
  return origins.length > 0 && origins.every(({ kind, path, type }) => {
    return kind === 'request' && path[0] === 'xml' && type !== 'text' && type !== 'data'
  })
}

function createTracer (analysis: Analysis): Tracer {
  function mayBeOtherValue (part: AnyNode): boolean {
    const isReassigned = analysis.variableOf(part)?.isReassigned === true
    return isReassigned || part.type === 'ObjectExpression' || isFunction(part) || isScalar(part, analysis)
  }
  return new Tracer(analysis, { maxDoubt: CERTAIN, stopsAt: mayBeOtherValue })
}

function mayReadOtherDocument (analysis: Analysis): boolean {
  const owners = analysis.fieldReads.filter(({ field }) => field === 'xml').map(({ owner }) => pathOf(owner, analysis))
  return owners.some((owner) => owner !== 'request') || analysis.uses('it', 'parseXml').length > 0
}
