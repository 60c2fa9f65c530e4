// The rules that a template turns off, by a comment or in its front matter.
import type { AnyNode } from 'acorn'
import type { Analysis } from '../analysis/analysis.js'
import { rangeOfKey } from '../parse/front-matter.js'
import type { Range } from '../source-text.js'
import type { Template } from '../template.js'

interface Allowance {
  rule: string
  /** Where it is written. */
  range: Range
  firstLine: number
  lastLine: number
}

// A reason may follow the names, after a colon or a dash.
const ALLOW = /^\s*allow\s+([\w,\s-]+?)\s*(?::|\s-+\s|$)/
// The name of each rule has a hyphen. So "allow admins only" is a comment like any other.
const RULE_NAME = /\w-\w/

export function allowancesOf (analysis: Analysis): readonly Allowance[] {
  return analysis.once(findAllowances)
}

export function isAllowed (rule: string, { line }: Range, analysis: Analysis): boolean {
  return allowancesOf(analysis).some((allowance) => {
    return allowance.rule === rule && line >= allowance.firstLine && line <= allowance.lastLine
  })
}

function findAllowances (analysis: Analysis): Allowance[] {
  return [...inFrontMatter(analysis.template), ...inComments(analysis)]
}

function inFrontMatter ({ meta, source }: Template): Allowance[] {
  const rules = [meta.allow].flat().flatMap((item) => typeof item === 'string' ? namesIn(item) : [])
  return rules.map((rule) => ({ rule, range: rangeOfKey(source, 'allow'), firstLine: 1, lastLine: Infinity }))
}

function inComments (analysis: Analysis): Allowance[] {
  return analysis.program.comments.flatMap((comment) => {
    const rules = namesIn(ALLOW.exec(comment.value)?.[1] ?? '')
    if (rules.length === 0 || !rules.every((rule) => RULE_NAME.test(rule))) return []

    const range = analysis.rangeOf(comment)
    const lastLine = lastLineOfNames(range.line, range.endLine + 1, analysis)
    return rules.map((rule) => ({ rule, range, firstLine: range.line, lastLine }))
  })
}

/** A call or a read that begins on these lines may have its name on a later one, which is where a finding stands. */
function lastLineOfNames (first: number, last: number, analysis: Analysis): number {
  const { program: { source }, program } = analysis
  const lineOf = (node: AnyNode): number => source.lineAt(program.sourceOffset(node.start))
  const names = analysis.nodes('CallExpression', 'MemberExpression')
    .filter((node) => lineOf(node) >= first && lineOf(node) <= last)
    .flatMap((node): AnyNode[] => node.type === 'CallExpression' ? node.arguments.slice(0, 1) : [node.property])
  return names.reduce((line, name) => Math.max(line, lineOf(name)), last)
}

function namesIn (list: string): string[] {
  return list.match(/[^\s,]+/g) ?? []
}
