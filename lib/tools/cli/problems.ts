// Errors and warnings as a compiler prints them.
import { isAbsolute, relative } from 'node:path'
import { styleText } from 'node:util'
import type { ErrorFields, Logger } from '../../../types/core.js'
import { messageOf } from '../../base/errors.js'
import { locationOf } from '../../template/faults.js'
import type { Finding, Severity } from '../../template/findings/finding.js'
import type { Range } from '../../template/source-text.js'
import { RULES_PAGE } from './rule-help.js'

type ExcerptField = 'excerpt' | 'excerptOffset'

/** A finding or an error, as `check --json` prints it. */
export interface Problem extends Pick<ErrorFields, 'template' | 'path' | 'rule' | keyof Range | ExcerptField> {
  severity: Severity
  message: string
}

type Style = 'bold' | 'dim' | 'red' | 'yellow' | 'cyan' | 'green'

const COLOURS: Record<Problem['severity'], Style> = { error: 'red', warning: 'yellow', note: 'cyan' }

export function paint (stream: NodeJS.WriteStream, style: Style, text: string): string {
  if (!stream.isTTY || !stream.hasColors()) return text
  // Without the option, newer versions of Node would ask whether standard output is a terminal.
  return (styleText as (...args: unknown[]) => string)(style, text, { validateStream: false })
}

export function toProblem (severity: Problem['severity'], message: string, fields: ErrorFields): Problem {
  const { template, path, rule, excerpt, excerptOffset, reason } = fields
  // With no template, a position is one in a body, which the message names.
  const { line, column, endLine, endColumn }: ErrorFields = template === undefined ? {} : fields
  // The place is printed in front, so the message need not name it again.
  const oneLine = (reason ?? message).replace(/\s*\n\s*/g, ' ')
  return { severity, rule, template, path, line, column, endLine, endColumn, message: oneLine, excerpt, excerptOffset }
}

export function problemAt ({ template, range, severity, message, rule }: Finding): Problem {
  return toProblem(severity, message, { ...locationOf(template, range), path: template.path, rule })
}

export function problemsOf (error: unknown): Problem[] {
  const fields = Object(error) as ErrorFields
  if (fields.errors !== undefined) return fields.errors.flatMap(problemsOf)

  // A client must not see a template's source, so only the cause names the expression that had no value.
  const { namedReason } = Object(fields.cause) as { namedReason?: string }
  return [toProblem('error', messageOf(error), { ...fields, reason: namedReason ?? fields.reason })]
}

/** Of what is logged as a warning. An error that `strict` lets pass is shown as a warning too. */
export function loggedSeverity (severity: unknown): Severity {
  return severity === 'note' ? 'note' : 'warning'
}

/** A logger that turns what it is told into problems. */
export function problemLogger (take: (problem: Problem) => void): Logger {
  return {
    warn (details: { severity?: unknown }, message) {
      take(toProblem(loggedSeverity(details.severity), message, details as ErrorFields))
    },
    error: ({ err }: { err?: unknown }) => problemsOf(err).forEach(take)
  }
}

export function count (number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`
}

export function printProblems (stream: NodeJS.WriteStream, problems: readonly Problem[]): void {
  for (const problem of problems) {
    const details = [...excerptRows(stream, problem), ...ruleRows(stream, problem)]
    const rows = details.length === 0 ? [] : [...details, '']
    stream.write(`${[heading(stream, problem), ...rows].join('\n')}\n`)
  }
}

function heading (stream: NodeJS.WriteStream, { severity, template, path, line, message }: Problem): string {
  const label = paint(stream, COLOURS[severity], `${severity}:`)
  const file = path === undefined ? template : shownPath(path)
  if (file === undefined) return `${label} ${message}`

  const place = paint(stream, 'bold', line === undefined ? `${file}:` : `${file}:${line}:`)
  // An error needs no label after its place.
  return severity === 'error' ? `${place} ${message}` : `${place} ${label} ${message}`
}

function shownPath (path: string): string {
  const short = relative('.', path)
  return short.startsWith('..') || isAbsolute(short) ? path : short || '.'
}

function ruleRows (stream: NodeJS.WriteStream, { rule, severity }: Problem): string[] {
  if (rule === undefined) return []
  const rows = [`${severity}: ${rule}`, `help: ${shownPath(RULES_PAGE)}#${rule}`]
  return rows.map((row) => paint(stream, 'dim', `      = ${row}`))
}

function excerptRows (stream: NodeJS.WriteStream, problem: Problem): string[] {
  const colour = COLOURS[problem.severity]
  // After the last line break of a file, there is no line to show.
  const rows = problem.excerpt?.replace(/\n +\d+ \| $/, '').split('\n') ?? []
  return rows.flatMap((row) => {
    const gutter = row.slice(0, row.indexOf('|') + 2)
    const text = row.slice(gutter.length)
    if (!gutter.startsWith('>')) return paint(stream, 'dim', gutter + withoutTabs(text))

    const marked = paint(stream, colour, gutter) + withoutTabs(text)
    const underline = underlineOf(problem, text)
    if (underline === undefined) return marked
    return [marked, paint(stream, 'dim', '| '.padStart(gutter.length)) + paint(stream, colour, underline)]
  })
}

/** `text` is the line at fault, which the excerpt may have cut short. */
function underlineOf (problem: Problem, text: string): string | undefined {
  const { line, column = Infinity, endLine, endColumn, excerptOffset = 0 } = problem
  const start = column - 1 - excerptOffset
  if (start > text.length) return undefined
  const end = endLine === line && endColumn !== undefined ? endColumn - 1 - excerptOffset : text.length
  const width = (part: string): number => withoutTabs(part).length
  return ' '.repeat(width(text.slice(0, start))) + '^'.repeat(Math.max(width(text.slice(start, end)), 1))
}

function withoutTabs (text: string): string {
  return text.replaceAll('\t', '  ')
}
