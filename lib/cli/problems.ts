// Errors and warnings as a compiler prints them.
import { isAbsolute, relative } from 'node:path'
import { styleText } from 'node:util'
import type { ErrorFields, Logger } from '../../types/core.js'
import { messageOf } from '../base/errors.js'

export interface Problem extends Pick<ErrorFields, 'template' | 'path' | 'line' | 'excerpt'> {
  severity: 'error' | 'warning' | 'note'
  message: string
}

type Style = 'bold' | 'dim' | 'red' | 'yellow' | 'cyan' | 'green'

const COLOURS: Record<Problem['severity'], Style> = { error: 'red', warning: 'yellow', note: 'cyan' }
/** The place is printed in front, so the message need not name it again. */
const PLACE = /^Template ".*?"(?:, line| does not compile at line| failed at line) \d+: /

export function paint (stream: NodeJS.WriteStream, style: Style, text: string): string {
  // Without the option, newer versions of Node would ask whether standard output is a terminal.
  return stream.isTTY && stream.hasColors() ? (styleText as (...args: unknown[]) => string)(style, text, { validateStream: false }) : text
}

export function toProblem (severity: Problem['severity'], message: string, { template, path, line, excerpt }: ErrorFields): Problem {
  // With no template, a line is that of a body, which the message names.
  return { severity, template, path, line: template === undefined ? undefined : line, message: message.replace(PLACE, '').replace(/\s*\n\s*/g, ' '), excerpt }
}

export function problemsOf (error: unknown): Problem[] {
  const fields = Object(error) as ErrorFields
  const { expression } = Object(fields.cause) as { expression?: string }
  const message = expression === undefined ? messageOf(error) : messageOf(error).replace('a value is', () => `"${expression}" is`)
  return fields.errors?.flatMap(problemsOf) ?? [toProblem('error', message, fields)]
}

/** A logger that turns what it is told into problems. */
export function problemLogger (take: (problem: Problem) => void): Logger {
  return {
    warn: (details, message) => take(toProblem('warning', message, details)),
    error: ({ err }: { err?: unknown }) => problemsOf(err).forEach(take)
  }
}

function shownPath (path: string): string {
  const short = relative('.', path)
  return short.startsWith('..') || isAbsolute(short) ? path : short || '.'
}

export function count (number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`
}

export function printProblems (stream: NodeJS.WriteStream, problems: readonly Problem[]): void {
  for (const { severity, template, path, line, message, excerpt } of problems) {
    const file = path === undefined ? template : shownPath(path)
    const place = file === undefined ? '' : `${paint(stream, 'bold', line === undefined ? `${file}:` : `${file}:${line}:`)} `
    // An error needs no label after its place.
    const label = severity === 'error' && place !== '' ? '' : `${paint(stream, COLOURS[severity], `${severity}:`)} `
    stream.write(`${place}${label}${message}\n${excerpt === undefined ? '' : `${drawExcerpt(stream, excerpt, message, COLOURS[severity])}\n\n`}`)
  }
}

/** Underlines the first piece that the message quotes, where the marked line has it. */
function drawExcerpt (stream: NodeJS.WriteStream, excerpt: string, message: string, colour: Style): string {
  return excerpt.replace(/\n +\d+ \| $/, '').split('\n').flatMap((row) => {
    const start = row.indexOf('|') + 1
    const [gutter, text] = [row.slice(0, start), row.slice(start).replaceAll('\t', '  ')]
    if (row[0] !== '>') return paint(stream, 'dim', gutter + text)

    const subject = /"([^"]+)"/.exec(message.replace(/.*and found/, ''))?.[1] ?? ''
    const pattern = subject.replace(/\W/g, '\\$&').replace(/^\w/, '\\b$&').replace(/\w$/, '$&\\b')
    // Where it stands twice, nothing tells which is meant.
    const places = subject === '' ? [] : [...text.matchAll(new RegExp(pattern, 'g'))]
    const marked = paint(stream, colour, gutter) + text
    if (places.length !== 1) return marked
    return [marked, `${paint(stream, 'dim', '|'.padStart(start))}${' '.repeat(places[0].index)}${paint(stream, colour, '^'.repeat(subject.length))}`]
  }).join('\n')
}
