import type { Format, Helpers } from '../../types/core.js'
import { startOf } from '../escape/index.js'
import { compileFailed, SourceFault, type Source } from './faults.js'
import { checkFlow } from './flow.js'
import { withoutFrontMatter } from './front-matter.js'
import { generate, type Scope } from './generate.js'
import { Program } from './program.js'
import { tokenize } from './tokens.js'
import { usageOf, type Usage } from './usage.js'

interface Input extends Source {
  firstLine: number
}

/** Writes a template's output through its frame. It gives a promise if the template awaits. */
type TemplateFunction = (it: object, frame: object) => unknown

/** In the other formats, any flow is right, or the render is refused. */
const CHECKED_FORMATS: ReadonlySet<Format> = new Set(['html', 'js', 'css'])

export class Compiled {
  readonly run: TemplateFunction
  readonly isAsync: boolean
  readonly mayCallLayout: boolean
  readonly dependencies: readonly string[]
  readonly #source: Input
  readonly #scope: Scope
  readonly #names: ReadonlySet<string>
  readonly #checked: Format[]
  #variants: Map<string, TemplateFunction> | undefined

  constructor (source: Input, format: Format, scope: Scope) {
    const { run, usage } = build(source, format, scope, [])
    this.run = run
    this.isAsync = usage.isAsync
    this.mayCallLayout = usage.names.has('layout')
    this.dependencies = usage.dependencies
    this.#source = source
    this.#scope = scope
    this.#names = usage.names
    this.#checked = [format]
  }

  /** Checks a template that has no format of its own for one that a call gives it. */
  checkAs (format: Format): void {
    if (this.#checked.includes(format)) return
    if (CHECKED_FORMATS.has(format)) build(this.#source, format, this.#scope, [])
    this.#checked.push(format)
  }

  /** The function for a call that brings helpers. It is compiled once for each set of names that matter. */
  runWith (helpers: Helpers): TemplateFunction {
    const names = Object.keys(helpers).filter((name) => this.#names.has(name)).sort()
    if (names.length === 0) return this.run
    const key = names.join()
    let run = this.#variants?.get(key)
    if (run === undefined) (this.#variants ??= new Map()).set(key, run = build(this.#source, this.#checked[0], this.#scope, names).run)
    return run
  }
}

function build (template: Input, format: Format, scope: Scope, callHelpers: readonly string[]): { run: TemplateFunction, usage: Usage } {
  try {
    const { source, firstLine } = template
    const program = new Program(tokenize(withoutFrontMatter(source, firstLine), firstLine), firstLine)
    const usage = usageOf(program)
    if (CHECKED_FORMATS.has(format)) checkFlow(program, startOf(format))
    // eslint-disable-next-line no-new-func
    const define = new Function('__helpers', '__literals', generate(program, usage, scope, callHelpers))
    return { run: define(scope.helpers, program.literals) as TemplateFunction, usage }
  } catch (error) {
    // Beyond a SourceFault, this is syntax that the parser knows and this Node does not.
    throw compileFailed(template, error instanceof SourceFault ? error : new SourceFault((error as Error).message, 1, { cause: error }))
  }
}
