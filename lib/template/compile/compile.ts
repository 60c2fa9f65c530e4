import { Script } from 'node:vm'
import type { Format, Helpers } from '../../../types/core.js'
import { Analysis } from '../analysis/analysis.js'
import { sendersOfPassedData, type Senders } from '../analysis/blame.js'
import type { Environment } from '../analysis/environment.js'
import { CHECKED_FORMATS, contextsOf } from '../analysis/escaping-contexts.js'
import { includesOf } from '../analysis/includes.js'
import { fieldsReadFrom, type Names } from '../analysis/summary.js'
import { compileFailed, SourceFault } from '../faults.js'
import { SourceText } from '../source-text.js'
import type { Template } from '../template.js'
import { asCallback, asValue } from './callbacks.js'
import { generate, outerNamesOf, PARAMETERS } from './generate.js'
import { SourceMap } from './source-map.js'

/** It throws a compile error for bad syntax, and for a value that cannot be made safe. */
export function analyze (template: Template, format: Format, environment: Environment): Analysis {
  return compiling(template, () => {
    const analysis = new Analysis(template, format, environment)
    contextsOf(analysis)
    return analysis
  })
}

interface Executable {
  /** Writes the template's output through its frame. It gives a promise if the template awaits. */
  run (it: object, frame: object): unknown
  sourceMap: SourceMap
}

/** A template that is known to compile. */
export class Compiled {
  readonly isAsync: boolean
  readonly mayCallLayout: boolean
  /** Whether its own text declares a default XML namespace. */
  readonly mayDeclareNamespace: boolean
  /** The partials and layouts that it names by a literal, from the root. */
  readonly dependencies: readonly string[]
  /** The fields that it reads from `it`. */
  readonly dataReads: Names
  readonly sendersOfPassedData: ReadonlyMap<string, Senders>
  readonly template: Template
  readonly #environment: Environment
  readonly #outerNames: readonly string[]
  readonly #checkedFormats: Format[]
  /** For the calls that bring helpers, by the names of those. */
  #variants: Map<string, Compiled> | undefined
  #executable: Executable | undefined

  /** With `isLazy`, the function is not written until the first render. */
  constructor (analysis: Analysis, isLazy = false, private readonly callHelpers: readonly string[] = []) {
    const { template, format, environment, program } = analysis
    // The parser may know syntax that this Node does not.
    if (isLazy) compiling(template, () => new Script(program.code))
    else this.#executable = toExecutable(analysis, callHelpers)

    this.isAsync = analysis.isAsync
    this.mayCallLayout = analysis.bindings.free.has('layout')
    // Code may print the declaration too, so this looks at the whole source.
    this.mayDeclareNamespace = /xmlns\s*=/.test(template.source)
    this.dependencies = includesOf(analysis).map(({ target }) => target)
    this.dataReads = fieldsReadFrom('it', analysis)
    this.sendersOfPassedData = sendersOfPassedData(analysis)
    this.template = template
    this.#environment = environment
    this.#outerNames = outerNamesOf(analysis)
    this.#checkedFormats = [format]
  }

  /** If it is lazy, it takes a second analysis. So a start does not pay for templates that never render. */
  get executable (): Executable {
    const { template, callHelpers } = this
    this.#executable ??= toExecutable(analyze(template, this.#checkedFormats[0], this.#environment), callHelpers)
    return this.#executable
  }

  /** Checks a template that has no format of its own for one that a call gives it. */
  checkAs (format: Format): void {
    if (this.#checkedFormats.includes(format)) return
    if (CHECKED_FORMATS.has(format)) analyze(this.template, format, this.#environment)
    this.#checkedFormats.push(format)
  }

  /** For a call that brings helpers. It is compiled once for each set of names that matter. */
  withHelpers (helpers: Helpers): Compiled {
    const names = this.#outerNames.filter((name) => Object.hasOwn(helpers, name))
    if (names.length === 0) return this

    const key = names.join()
    this.#variants ??= new Map()
    const variant = this.#variants.get(key) ?? this.#compileWith(names)
    this.#variants.set(key, variant)
    return variant
  }

  #compileWith (callHelpers: readonly string[]): Compiled {
    const declared = Object.fromEntries(callHelpers.map((name) => [name, undefined]))
    const environment = { ...this.#environment, helpers: { ...this.#environment.helpers, ...declared } }
    return new Compiled(analyze(this.template, this.#checkedFormats[0], environment), false, callHelpers)
  }
}

function toExecutable (analysis: Analysis, callHelpers: readonly string[]): Executable {
  const { template, environment } = analysis
  return compiling(template, () => {
    const generated = generate(analysis, callHelpers)
    const sourceMap = new SourceMap(`template-${template.hash.slice(0, 12)}`, generated)
    // eslint-disable-next-line no-new-func
    const define = new Function(...PARAMETERS, `${generated.code}\n//# sourceURL=${sourceMap.url}`)
    const run = define(environment.helpers, environment.builtIns, generated.literals, asValue, asCallback)
    return { run, sourceMap }
  })
}

/** Ties what `step` throws to the template. */
function compiling<Result> (template: Template, step: () => Result): Result {
  try {
    return step()
  } catch (error) {
    if (error instanceof SourceFault) throw compileFailed(template, error)
    const range = new SourceText(template.source).range(0)
    throw compileFailed(template, new SourceFault((error as Error).message, range, { cause: error }))
  }
}
