// Turns what a running template throws into the plugin's errors.
import type { ErrorFields } from '../../types/core.js'
import { errors, messageOf, toError } from '../base/errors.js'
import { locate, withoutPaths } from '../template/faults.js'
import type { Range } from '../template/source-text.js'
import type { Template } from '../template/template.js'
import { IteratorLimitError } from '../data/iterators.js'
import { Refusal } from '../template/escape/escaping-context.js'

interface Link {
  template: Template
  parent?: Link
}

const MAX_INCLUDERS = 20

type CodedError = (typeof errors)[keyof typeof errors]

/** `findRange` reads the error's stack, which an error that passes unchanged does not pay for. */
export function explainFailure (cause: unknown, template: Template, findRange: () => Range): unknown {
  function failure (Coded: CodedError, reason: string, ...options: [] | [{ cause: unknown }]): Error {
    return failedAt(Coded, reason, template, findRange(), ...options)
  }

  const isRefused = cause instanceof Refusal || cause instanceof IteratorLimitError
  if (isRefused) return failure(errors.FST_RENDER_INVALID_OUTPUT, cause.message, { cause })
  if (cause instanceof errors.FST_RENDER_TEMPLATE_NOT_FOUND && !('template' in cause)) {
    return failure(errors.FST_RENDER_TEMPLATE_NOT_FOUND, cause.message)
  }
  if (cause instanceof errors.FST_RENDER_INVALID_BODY && !('line' in cause)) return locate(cause, template, findRange())

  const hasOwnStatus = typeof (cause as { statusCode?: unknown } | null)?.statusCode === 'number'
  if (hasOwnStatus) return toError(cause)
  return failure(errors.FST_RENDER_EXECUTION_FAILED, withoutPaths(messageOf(cause)), { cause })
}

export function failedAt (
  Coded: CodedError, reason: string, template: Template, range: Range, ...options: [] | [{ cause: unknown }]
): Error {
  const error = new Coded(`Template "${template.name}" failed at line ${range.line}: ${reason}`, ...options)
  return locate(Object.assign(error, { reason }), template, range)
}

export function noteIncluders (error: Error & ErrorFields, { parent }: Link): void {
  for (let link = parent; link !== undefined; link = link.parent) {
    const count = (error.includedBy ??= []).push({ template: link.template.name })
    if (count === MAX_INCLUDERS) return
  }
}

/** The error of a partial passes through each template that has included it, and only that one knows its line. */
export function noteIncludingLine (error: unknown, { name }: Template, findLine: () => number): void {
  const { includedBy } = Object(error) as ErrorFields
  const includer = includedBy?.find(({ template, line }) => template === name && line === undefined)
  if (includer !== undefined) includer.line = findLine()
}

/** Shows the chain of includes and layouts up to its first repeat. */
export function cycleError (last: Link): Error {
  const names: string[] = []
  for (let link: Link | undefined = last; link !== undefined; link = link.parent) names.unshift(link.template.name)
  const repeat = names.findIndex((name, i) => names.indexOf(name) < i)
  const chain = names.slice(0, repeat === -1 ? undefined : repeat + 1).join(' -> ')
  const message = `Templates nest ${names.length - 1} deep, in a cycle that does not end: ${chain}`
  return Object.assign(new errors.FST_RENDER_EXECUTION_FAILED(message), { template: last.template.name })
}

export function invalidOutput (template: Template, problem: string, cause?: unknown): Error {
  const error = new errors.FST_RENDER_INVALID_OUTPUT(`The output of template "${template.name}" ${problem}`, { cause })
  return Object.assign(error, { template: template.name })
}
