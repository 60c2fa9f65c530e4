import type { AnyNode } from 'acorn'
import type { Logger } from '../../../types/core.js'
import type { Analysis } from '../analysis/analysis.js'
import { locationOf } from '../faults.js'
import type { Range } from '../source-text.js'
import type { Template } from '../template.js'

/** `strict: true` refuses a template for an error, and `'all'` also for a warning. Nothing does for a note. */
export type Severity = 'error' | 'warning' | 'note'

/** A mistake that can be seen with no request. */
export interface Finding {
  template: Template
  /** A fault in a sample or a type has none, and cannot be allowed. */
  rule?: string
  severity: Severity
  range: Range
  message: string
  /** The text to put in place of `range`. */
  fix?: string
}

export type Wording = Pick<Finding, 'message' | 'fix'>
/** The part of a finding that a rule gives. */
export type Found = Pick<Finding, 'range'> & Wording

export function findingAt (node: AnyNode, message: string, analysis: Analysis): Found {
  return { range: analysis.rangeOf(node), message }
}

/** For a name that is wrong. `meant` is the one to put in its place, if one is near. */
export function didYouMean (problem: string, meant: string | undefined): Wording {
  return meant === undefined ? { message: problem } : { message: `${problem}. Did you mean "${meant}"?`, fix: meant }
}

export function withoutRepeats (findings: readonly Finding[]): Finding[] {
  const keyOf = ({ template, range, message }: Finding): string => `${template.name}:${range.line} ${message}`
  const seen = new Set<string>()
  return findings.filter((finding) => !seen.has(keyOf(finding)) && seen.add(keyOf(finding)))
}

/** A finding as one line, with its place. */
export function describeFinding ({ template, range, message }: Finding): string {
  return `Template "${template.name}", line ${range.line}: ${message}`
}

export function logFinding (log: Logger, finding: Finding): void {
  const { template, range, message, rule, severity } = finding
  const details = { ...locationOf(template, range), path: template.path, rule, severity, reason: message }
  log.warn(details, describeFinding(finding))
}
