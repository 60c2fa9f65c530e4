// One folder of templates, as it is on disk and with the open files' unsaved texts on top.
import type { Logger } from '../../../types/index.js'
import { openEngine, type LoadedEngine } from '../../engine/engine.js'
import type { Config } from '../../base/config.js'
import { resolveOptions } from '../../fastify/options.js'
import { asReported } from '../../store/judge.js'
import { readRoutes, routeClashes } from '../../store/routes/route-syntax.js'
import { Analysis } from '../../template/analysis/analysis.js'
import { findingsOf, review } from '../../template/findings/review.js'
import { missingTemplate } from '../../template/findings/rules/missing-template.js'
import { unknownName } from '../../template/findings/rules/unknown-name.js'
import type { StoreView } from '../../template/findings/store-view.js'
import { createTemplate, type Template } from '../../template/template.js'
import { strictnessOf, type Flags } from '../cli/command.js'
import { loaderFor, nameIn } from '../cli/locate-file.js'
import { Folder } from '../typecheck/folder.js'
import type { RunTsc } from '../typecheck/tsc.js'
import type { EditorConfig } from './config.js'
import { mistakeOf, type Mistake } from './diagnostics.js'
import type { Document } from './document.js'
import { ExpectsCheck } from './expects-check.js'

export interface OpenTemplate {
  workspace: Workspace
  document: Document
  name: string
  /** The latest version that compiles. */
  template: Template | undefined
  /** Why this version does not. */
  fault: Mistake | undefined
}

export interface Host {
  runTsc: RunTsc
  publish (document: Document, mistakes: readonly Mistake[]): void
  report (error: unknown): void
}

export class Workspace {
  readonly #open = new Map<string, OpenTemplate>()
  readonly #expects: ExpectsCheck
  #isPublishDue = false

  /** `config` has the strictness that `check` would. `hiddenRules` would only guess. */
  private constructor (
    readonly engine: LoadedEngine,
    readonly config: Config,
    private readonly roots: readonly string[],
    private readonly hiddenRules: ReadonlyArray<string | undefined>,
    private readonly host: Host
  ) {
    const templates = (): Template[] => this.#compiling().map(({ template }) => template as Template)
    this.#expects = new ExpectsCheck(() => this.folder(templates()), () => this.#publishSoon(), host.report)
    engine.store.onSettled = () => this.recheck()
  }

  static async open (roots: string[], given: EditorConfig | undefined, flags: Flags, host: Host): Promise<Workspace> {
    const { options = {}, hasLoader = false, problem } = given ?? {}
    const source = { root: undefined, loader: loaderFor(roots), watch: true }
    const config = resolveOptions({ routes: true, ...options, ...source, strict: strictnessOf(flags, options) })
    // An open file shows its own findings. One that is not open must not be refused for them.
    const lenient = { ...config, strict: false, strictAll: false }
    const reportUnplaced = (error: unknown): void => {
      if (!('template' in Object(error))) host.report(error)
    }
    const log: Logger = { warn () {}, error: ({ err }: { err?: unknown }) => reportUnplaced(err) }
    const { engine, faults } = await openEngine(lenient, log)
    faults.forEach(reportUnplaced)
    await engine.start()

    const hiddenRules = [hasLoader ? missingTemplate.name : [], problem === undefined ? [] : unknownName.name].flat()
    return new Workspace(engine, config, roots, hiddenRules, host)
  }

  get isEmpty (): boolean {
    return this.#open.size === 0
  }

  get (uri: string): OpenTemplate | undefined {
    return this.#open.get(uri)
  }

  update (document: Document): void {
    const previous = this.#open.get(document.uri)
    if (previous?.document === document) return
    const name = nameIn(this.roots, document.path)
    const open: OpenTemplate = { workspace: this, document, name, template: previous?.template, fault: undefined }
    try {
      const template = createTemplate(name, document.source.text, document.path)
      if (this.config.routing !== undefined) template.routes = readRoutes(template, this.config.routing)
      // It makes no function, since V8 would keep the code of every version that was typed.
      review(this.engine.store.cache.analyze(template))
      open.template = template
    } catch (error) {
      open.fault = mistakeOf(error)
    }
    this.#open.set(document.uri, open)
    this.recheck()
  }

  remove (uri: string): void {
    this.#open.delete(uri)
    this.recheck()
  }

  recheck (): void {
    this.#publishSoon()
    this.#expects.schedule()
  }

  close (): void {
    this.#expects.close()
    this.engine.close()
  }

  /** The templates as they would be if every open file were saved. `draft` takes the place of its file. */
  view (draft?: Template): StoreView {
    const { store } = this.engine
    const open = [...this.#open.values()]
    const changes = new Map(open.flatMap(({ name, template }) => template === undefined ? [] : [[name, template]]))
    if (draft !== undefined) changes.set(draft.name, draft)
    return store.preview({ broken: new Set([...store.brokenNames, ...open.map(({ name }) => name)]) }).with(changes)
  }

  /** Unlike the compiler, it takes a value that stands where it cannot be escaped. */
  analyze (template: Template): Analysis {
    return new Analysis(template, template.format ?? this.config.defaultFormat, this.engine.store.cache.environment)
  }

  /** For the type check of these templates. */
  folder (only: Template[], view = this.view()): Folder {
    const { config, host: { runTsc } } = this
    return new Folder({ view, config, only, runTsc, analyze: (template) => this.analyze(template) })
  }

  #compiling (): OpenTemplate[] {
    return [...this.#open.values()].filter(({ fault }) => fault === undefined)
  }

  /** Edits that arrive together cause one round. */
  #publishSoon (): void {
    if (this.#isPublishDue) return
    this.#isPublishDue = true
    setImmediate(() => {
      this.#isPublishDue = false
      const view = this.view()
      for (const open of this.#open.values()) this.host.publish(open.document, this.mistakesOf(open, view))
    })
  }

  mistakesOf ({ template, fault }: OpenTemplate, view = this.view()): Mistake[] {
    if (fault !== undefined || template === undefined) return [fault as Mistake]
    const others = template.routes?.length ? view.templates.filter((other) => other !== template) : []
    const clashes = [...routeClashes([template], others).values()].map(mistakeOf)
    const findings = findingsOf(template, view).map((finding) => asReported(finding, this.config))
    return [...clashes, ...findings, ...this.#expects.findingsOf(template)].filter(({ rule }) => {
      return !this.hiddenRules.includes(rule)
    })
  }
}
