// Errors and warnings as a compiler prints them.
import { isAbsolute, relative } from 'node:path'
import { styleText } from 'node:util'
import type { ErrorFields, Logger } from '../../../types/core.js'
import { messageOf } from '../../base/errors.js'
import { excerptOf } from '../../template/faults.js'
import type { Template } from '../../template/template.js'

export interface Problem extends Pick<ErrorFields, 'template' | 'path' | 'line' | 'excerpt' | 'rule'> {
  severity: 'error' | 'warning' | 'note'
  message: string
}

interface Remarked extends Pick<Problem, 'severity' | 'message' | 'rule'> {
  template: Template
  line: number
}

type Style = 'bold' | 'dim' | 'red' | 'yellow' | 'cyan' | 'green'

const COLOURS: Record<Problem['severity'], Style> = { error: 'red', warning: 'yellow', note: 'cyan' }

export function paint (stream: NodeJS.WriteStream, style: Style, text: string): string {
  if (!stream.isTTY || !stream.hasColors()) return text
  // Without the option, newer versions of Node would ask whether standard output is a terminal.
  return (styleText as (...args: unknown[]) => string)(style, text, { validateStream: false })
}

export function toProblem (severity: Problem['severity'], message: string, fields: ErrorFields): Problem {
  const { template, path, rule, excerpt, reason } = fields
  // With no template, a line is that of a body, which the message names.
  const line = template === undefined ? undefined : fields.line
  // The place is printed in front, so the message need not name it again.
  const oneLine = (reason ?? message).replace(/\s*\n\s*/g, ' ')
  return { severity, rule, template, path, line, message: oneLine, excerpt }
}

/** A problem at a line of a template that is at hand. */
export function problemAt ({ template: { name, path, source }, line, severity, message, rule }: Remarked): Problem {
  return toProblem(severity, message, { template: name, path, line, rule, excerpt: excerptOf(source, line) })
}

export function problemsOf (error: unknown): Problem[] {
  const fields = Object(error) as ErrorFields
  if (fields.errors !== undefined) return fields.errors.flatMap(problemsOf)

  // A client must not see a template's source, so only the cause names the expression that had no value.
  const { namedReason } = Object(fields.cause) as { namedReason?: string }
  return [toProblem('error', messageOf(error), { ...fields, reason: namedReason ?? fields.reason })]
}

/** A logger that turns what it is told into problems. */
export function problemLogger (take: (problem: Problem) => void): Logger {
  return {
    warn: (details, message) => take(toProblem('warning', message, details)),
    error: ({ err }: { err?: unknown }) => problemsOf(err).forEach(take)
  }
}

export function count (number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`
}

export function printProblems (stream: NodeJS.WriteStream, problems: readonly Problem[]): void {
  for (const problem of problems) {
    const details = [...excerptRows(stream, problem), ...ruleRow(stream, problem)]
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

function ruleRow (stream: NodeJS.WriteStream, { rule, severity }: Problem): string[] {
  return rule === undefined ? [] : [paint(stream, 'dim', `      = ${severity}: ${rule}`)]
}

function excerptRows (stream: NodeJS.WriteStream, { excerpt, message, severity }: Problem): string[] {
  const colour = COLOURS[severity]
  // After the last line break of a file, there is no line to show.
  const rows = excerpt?.replace(/\n +\d+ \| $/, '').split('\n') ?? []
  return rows.flatMap((row) => {
    const gutter = row.slice(0, row.indexOf('|') + 1)
    const text = row.slice(gutter.length).replaceAll('\t', '  ')
    if (!gutter.startsWith('>')) return paint(stream, 'dim', gutter + text)

    const marked = paint(stream, colour, gutter) + text
    const subject = subjectOf(message)
    const column = onlyPlaceOf(subject, text)
    if (column === undefined) return marked
    const underline = ' '.repeat(column) + paint(stream, colour, '^'.repeat(subject.length))
    return [marked, paint(stream, 'dim', '|'.padStart(gutter.length)) + underline]
  })
}

/** A guess at what to underline: the first piece that the message quotes, or what a parser has found. */
function subjectOf (message: string): string {
  return /"([^"]+)"/.exec(message.replace(/.*and found/, ''))?.[1] ?? ''
}

/** Where it stands twice, nothing tells which is meant. */
function onlyPlaceOf (subject: string, text: string): number | undefined {
  if (subject === '') return undefined
  const escaped = subject.replace(/\W/g, '\\$&')
  const wholeWord = escaped.replace(/^\w/, '\\b$&').replace(/\w$/, '$&\\b')
  const places = [...text.matchAll(new RegExp(wholeWord, 'g'))]
  return places.length === 1 ? places[0].index : undefined
}
