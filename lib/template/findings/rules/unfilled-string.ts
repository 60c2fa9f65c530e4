// A value that was meant to be filled in: '/notes/${id}' in plain quotes, `/notes/{note.id}`, or {{ it.id }} as text.
import type { AnyNode } from 'acorn'
import type { Remark } from '../../faults.js'
import { calleeOf, methodOf } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'

// The first group of each is the name that the placeholder begins with.
const IN_QUOTES = /\$\{([\w$]+)(?:[.(][^{}]*)?\}/g
/** `{a.b}`, `{a()}` and `$(a}`. */
const MISTYPED = [/(?<!\{)\{([\w$]+)(?:\.[\w$.]+|[\w$.]*\([^(){}]*\))\}/g, /\$\(([\w$]+)(?:[^(){}]|\([^(){}]*\))*\}/g]
/** `{id}` and `$id` may also belong to a URI template, an XPath or a GraphQL query. */
const AMBIGUOUS = [/(?<!\{)\{([\w$]+)\}/g, /\$(\w+)/g]
/** As JavaScript, Handlebars and WireMock write a value. */
const IN_TEXT = /(?:\$\{|\{\{) *(?:it|request|meta)\.[\w$.]+ *\}+/

const SEARCHES = ['replace', 'replaceAll', 'split', 'includes', 'contains']
/** Scripts and examples of code have their own use for the braces. */
const MAY_HOLD_CODE = ['html', 'md', 'js']

export const unfilledString: Rule = {
  name: 'unfilled-string',
  severity: 'warning',
  find: (code) => code.format === 'js' ? [] : [...inQuotes(code), ...inBackticks(code), ...inText(code)]
}

function inQuotes (code: Code): Remark[] {
  return code.nodes('Literal').flatMap((node) => {
    if (typeof node.value !== 'string' || !node.value.includes('${')) return []
    const [found] = matchesIn(node.value, [IN_QUOTES]).find((match) => isKnown(match, code)) ?? []
    if (found === undefined || isSearchedFor(found, code)) return []
    return code.remark(node, `"${found}" is filled in only between backticks`)
  })
}

function inBackticks (code: Code): Remark[] {
  return code.nodes('TemplateElement').flatMap((node) => {
    const text = node.value.raw.replaceAll('\\${', '')
    const mistyped = matchesIn(text, MISTYPED).find((match) => isKnown(match, code))
    const [found] = mistyped ?? matchesIn(text, AMBIGUOUS).find(([, name]) => isUnread(name, code)) ?? []
    return found === undefined ? [] : code.remark(node, `"${found}" is not filled in. Write it as \${…}`)
  })
}

function inText ({ format, program }: Code): Remark[] {
  if (MAY_HOLD_CODE.includes(format)) return []
  return program.spans.flatMap(({ token }) => {
    const found = token.kind === 'text' ? IN_TEXT.exec(token.content) : null
    if (found === null) return []
    const line = token.line + token.content.slice(0, found.index).split('\n').length - 1
    return { line, message: `"${found[0]}" is printed as text. Write it as <%= … %>` }
  })
}

function matchesIn (text: string, patterns: RegExp[]): RegExpMatchArray[] {
  return patterns.flatMap((pattern) => [...text.matchAll(pattern)])
}

/** Whether a placeholder begins with a name that the template has, or calls a helper. */
function isKnown ([placeholder, name]: RegExpMatchArray, code: Code): boolean {
  const callsHelper = Object.hasOwn(code.scope.helpers, name) && placeholder.includes(`${name}(`)
  return callsHelper || ['it', 'request', 'meta'].includes(name) || named(name, code).length > 0
}

/** Whether the template sets a variable of this name, and then has no use for it. */
function isUnread (name: string, code: Code): boolean {
  return named(name, code).some((node) => code.variableOf(node)?.references.every((use) => !use.isRead()))
}

function named (name: string, code: Code): AnyNode[] {
  return code.nodes('Identifier').filter((node) => node.name === name)
}

/** As in `text.replace('${name}', name)`, where the template fills the placeholder in by itself. */
function isSearchedFor (placeholder: string, code: Code): boolean {
  return code.nodes('Literal').some((node) => {
    const call = node.value === placeholder ? code.parentOf(node) : undefined
    return SEARCHES.includes(methodOf(call) ?? calleeOf(call) ?? '')
  })
}
