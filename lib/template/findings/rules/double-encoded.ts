// A value that is encoded by hand, and then again by its tag: `const data = <%= toJson(it) %>` gives a string.
import type { AnyNode } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { knownCallOf } from '../../analysis/calls.js'
import { contextsOf } from '../../analysis/escaping-contexts.js'
import { findingAt, type Found } from '../finding.js'
import { matchesInOutput, VALUE } from '../output-text.js'
import type { Rule } from '../rule.js'

const IN_SCRIPT = 'the tag writes its value as JSON, so this arrives as a string. Print the value itself'
const IN_XML = 'the result of "toXml" is markup, and <%= %> escapes it. Write <%~ %>'

const PARSED = new RegExp(`JSON\\.parse\\(\\s*${VALUE}`, 'g')
/** A service may want a whole document as the text of CDATA, or of an attribute. */
const AS_TEXT = new RegExp(`<!\\[CDATA\\[[^]*?(?:\\]\\]>|$)|=\\s*["']${VALUE}`, 'g')

export const doubleEncoded: Rule = {
  name: 'double-encoded',
  severity: 'note',
  find: (analysis) => analysis.format === 'xml' ? inXml(analysis) : inScripts(analysis)
}

function inScripts (analysis: Analysis): Found[] {
  const encoded = contextsOf(analysis).values.flatMap(({ expression, context }) => {
    const isCode = analysis.format === 'js' ? context.isOpen : context.traits.innerPart === 'script'
    return isCode && analysis.calleeOf(expression)?.encoding === 'json' ? expression : []
  })
  return outside(PARSED, [...new Set(encoded)], analysis).map((node) => {
    return { ...findingAt(node, IN_SCRIPT, analysis), fix: onlyArgumentOf(node, analysis) }
  })
}

function inXml (analysis: Analysis): Found[] {
  const encoded = analysis.uses('toXml').flatMap((use) => {
    const call = analysis.callOf(use)
    return call !== undefined && analysis.program.writeOf(analysis.parentOf(call))?.kind === 'value' ? call : []
  })
  return outside(AS_TEXT, encoded, analysis).map((node) => findingAt(node, IN_XML, analysis))
}

/** Those of the printed values that no match of `pattern` holds. */
function outside (pattern: RegExp, values: AnyNode[], analysis: Analysis): AnyNode[] {
  const matches = values.length === 0 ? [] : matchesInOutput(pattern, analysis, true)
  return values.filter((value) => !matches.some(({ holds }) => holds(analysis.program.sourceOffset(value.start))))
}

function onlyArgumentOf (node: AnyNode, analysis: Analysis): string | undefined {
  const call = knownCallOf(node, analysis)?.node
  const [only, other] = call?.arguments ?? []
  const standsAlone = only !== undefined && !['SpreadElement', 'SequenceExpression'].includes(only.type)
  return standsAlone && other === undefined ? analysis.program.codeOf(only) : undefined
}
