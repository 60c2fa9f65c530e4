// What `strict` does about a value that would leave a gap in the output.
import type { Logger } from '../../types/core.js'
import { excerptOf } from '../template/faults.js'
import type { Template } from '../template/template.js'

const WAY_OUT = 'Check its spelling, or say with ?. or ?? that it may be missing'

/** The message reaches the client, so the template's code is in a field, `expression`. */
export class MissingValue extends TypeError {
  /** The message with the expression in it, for logs and commands. */
  readonly namedReason: string

  /** `value` is `undefined` or `NaN`. `helper` is the one that it was given to, if it was not printed. */
  constructor (readonly value: unknown, readonly expression: string, helper?: string) {
    super(`a value ${problemOf(value, helper)}`)
    this.namedReason = `"${expression}" ${problemOf(value, helper)}`
  }
}

function problemOf (value: unknown, helper: string | undefined): string {
  if (value !== undefined) return 'is NaN. Check the numbers that it is made from'
  return helper === undefined ? `is undefined. ${WAY_OUT}` : `is undefined, so ${helper} leaves a gap. ${WAY_OUT}`
}

interface Gap {
  value: unknown
  line: number
  expression: string
}

/** The values that a template has built with a gap in them, as in `const note = { id: list.size + 1 }`. */
export class Gaps {
  #inCurrent: Gap | undefined
  #byWhole: Map<unknown, Gap> | undefined

  /** Generated code passes each part of a value through here, and then the whole through `noteWhole`. */
  notePart (value: unknown, line: number, expression: string): unknown {
    this.#inCurrent ??= isGap(value) ? { value, line, expression } : this.find(value)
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

const warnedPlaces = new WeakMap<Template, Set<string>>()

/** Once for each place in a version of a template, so that a busy route does not fill the log. */
export function warnOfGap (log: Logger, template: Template, line: number, expression: string, helper: string): void {
  const warned = warnedPlaces.get(template) ?? new Set()
  const place = `${line} ${helper} ${expression}`
  if (warned.has(place)) return
  warnedPlaces.set(template, warned.add(place))

  const { name, path, source } = template
  const reason = `"${expression}" ${problemOf(undefined, helper)}`
  const details = { template: name, path, line, excerpt: excerptOf(source, line), severity: 'warning', reason }
  log.warn(details, `Template "${name}", line ${line}: ${reason}`)
}
