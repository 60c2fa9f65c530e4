// Writes the modules that tsc reads: one for each template that has types, and one for each type in a front matter.
import { join } from 'node:path'
import type { CallExpression } from 'acorn'
import { ancestorsOf } from '../../base/folders.js'
import { stemOf } from '../../base/template-names.js'
import { variantFor } from '../../store/catalog.js'
import type { Analysis } from '../../template/analysis/analysis.js'
import { includesOf } from '../../template/analysis/includes.js'
import type { Finding } from '../../template/findings/finding.js'
import { includersOf } from '../../template/findings/store-view.js'
import { fieldOf } from '../../template/parse/ast.js'
import type { Template } from '../../template/template.js'
import { PACKAGE_FOLDER } from '../package-folder.js'
import { folderOf, type Written } from './expects.js'
import type { Folder } from './folder.js'
import { NullReads } from './null-reads.js'
import { Rewriter } from './rewrite.js'
import { isPackageRoot, type Scratch } from './scratch.js'
import type { Diagnostic } from './tsc.js'
import { typeText, withImportsMoved, type TypeStyle } from './type-text.js'
import { CONTROL_PROBE, SAMPLE_MARK, Sites } from './verdicts.js'

/** A module that exports one type as `Expected`, with the places that write this type. */
export interface TypeModule {
  path: string
  uses: Array<{ template: Template, type: Written, probe: number }>
}

/** Partials that include others many times would multiply the code. */
const MAX_PARTIALS = 500
/** Node's have more fields than the DOM's, which are the ones that tsc may see. */
const HIDDEN_BY_DOM = new Set(['setTimeout', 'setInterval', 'performance', 'ReadableStream'])

const SCOPE_TYPES = importOf(join(PACKAGE_FOLDER, 'dist/lib/tools/typecheck/scope-types.js'))

export class Modules {
  /** The files to give to tsc. */
  readonly files: string[] = []
  readonly sites = new Sites()
  readonly #types = new Map<string, TypeModule>()
  readonly #inheriting = new Map<Template, boolean>()
  /** The fields that the current template reads, with its partials. */
  readonly #fields = new Set<string | undefined>()
  readonly #nullReads: Array<{ file: string, firstLine: number, reads: NullReads }> = []
  #partials = 0

  constructor (private readonly folder: Folder, private readonly scratch: Scratch) {
    const control = `__probes.field(__scope.request, "", ${CONTROL_PROBE}, true)`
    this.#addScript(`${SCOPE_TYPES}.Scope<unknown>`, 'unknown', control)
  }

  get types (): TypeModule[] {
    return [...this.#types.values()]
  }

  /** Without `mayBeLayout`, its `it` has only the fields that it expects. */
  add (template: Template, mayBeLayout = true): void {
    this.#partials = 0
    this.#fields.clear()
    const json = this.#typeOf(template, 'json')
    const it = this.#typeOf(template, 'it')
    const run = this.#run(template, '__it')
    const body = [run, ...this.#typeProbes(template)].join(';\n')
    this.#addScript(`${SCOPE_TYPES}.Scope<${json}>`, mayBeLayout ? `${SCOPE_TYPES}.WithBody<${it}>` : it, body)
  }

  addNullReads (template: Template): void {
    const analysis = this.folder.analysisOf(template)
    const reads = new NullReads(analysis)
    if (reads.isEmpty) return
    const refer: TypeStyle['refer'] = (_, type) => exportOf(this.#referred(template, type))
    const [json, it] = (['json', 'it'] as const).map((key) => {
      return this.#typeOf(template, key, { onlyNull: '{} | null', refer })
    })
    const opening = `(async (it) => {\n${declarationsOf(analysis)}\n`
    const text = this.#addScript(`${SCOPE_TYPES}.PlainScope<${json}>`, it, `${opening}${reads.code}\n})(__it)`)
    const firstLine = text.slice(0, text.indexOf(opening) + opening.length).split('\n').length
    this.#nullReads.push({ file: this.files.at(-1) as string, firstLine, reads })
  }

  nullFindings (diagnostics: readonly Diagnostic[]): Finding[] {
    return this.#nullReads.flatMap(({ file, firstLine, reads }) => {
      return reads.findings(diagnostics.filter((diagnostic) => diagnostic.file === file), firstLine)
    })
  }

  /** Puts `unknown` in place of a type. */
  forget ({ path }: TypeModule): void {
    this.scratch.write(path, typeSource('unknown'))
  }

  /** Gives the file's text. */
  #addScript (scope: string, it: string, body: string): string {
    const text = `// @ts-check
/**
 * @param {${SCOPE_TYPES}.Probes} __probes
 * @param {${scope}} __scope
 * @param {${it}} __it
 * @param {unknown} __write
 */
export function check (__probes, __scope, __it, __write) {
${body}
}
`
    this.files.push(this.scratch.write(`template-${this.files.length}.mjs`, text))
    return text
  }

  /** Code that tsc refuses if a name in one of the template's types does not resolve. */
  #typeProbes (template: Template): string[] {
    // A slash could end the comment.
    const fields = [...this.#fields].map((field) => JSON.stringify(field ?? '').replaceAll('/', '\\/'))
    const read = ['never', ...fields].join(' | ')
    return this.types.flatMap((module) => {
      return module.uses.filter((use) => use.template === template).map(({ probe }) => {
        const type = `${SCOPE_TYPES}.TypeProbe<${exportOf(module)}, ${read}, ${probe}>`
        return `/** @type {${type}} */ (__probes.forget())(true)`
      })
    })
  }

  /** Code that runs a template with `it`, which is code too. */
  #run (template: Template, it: string): string {
    const analysis = this.folder.analysisOf(template)
    const destructured = analysis.nodes('ObjectPattern').flatMap(({ properties }) => properties)
    for (const node of [...analysis.nodes('MemberExpression'), ...destructured]) this.#fields.add(fieldOf(node))

    const rewriter = new Rewriter(analysis, this.sites, (call, data) => this.#follow(analysis, call, data))
    return `(async (it) => { ${declarationsOf(analysis)}\n${rewriter.print(analysis.program.body)}\n})(${it})`
  }

  /** Code that runs the partial or the layout which `call` names, if that takes its types from here. */
  #follow (analysis: Analysis, call: CallExpression, data: string): string | undefined {
    const include = includesOf(analysis).find((each) => each.node === call)
    const variants = include === undefined ? [] : this.folder.view.find(include.target)
    const partial = variantFor(variants, analysis.format) ?? variants[0]
    if (partial === undefined || !this.#inherits(partial) || ++this.#partials > MAX_PARTIALS) return undefined
    return this.#run(partial, `__probes.inherit(it, ${data})`)
  }

  /** A partial with no types of its own takes those of its includers, provided that all of them have some. */
  #inherits (partial: Template): boolean {
    const { folder } = this
    let inherits = this.#inheriting.get(partial)
    if (inherits !== undefined) return inherits

    // So that a partial which includes itself does not.
    this.#inheriting.set(partial, false)
    const isDefaultLayout = [partial.name, stemOf(partial.name)].some((name) => folder.config.layouts.includes(name))
    const isUsedAlone = folder.isTyped(partial) || isDefaultLayout || Boolean(partial.routes?.length)
    const includers = includersOf(partial, folder.view)
    const hasTypes = (includer: Template): boolean => folder.isTyped(includer) || this.#inherits(includer)
    inherits = !isUsedAlone && includers.length > 0 && includers.every(hasTypes)
    this.#inheriting.set(partial, inherits)
    return inherits
  }

  /** The type lies in a module of its own, which templates with the same samples share. */
  #typeOf (template: Template, key: 'json' | 'it', style?: Partial<TypeStyle>): string {
    const text = typeText(template, this.folder.expectsOf(template)[key], {
      samples: this.folder.samples,
      sampleMembers: [SAMPLE_MARK],
      refer: (_, type) => {
        const module = this.#referred(template, type)
        module.uses.push({ template, type, probe: this.sites.nextId() })
        return exportOf(module)
      },
      ...style
    })
    return exportOf(this.#typeModule(text))
  }

  #referred (template: Template, type: Written): TypeModule {
    const packageRoot = ancestorsOf(folderOf(template)).find(isPackageRoot)
    return this.#typeModule(withImportsMoved(template, type.text, (path) => path), packageRoot)
  }

  /** In `packageRoot`, the imports of the type find what those of the package's own files do. */
  #typeModule (text: string, packageRoot?: string): TypeModule {
    const key = JSON.stringify([packageRoot, text])
    let module = this.#types.get(key)
    if (module === undefined) {
      const path = this.scratch.writeIn(packageRoot, `type-${this.#types.size}.ts`, typeSource(text))
      module = { path, uses: [] }
      this.#types.set(key, module)
    }
    return module
  }
}

/** The names that the template takes from its scope. */
function declarationsOf ({ bindings }: Analysis): string {
  return [...bindings.free.values()].flatMap(({ name, kind }) => {
    const isUntyped = kind === 'app' || name === 'meta' || HIDDEN_BY_DOM.has(name)
    if (isUntyped) return `const ${name} = __probes.forget();`
    const isOurs = kind === 'built-in' || (kind === 'render' && name !== 'it')
    // tsc knows that a call never returns, as that of `abort`, only if its function has a written type.
    return isOurs ? `/** @type {typeof __scope.${name}} */ const ${name} = __scope.${name};` : []
  }).join('\n')
}

function typeSource (text: string): string {
  return `export type Expected = (${text}\n)\n`
}

function exportOf ({ path }: TypeModule): string {
  return `${importOf(path.replace(/ts$/, 'js'))}.Expected`
}

function importOf (path: string): string {
  return `import(${JSON.stringify(path.replaceAll('\\', '/'))})`
}
