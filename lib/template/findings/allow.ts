// The rules that a template turns off, by a comment or in its front matter.
import { lineOfKey } from '../parse/front-matter.js'
import type { Program } from '../parse/program.js'
import type { Template } from '../template.js'

export interface Allowance {
  rule: string
  /** Where it is written. */
  line: number
  covers (line: number): boolean
}

// A reason may follow the names, after a colon or a dash.
const ALLOW = /^\s*allow\s+([\w,\s-]+?)\s*(?::|\s-+\s|$)/
// The name of each rule has a hyphen. So "allow admins only" is a comment like any other.
const RULE_NAME = /\w-\w/

export function allowancesOf ({ template, program }: { template: Template, program: Program }): Allowance[] {
  return [...inFrontMatter(template), ...inComments(program)]
}

export function allows (allowances: readonly Allowance[], rule: string, line: number): boolean {
  return allowances.some((allowance) => allowance.rule === rule && allowance.covers(line))
}

function inFrontMatter ({ meta, source }: Template): Allowance[] {
  if (meta.allow === undefined || meta.allow === null) return []
  const line = lineOfKey(source, 'allow')
  const rules = [meta.allow].flat().flatMap((item) => typeof item === 'string' ? namesIn(item) : [])
  return rules.map((rule) => ({ rule, line, covers: () => true }))
}

function inComments (program: Program): Allowance[] {
  return program.comments.flatMap(({ value, start, end }) => {
    const rules = namesIn(ALLOW.exec(value)?.[1] ?? '')
    if (!rules.every((rule) => RULE_NAME.test(rule))) return []

    const line = program.lineAt(start)
    const nextLine = program.lineAt(end) + 1
    return rules.map((rule) => ({ rule, line, covers: (other: number) => other >= line && other <= nextLine }))
  })
}

function namesIn (list: string): string[] {
  return list.match(/[^\s,]+/g) ?? []
}
