import type { Format, Helpers } from '../../types/core.js'
import { startOf } from '../escape/index.js'
import { checkPlaces } from './check-places.js'
import { compileFailed, SourceFault, type Remark } from './faults.js'
import { reviewTemplate } from './findings/review.js'
import { withoutFrontMatter } from './front-matter.js'
import { generate, type Scope } from './generate.js'
import { Program } from './program.js'
import type { Template } from './template.js'
import { tokenize } from './tokens.js'
import { usageOf, type Usage } from './usage.js'

/** Writes a template's output through its frame. It gives a promise if the template awaits. */
type TemplateFunction = (it: object, frame: object) => unknown

/** In the other formats, any flow is right, or the render is refused. */
const CHECKED_FORMATS: ReadonlySet<Format> = new Set(['html', 'js', 'css'])

export class Compiled {
  readonly run: TemplateFunction
  readonly isAsync: boolean
  readonly mayCallLayout: boolean
  readonly dependencies: readonly string[]
  readonly template: Template
  readonly #scope: Scope
  readonly #names: ReadonlySet<string>
  readonly #checked: Format[]
  #variants: Map<string, TemplateFunction> | undefined

  constructor (source: Template, format: Format, scope: Scope) {
    const { run, usage, program, unlikeEta } = build(source, format, scope, [])
    // The review outlives the function, so a template that was evicted does not pay for it again.
    source.review ??= { ...reviewTemplate(source, format, program, scope), unlikeEta }
    this.run = run
    this.isAsync = usage.isAsync
    this.mayCallLayout = usage.names.has('layout')
    this.dependencies = usage.dependencies
    this.template = source
    this.#scope = scope
    this.#names = usage.names
    this.#checked = [format]
  }

  /** Checks a template that has no format of its own for one that a call gives it. */
  checkAs (format: Format): void {
    if (this.#checked.includes(format)) return
    if (CHECKED_FORMATS.has(format)) build(this.template, format, this.#scope, [])
    this.#checked.push(format)
  }

  /** The function for a call that brings helpers. It is compiled once for each set of names that matter. */
  runWith (helpers: Helpers): TemplateFunction {
    const names = Object.keys(helpers).filter((name) => this.#names.has(name)).sort()
    if (names.length === 0) return this.run
    const key = names.join()
    let run = this.#variants?.get(key)
    if (run === undefined) (this.#variants ??= new Map()).set(key, run = build(this.template, this.#checked[0], this.#scope, names).run)
    return run
  }
}

interface Built {
  run: TemplateFunction
  usage: Usage
  program: Program
  unlikeEta: Remark[]
}

function build (template: Template, format: Format, scope: Scope, callHelpers: readonly string[]): Built {
  try {
    const { source, firstLine } = template
    const program = new Program(template, tokenize(withoutFrontMatter(source, firstLine), firstLine), firstLine)
    const usage = usageOf(program)
    const unlikeEta = CHECKED_FORMATS.has(format) ? checkPlaces(program, startOf(format)) : []
    // eslint-disable-next-line no-new-func
    const define = new Function('__helpers', '__literals', generate(program, usage, scope, callHelpers))
    return { run: define(scope.helpers, program.literals) as TemplateFunction, usage, program, unlikeEta }
  } catch (error) {
    // Beyond a SourceFault, this is syntax that the parser knows and this Node does not.
    throw compileFailed(template, error instanceof SourceFault ? error : new SourceFault((error as Error).message, 1, { cause: error }))
  }
}
