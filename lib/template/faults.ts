// Errors that point into a template.
import type { ErrorFields } from '../../types/core.js'
import { errors } from '../base/errors.js'
import type { Range } from './source-text.js'

/** A fault found while compiling, before it is tied to a template. */
export class SourceFault extends Error {
  constructor (message: string, readonly range: Range, options?: ErrorOptions) {
    super(message, options)
  }
}

export interface NamedSource {
  name: string
  source: string
}

/** At least the line is known of every fault. */
type Position = Pick<Range, 'line'> & Partial<Range>

const EXCERPT_WIDTH = 200
const CONTEXT_WIDTH = 80

// In quotes, a folder's name may hold spaces.
const QUOTED_PATH = /(?<=['"])(?:file:\/\/|[A-Za-z]:)?[\\/](?:[^'"\n\\/]+[\\/])+/g
const ABSOLUTE_PATH = /(?<=^|[\s'"`(=])(?:file:\/\/|[A-Za-z]:)?[\\/](?:[^\s'"`\\/)]+[\\/])+/g

/** For a message that the client will see. The whole of it stays in the error's `cause`. */
export function withoutPaths (message: string): string {
  return message.replace(QUOTED_PATH, '…/').replace(ABSOLUTE_PATH, '…/')
}

/** The fields by which an error or a log entry points into a template. */
export function locationOf ({ name, source }: NamedSource, position: Position): Position & ErrorFields {
  const { line, column = 1 } = position
  // Of a long line, the excerpt has the part with the fault.
  const excerptOffset = column > EXCERPT_WIDTH - CONTEXT_WIDTH ? column - CONTEXT_WIDTH : 0
  const excerpt = excerptOf(source, line, excerptOffset)
  return { template: name, ...position, excerpt, ...excerptOffset > 0 && { excerptOffset } }
}

export function locate (error: Error, template: NamedSource, position: Position): Error {
  return Object.assign(error, locationOf(template, position))
}

function excerptOf (source: string, line: number, offset: number): string {
  const first = Math.max(line - 2, 1)
  const lines = source.replace(/^\ufeff/, '').split(/\r\n?|\n/, line + 2).slice(first - 1)
  return lines.map((text, i) => {
    const isAtFault = first + i === line
    const shown = isAtFault && offset > 0 ? `…${text.slice(offset + 1)}` : text
    return `${isAtFault ? '>' : ' '} ${String(first + i).padStart(3)} | ${shown.slice(0, EXCERPT_WIDTH)}`
  }).join('\n')
}

export function compileFailed (template: NamedSource, fault: SourceFault): Error {
  const message = `Template "${template.name}" does not compile at line ${fault.range.line}: ${fault.message}`
  const error = new errors.FST_RENDER_COMPILE_FAILED(message, { cause: fault.cause ?? fault })
  return locate(Object.assign(error, { reason: fault.message }), template, fault.range)
}

/** One error for a failed start or update. It has the first fault's code and fields, and all faults as `errors`. */
export function combine (faults: readonly Error[], what = 'start'): Error {
  for (const fault of faults) dropCompilerFrames(fault)
  const [first] = faults
  if (faults.length === 1) return first

  const list = faults.map((fault) => `- ${fault.message}`).join('\n')
  const message = `${faults.length} faults stop the ${what}:\n${list}`
  const combined = Object.assign(Object.create(Object.getPrototypeOf(first)) as Error, first, { message })
  Error.captureStackTrace(combined, combine)
  // The message lists them already. Node would print each again, but does not call a getter.
  return Object.defineProperty(combined, 'errors', { get: () => faults })
}

/** A fault that has a line of a template needs no stack, which would show only the compiler and its parsers. */
function dropCompilerFrames (fault: Error): void {
  if (!(fault instanceof errors.FST_RENDER_COMPILE_FAILED) || fault.line === undefined) return
  for (const error of [fault, fault.cause]) {
    if (error instanceof Error) error.stack = `${error.name}: ${error.message}`
  }
}
