import { DiagnosticSeverity, type Diagnostic } from 'vscode-languageserver/node'
import type { ErrorFields } from '../../../types/index.js'
import { messageOf } from '../../base/errors.js'
import type { Finding, Severity } from '../../template/findings/finding.js'
import { helpUrlOf } from '../cli/rule-help.js'
import type { Document } from './document.js'

/** A finding, or the fault of a template that does not compile. */
export type Mistake = Omit<Finding, 'template'>

const SEVERITIES: Record<Severity, DiagnosticSeverity> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information
}

export function toDiagnostic ({ range, severity, message, rule }: Mistake, document: Document): Diagnostic {
  return {
    range: document.toRange(range),
    severity: SEVERITIES[severity],
    message,
    source: 'render-request',
    ...rule !== undefined && { code: rule, codeDescription: { href: helpUrlOf(rule) } }
  }
}

export function mistakeOf (error: unknown): Mistake {
  const { line = 1, column = 1, endLine = line, endColumn = column, reason } = error as ErrorFields
  return { range: { line, column, endLine, endColumn }, severity: 'error', message: reason ?? messageOf(error) }
}
