// Runs the rules.
import { messageOf } from '../../base/errors.js'
import type { Analysis } from '../analysis/analysis.js'
import { summarize } from '../analysis/summary.js'
import type { Range } from '../source-text.js'
import type { Template } from '../template.js'
import { isAllowed } from './allow.js'
import { withoutRepeats, type Finding, type Found } from './finding.js'
import type { Candidate, Rule, StoreRule } from './rule.js'
import { RULES } from './rules/index.js'
import { summaries, summaryOf, type StoreView } from './store-view.js'

/** What one rule has seen in a template. */
export interface Pending {
  rule: Rule | StoreRule
  candidate: Candidate
}

// A review outlives the compiled function, so a template that was evicted does not pay for it again.
const reviews = new WeakMap<Template, readonly Pending[]>()

/** Each template goes through here, or through `copyReview`, before the store asks about it. */
export function review (analysis: Analysis): void {
  const { template } = analysis
  if (reviews.has(template)) return

  const pending = RULES
    .flatMap((rule) => run(rule, analysis))
    .filter(({ rule, candidate }) => !isAllowed(rule.name, candidate.range, analysis))
  reviews.set(template, pending.sort((a, b) => a.candidate.range.line - b.candidate.range.line))
  summaries.set(template, summarize(analysis))
}

function run (rule: Rule | StoreRule, analysis: Analysis): Pending[] {
  try {
    return rule.find(analysis).map((candidate) => ({ rule, candidate }))
  } catch (error) {
    // A rule that fails, as on code that nests too deep, must not stop a template that runs.
    return [failureOf(rule.name, error, analysis.program.source.rangeOfLine(analysis.template.firstLine))]
  }
}

function failureOf (name: string, error: unknown, range: Range): Pending {
  const found: Found = { range, message: `the rule ${name} could not check it: ${messageOf(error)}` }
  return { rule: { name, severity: 'warning', find: () => [found] }, candidate: found }
}

/** For a template with the name and the source of one that has been reviewed. */
export function copyReview (from: Template, template: Template): void {
  if (reviews.has(template)) return
  reviews.set(template, pendingOf(from))
  summaries.set(template, summaryOf(from))
}

export function pendingOf (template: Template): readonly Pending[] {
  return reviews.get(template) as Pending[]
}

export function confirm ({ rule, candidate }: Pending, template: Template, store: StoreView): Finding | undefined {
  const wording = 'confirm' in rule ? rule.confirm(candidate, store, template) : candidate as Found
  if (wording === undefined) return undefined
  const { message, fix } = wording
  return { template, rule: rule.name, severity: rule.severity, range: candidate.range, message, fix }
}

/** By line. */
export function findingsOf (template: Template, store: StoreView): Finding[] {
  return withoutRepeats(pendingOf(template).flatMap((pending) => confirm(pending, template, store) ?? []))
}
