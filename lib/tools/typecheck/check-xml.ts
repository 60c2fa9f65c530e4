// Checks the XML names in a template against its samples.
import type { AnyNode } from 'acorn'
import { nearest } from '../../base/nearest.js'
import { namesInPath, namesInXPath, type XmlName } from '../../data/xml/inspect.js'
import type { Analysis } from '../../template/analysis/analysis.js'
import { callsTaking } from '../../template/analysis/calls.js'
import { CERTAIN } from '../../template/analysis/data-flow.js'
import type { Role } from '../../template/analysis/facts.js'
import { guardOf } from '../../template/analysis/guards.js'
import { Tracer } from '../../template/analysis/origins.js'
import { pathOf, readsFrom, resolve } from '../../template/analysis/paths.js'
import { isScalar } from '../../template/analysis/value-types.js'
import { didYouMean, type Finding, type Wording } from '../../template/findings/finding.js'
import { fieldOf, isFunction, literalText } from '../../template/parse/ast.js'
import type { Range } from '../../template/source-text.js'
import type { Folder } from './folder.js'
import { OptionalReads } from './optional-reads.js'
import type { Names, XmlNames } from './xml-names.js'

interface Use extends XmlName {
  node: AnyNode
  /** Then it is a finding only if it nearly spells a known name. */
  mayBeUnknown: boolean
}

const MAX_PARENTS = 3
const WORD = /[\p{L}\p{N}_.-]+/gu

export function checkXml (folder: Folder): Finding[] {
  return folder.templates.flatMap((template) => {
    const names = folder.xmlNamesOf(template)
    if (names === undefined) return []

    const analysis = folder.analysisOf(template)
    return [...usesInPaths(analysis), ...usesInTree(analysis)].flatMap((use): Finding[] => {
      const isKnown = names.all[use.kind].has(use.name)
      const wording = isKnown ? misplaced(use, names) : wordingFor(use, names.all)
      if (wording === undefined) return []
      const found = { template, range: rangeOfUse(use, analysis), ...wording }
      if (isKnown) return [{ ...found, rule: 'expected-xml-path', severity: 'note' }]
      return [{ ...found, rule: 'expected-xml-name', severity: 'error' }]
    })
  })
}

function misplaced (use: Use, names: XmlNames): Wording | undefined {
  const { kind, name, parent, mayBeUnknown } = use
  if (parent === undefined || mayBeUnknown || !names.all.element.has(parent)) return undefined
  if (names.inside(parent)[kind].has(name)) return undefined
  const parents = names.parentsOf(use).slice(0, MAX_PARENTS).map((other) => `"${other}"`)
  const where = parents.length === 0 ? 'It is the root' : `It is in ${parents.join(' or ')}`
  return { message: `no sample has the ${kind} "${name}" directly in "${parent}". ${where}` }
}

function wordingFor ({ kind, name, mayBeUnknown }: Use, known: Names): Wording | undefined {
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
    const parent = elementNamedBy(owner, analysis)
    return namesInPath(field).map((name) => ({ ...name, parent, node: key, mayBeUnknown: reads.mayBeMissing(node) }))
  })
}

/** The `Order` of `request.xml.Order`. */
export function elementNamedBy (node: AnyNode, analysis: Analysis): string | undefined {
  const value = resolve(node, analysis)
  if (value.type !== 'MemberExpression' || !isOfRequest(value.object, analysis)) return undefined
  return namesInPath(fieldOf(value) ?? '').at(0)?.name
}

/** Whether `node` surely gives a node of `request.xml`, or a list of such nodes. */
export function isOfRequest (node: AnyNode, analysis: Analysis): boolean {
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
