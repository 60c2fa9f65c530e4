// What `strict` does about a value that would leave a gap in the output.
import type { Logger } from '../../types/core.js'
import { locationOf } from '../template/faults.js'
import type { Stretch } from '../template/parse/program.js'
import { SourceText } from '../template/source-text.js'
import type { Template } from '../template/template.js'

const WAY_OUT = 'Check its spelling, or say with ?. or ?? that it may be missing'
const MAX_QUOTED_CODE = 200

/** An expression in a template's source, whose value is `undefined` or `NaN`. */
export interface Gap extends Stretch {
  value: unknown
  /** The helper that the value was given to, if it was not printed. */
  helper?: string
  /** Whether it calls a function that may write, and so give nothing. */
  mayWrite?: boolean
}

/** The message reaches the client, so the template's code is in a field, `expression`. */
export class MissingValue extends TypeError {
  readonly value: unknown
  readonly expression: string
  /** The message with the expression in it, for logs and commands. */
  readonly namedReason: string

  constructor ({ source }: Template, gap: Gap) {
    super(`a value ${problemOf(gap)}`)
    this.value = gap.value
    this.expression = new SourceText(source).text.slice(gap.start, gap.end).slice(0, MAX_QUOTED_CODE)
    this.namedReason = `"${this.expression}" ${problemOf(gap)}`
  }
}

function problemOf ({ value, helper, mayWrite }: Gap): string {
  if (value !== undefined) return 'is NaN. Check the numbers that it is made from'
  if (helper !== undefined) return `is undefined, so ${helper} leaves a gap. ${WAY_OUT}`
  const ifWriting = '. A function that writes gives nothing: in its place, pass the text from capture(() => { … })'
  return `is undefined. ${WAY_OUT}${mayWrite === true ? ifWriting : ''}`
}

/** The values that a template has built with a gap in them, as in `const note = { id: list.size + 1 }`. */
export class Gaps {
  #inCurrent: Gap | undefined
  #byWhole: Map<unknown, Gap> | undefined

  /** Generated code passes each part of a value through here, and then the whole through `noteWhole`. */
  notePart (value: unknown, start: number, end: number): unknown {
    this.#inCurrent ??= isGap(value) ? { value, start, end } : this.find(value)
    return value
  }

  noteWhole (whole: unknown): unknown {
    if (this.#inCurrent !== undefined) (this.#byWhole ??= new Map()).set(whole, this.#inCurrent)
    this.#inCurrent = undefined
    return whole
  }

  /** The template may have filled the gap since. */
  find (whole: unknown): Gap | undefined {
    const gap = this.#byWhole?.get(whole)
    return gap !== undefined && holds(whole, gap.value) ? gap : undefined
  }
}

export function isGap (value: unknown): boolean {
  return value === undefined || Number.isNaN(value)
}

function holds (whole: unknown, missing: unknown): boolean {
  // A Set visits what is added on the way, and each value once.
  const parts = new Set([whole])
  for (const part of parts) {
    if (typeof part === 'string' && part.includes(String(missing))) return true
    if (typeof part === 'object' && part !== null) for (const inner of Object.values(part)) parts.add(inner)
  }
  return parts.has(missing)
}

const warnedGaps = new WeakMap<Template, Set<number>>()

/** Once for each expression in a version of a template, so that a busy route does not fill the log. */
export function warnOfGap (log: Logger, template: Template, gap: Gap): void {
  const warned = warnedGaps.get(template) ?? new Set()
  if (warned.has(gap.end)) return
  warnedGaps.set(template, warned.add(gap.end))

  const { name, path, source } = template
  const range = new SourceText(source).range(gap.start, gap.end)
  const reason = new MissingValue(template, gap).namedReason
  const details = { ...locationOf(template, range), path, severity: 'warning', reason }
  log.warn(details, `Template "${name}", line ${range.line}: ${reason}`)
}
