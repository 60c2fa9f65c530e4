// Makes a template that is being typed into one that parses, with a marker where the cursor is.
import type { AnyNode } from 'acorn'
import { ifValid } from '../../base/errors.js'
import type { Analysis } from '../../template/analysis/analysis.js'
import { feedJs, JS_START, type JsState } from '../../template/escape/js.js'
import { isWithin } from '../../template/parse/ast.js'
import { createTemplate } from '../../template/template.js'
import type { OpenTemplate } from './workspace.js'

/** It is a name in code, and no template has it. */
export const MARKER = 'cursor__here'

const TAG = /<%[-_]?\s*[=~]?([^]*?)(?:[-_]?%>|(?=<%)|$)/g
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}', $: '}`' }

export interface Draft {
  analysis: Analysis
  /** The innermost node that holds the marker. */
  node: AnyNode
}

/** The marker takes the place of the text from `start` to `end`. It gives nothing outside a tag. */
export function draftAt ({ workspace, document, name }: OpenTemplate, start: number, end: number): Draft | undefined {
  const { text } = document.source
  const before = text.slice(0, start)
  if (before.lastIndexOf('<%') <= before.lastIndexOf('%>')) return undefined

  for (const source of repairsOf(before + MARKER, text.slice(end))) {
    const analysis = ifValid(() => workspace.analyze(createTemplate(name, source, document.path)))
    if (analysis === undefined) continue
    const offset = analysis.program.code.indexOf(MARKER)
    const node = analysis.allNodes.find((each) => isWithin({ start: offset, end: offset + MARKER.length }, each))
    return node && { analysis, node }
  }
  return undefined
}

/** The text as it is, then with its tag closed at the cursor, and last with everything closed there. */
function repairsOf (before: string, after: string): string[] {
  const tags = [...before.matchAll(TAG)].map(([, code]) => code)
  const ownEnd = closersOf(tags.slice(-1))
  const wholeEnd = closersOf(tags).slice(ownEnd.length)
  const tagEnd = /^(?:(?!<%)[^])*?%>/.exec(after)?.[0].length ?? after.search(/\n|<%|$/)
  // After `a ? b.` a branch is still to come, and after `if (a.` a statement.
  const ends = [ownEnd, ` : 0${ownEnd}`, ownEnd.replace('}', ';}')]
  const closed = ends.flatMap((end) => [
    `${before}${end} %>text${after.slice(tagEnd)}`,
    `${before}${end} %>text<% ${wholeEnd} %>`
  ])
  return [before + after, ...closed, `${onlyOwnTag(before)}${ownEnd} %>text`]
}

/** Where an earlier tag does not parse, what needs no variable still completes. */
function onlyOwnTag (before: string): string {
  return before.slice(0, before.indexOf('<%')) + before.slice(before.lastIndexOf('<%'))
}

/** What ends the string and the brackets that are open after this code. */
function closersOf (pieces: readonly string[]): string {
  const state: JsState = { ...JS_START }
  const open: string[] = []
  for (const char of pieces.join('\n')) {
    const { mode } = state
    feedJs(state, char)
    if (state.mode === 'code' && '([{'.includes(char)) open.push(mode === '`' ? '$' : char)
    else if (mode === 'code' && state.mode !== 'regex' && ')]}'.includes(char)) open.pop()
  }
  const quote = '\'"`'.includes(state.mode) ? state.mode : ''
  return quote + open.reverse().map((bracket) => CLOSERS[bracket]).join('')
}
