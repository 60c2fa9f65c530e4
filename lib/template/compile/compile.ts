import type { Format, Helpers } from '../../../types/core.js'
import { CHECKED_FORMATS, checkPlaces, type Places } from '../analysis/escaping-contexts.js'
import { compileFailed, SourceFault } from '../faults.js'
import { generate, type Scope } from './generate.js'
import { Program } from '../parse/program.js'
import type { Template } from '../template.js'
import { usageOf, type Usage } from '../analysis/usage.js'

/** Writes a template's output through its frame. It gives a promise if the template awaits. */
type TemplateFunction = (it: object, frame: object) => unknown

/** A template as the compiler has read it. It is large, so nothing keeps it. */
export interface Parsed extends Places {
  template: Template
  format: Format
  program: Program
  usage: Usage
}

/** It throws a compile error for bad syntax, and for a value that cannot be made safe. */
export function parseTemplate (template: Template, format: Format): Parsed {
  return compiling(template, () => {
    const program = new Program(template)
    return { template, format, program, usage: usageOf(program), ...checkPlaces(program, format) }
  })
}

export class Compiled {
  readonly run: TemplateFunction
  readonly isAsync: boolean
  readonly mayCallLayout: boolean
  /** Whether its own text declares a default XML namespace. */
  readonly mayDeclareNamespace: boolean
  readonly dependencies: readonly string[]
  readonly template: Template
  readonly #scope: Scope
  readonly #names: ReadonlySet<string>
  readonly #checkedFormats: Format[]
  /** The functions for calls that bring helpers, by the names of those. */
  #variants: Map<string, TemplateFunction> | undefined

  constructor (parsed: Parsed, scope: Scope) {
    const { template, format, usage } = parsed
    this.run = toFunction(parsed, scope, [])
    this.isAsync = usage.isAsync
    this.mayCallLayout = usage.names.has('layout')
    // Code may print the declaration too, so this looks at the whole source.
    this.mayDeclareNamespace = /xmlns\s*=/.test(template.source)
    this.dependencies = usage.dependencies
    this.template = template
    this.#scope = scope
    this.#names = usage.names
    this.#checkedFormats = [format]
  }

  /** Checks a template that has no format of its own for one that a call gives it. */
  checkAs (format: Format): void {
    if (this.#checkedFormats.includes(format)) return
    if (CHECKED_FORMATS.has(format)) parseTemplate(this.template, format)
    this.#checkedFormats.push(format)
  }

  /** The function for a call that brings helpers. It is compiled once for each set of names that matter. */
  runWith (helpers: Helpers): TemplateFunction {
    const names = Object.keys(helpers).filter((name) => this.#names.has(name)).sort()
    if (names.length === 0) return this.run

    const key = names.join()
    this.#variants ??= new Map()
    let run = this.#variants.get(key)
    if (run === undefined) {
      run = toFunction(parseTemplate(this.template, this.#checkedFormats[0]), this.#scope, names)
      this.#variants.set(key, run)
    }
    return run
  }
}

function toFunction (parsed: Parsed, scope: Scope, callHelpers: readonly string[]): TemplateFunction {
  const { template, program, usage } = parsed
  return compiling(template, () => {
    // eslint-disable-next-line no-new-func
    const define = new Function('__helpers', '__literals', generate(program, usage, scope, callHelpers))
    return define(scope.helpers, program.literals) as TemplateFunction
  })
}

/** Ties what `step` throws to the template. */
function compiling<Result> (template: Template, step: () => Result): Result {
  try {
    return step()
  } catch (error) {
    if (error instanceof SourceFault) throw compileFailed(template, error)
    // This is syntax that the parser knows and this Node does not.
    throw compileFailed(template, new SourceFault((error as Error).message, 1, { cause: error }))
  }
}
