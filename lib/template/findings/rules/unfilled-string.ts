// A value that was meant to be filled in: '/notes/${id}' in plain quotes, `/notes/{note.id}`, or {{ it.id }} as text.
import type { Analysis } from '../../analysis/analysis.js'
import { hasRole } from '../../analysis/calls.js'
import { findingAt, type Found } from '../finding.js'
import type { Rule } from '../rule.js'

// The first group of each is the name that the placeholder begins with.
const IN_QUOTES = /\$\{([\w$]+)(?:[.(][^{}]*)?\}/g
/** `{a.b}`, `{a()}` and `$(a}`. */
const MISTYPED = [/(?<!\{)\{([\w$]+)(?:\.[\w$.]+|[\w$.]*\([^(){}]*\))\}/g, /\$\(([\w$]+)(?:[^(){}]|\([^(){}]*\))*\}/g]
/** `{id}` and `$id` may also belong to a URI template, an XPath or a GraphQL query. */
const AMBIGUOUS = [/(?<!\{)\{([\w$]+)\}/g, /\$(\w+)/g]
/** As JavaScript, Handlebars and WireMock write a value. */
const IN_TEXT = /(?:\$\{|\{\{) *(?:it|request|meta)\.[\w$.]+ *\}+/

/** Scripts and examples of code have their own use for the braces. */
const MAY_HOLD_CODE = ['html', 'md', 'js']

export const unfilledString: Rule = {
  name: 'unfilled-string',
  severity: 'warning',
  find: (analysis) => analysis.format === 'js' ? [] : [...inQuotes(analysis), ...inBackticks(analysis), ...inText(analysis)]
}

function inQuotes (analysis: Analysis): Found[] {
  return analysis.nodes('Literal').flatMap((node) => {
    if (typeof node.value !== 'string' || !node.value.includes('${')) return []
    const [found] = matchesIn(node.value, [IN_QUOTES]).find((match) => isKnown(match, analysis)) ?? []
    if (found === undefined || isSearchedFor(found, analysis)) return []
    return findingAt(node, `"${found}" is filled in only between backticks`, analysis)
  })
}

function inBackticks (analysis: Analysis): Found[] {
  return analysis.nodes('TemplateElement').flatMap((node) => {
    const text = node.value.raw.replaceAll('\\${', '')
    const mistyped = matchesIn(text, MISTYPED).find((match) => isKnown(match, analysis))
    const [found] = mistyped ?? matchesIn(text, AMBIGUOUS).find(([, name]) => isUnread(name, analysis)) ?? []
    return found === undefined ? [] : findingAt(node, `"${found}" is not filled in. Write it as \${…}`, analysis)
  })
}

/** `foreign-tag` leaves such a tag to this rule. */
export function isUnfilledInText (tag: string, format: string): boolean {
  return !MAY_HOLD_CODE.includes(format) && IN_TEXT.test(tag)
}

function inText ({ format, program }: Analysis): Found[] {
  if (MAY_HOLD_CODE.includes(format)) return []
  return program.spans.flatMap(({ token }) => {
    const found = token.kind === 'text' ? IN_TEXT.exec(token.content) : null
    if (found === null) return []
    const start = token.start + found.index
    const range = program.source.range(start, start + found[0].length)
    return { range, message: `"${found[0]}" is printed as text. Write it as <%= … %>` }
  })
}

function matchesIn (text: string, patterns: RegExp[]): RegExpMatchArray[] {
  return patterns.flatMap((pattern) => [...text.matchAll(pattern)])
}

/** Whether a placeholder begins with a name that the template has, or calls a helper. */
function isKnown ([placeholder, name]: RegExpMatchArray, analysis: Analysis): boolean {
  const { environment: { builtIns, helpers }, bindings } = analysis
  const callsHelper = (builtIns.has(name) || Object.hasOwn(helpers, name)) && placeholder.includes(`${name}(`)
  const isUsed = bindings.free.has(name) || bindings.variables.some((variable) => variable.name === name)
  return callsHelper || isUsed || ['it', 'request', 'meta'].includes(name)
}

/** Whether the template sets a variable of this name, and then has no use for it. */
function isUnread (name: string, { bindings }: Analysis): boolean {
  return bindings.variables.some((variable) => {
    return variable.name === name && variable.isParameter !== true && variable.reads.length === 0
  })
}

/** As in `text.replace('${name}', name)`, where the template fills the placeholder in by itself. */
function isSearchedFor (placeholder: string, analysis: Analysis): boolean {
  return analysis.nodes('Literal').some((node) => {
    const call = node.value === placeholder ? analysis.parentOf(node) : undefined
    const callee = analysis.calleeOf(call)
    return call?.type === 'CallExpression' && (callee === undefined || hasRole(callee, 'searched text'))
  })
}
