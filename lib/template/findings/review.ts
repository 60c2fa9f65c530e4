// Runs the rules. They look for the mistakes that can be seen with no request.
import type { Finding } from '../../../types/core.js'
import { messageOf } from '../../base/errors.js'
import type { Parsed } from '../compile/compile.js'
import type { Remark } from '../faults.js'
import type { Scope } from '../compile/generate.js'
import type { Template } from '../template.js'
import { allowancesOf, allows } from './allow.js'
import { Code } from '../analysis/analysis.js'
import type { Clue, Rule, StoreRule } from './rule.js'
import { RULES } from './rules/index.js'
import type { StoreView } from './store-view.js'
import { summaries, summarize, summaryOf } from '../analysis/summary.js'

/** What one rule has seen in a template. Whether it is a finding may depend on the store. */
export interface Suspicion {
  template: Template
  rule: Rule | StoreRule
  clue: Clue
}

/** A finding, with the template itself in place of its name. */
export interface TemplateFinding extends Omit<Finding, 'template' | 'path'> {
  template: Template
}

// A review outlives the compiled function, so a template that was evicted does not pay for it again.
const reviews = new WeakMap<Template, Suspicion[]>()

/** Each template goes through here, or through `copyReview`, before the store asks about it. */
export function review (parsed: Parsed, scope: Scope): void {
  const { template } = parsed
  if (reviews.has(template)) return

  const code = new Code(parsed, scope)
  const allowances = allowancesOf(code)
  const suspicions = RULES
    .flatMap((rule) => run(rule, code))
    .filter(({ rule, clue }) => !allows(allowances, rule.name, clue.line))
  reviews.set(template, suspicions.sort((a, b) => a.clue.line - b.clue.line))
  summaries.set(template, summarize(code))
}

function run (rule: Rule | StoreRule, code: Code): Suspicion[] {
  const { template } = code
  try {
    return rule.find(code).map((clue) => ({ template, rule, clue }))
  } catch (error) {
    // A rule that fails, as on code that nests too deep, must not stop a template that runs.
    const clue = { line: template.firstLine, message: `the rule ${rule.name} could not check it: ${messageOf(error)}` }
    return [{ template, rule: { name: rule.name, severity: 'warning', find: () => [] }, clue }]
  }
}

/** For a template with the name and the source of one that has been reviewed. */
export function copyReview (from: Template, template: Template): void {
  if (reviews.has(template)) return
  reviews.set(template, suspicionsOf(from).map((suspicion) => ({ ...suspicion, template })))
  summaries.set(template, summaryOf(from))
}

export function suspicionsOf (template: Template): readonly Suspicion[] {
  return reviews.get(template) as Suspicion[]
}

export function confirm ({ template, rule, clue }: Suspicion, store: StoreView): TemplateFinding | undefined {
  const message = 'confirm' in rule ? rule.confirm(clue, store, template) : (clue as Remark).message
  if (message === undefined) return undefined
  return { template, line: clue.line, message, rule: rule.name, severity: rule.severity }
}

/** By line. */
export function findingsOf (template: Template, store: StoreView): TemplateFinding[] {
  return withoutRepeats(suspicionsOf(template).flatMap((suspicion) => confirm(suspicion, store) ?? []))
}

export function withoutRepeats (findings: readonly TemplateFinding[]): TemplateFinding[] {
  const keyOf = ({ template, line, message }: TemplateFinding): string => `${template.name}:${line} ${message}`
  return [...new Map(findings.map((finding) => [keyOf(finding), finding])).values()]
}
