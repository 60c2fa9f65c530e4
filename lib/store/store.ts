import type { Logger } from '../../types/core.js'
import type { Config } from '../base/config.js'
import { messageOf } from '../base/errors.js'
import { combine } from '../template/faults.js'
import { logFinding, type Finding } from '../template/findings/finding.js'
import type { DefaultLocale } from '../template/findings/store-view.js'
import type { Template } from '../template/template.js'
import type { Cache } from './cache.js'
import { Catalog } from './catalog.js'
import { findingsByTranslations } from './consequences.js'
import { judgeAll, judgeChanges, type Decision } from './judge.js'
import { Layer, type StagedChange } from './layer.js'
import type { Entries, Entry } from './loaders/read-loader.js'
import { Preview, type Changes, type Surroundings } from './preview.js'
import { readRoutes } from './routes/route-syntax.js'
import { RouteTable } from './routes/route-table.js'

/** Holds every template, in a layer for each loader. The first layer to have a name serves it. */
export class Store {
  catalog: Catalog
  readonly routes: RouteTable | undefined
  /** Called after templates or translations may have changed. */
  onSettled: (() => void) | undefined
  readonly #layers: Layer[] = []
  /** Until the first reads have all come in, nothing can be judged. */
  #isOpen = false

  constructor (
    readonly cache: Cache,
    private readonly config: Config,
    private readonly log: Logger,
    private readonly defaultLocale: () => DefaultLocale | undefined
  ) {
    this.catalog = new Catalog(config.debug === true ? (name) => this.refusal(name) : undefined)
    this.routes = config.routing && new RouteTable(config.routing)
  }

  addLayer (): Layer {
    const layer = new Layer({
      prepare: (template) => {
        this.#readRoutes(template)
        this.cache.prepare(template, !this.#isOpen)
      },
      release: (template) => {
        const isServing = template.cacheKey === this.catalog.templates.get(template.name)?.cacheKey
        if (!isServing) this.cache.delete(template)
      }
    })
    this.#layers.push(layer)
    return layer
  }

  /** The full names of the templates whose latest version does not compile. */
  get brokenNames (): string[] {
    return this.#layers.flatMap(({ failures }) => [...failures.keys()])
  }

  /** Judges all that the first reads brought, and gives the faults. */
  open (areTranslationsWhole: boolean): Error[] {
    const broken = new Set(this.brokenNames)
    // A translation file that does not load has its own fault, and the templates that use its keys need none.
    const store = this.preview({ broken, defaultLocale: areTranslationsWhole ? this.defaultLocale() : undefined })
    const { refused, clashes, tolerated } = judgeAll(store, this.config)
    this.#isOpen = true
    this.#warn(tolerated)
    if (clashes.size === 0) this.routes?.update(this.catalog.templates.values())
    return [...refused.values(), ...clashes.values()].flat()
  }

  /**
   * Brings a layer up to date in one synchronous step, and gives the new faults. A template
   * that fails keeps its last good version, and the names in `except` stay as they are.
   */
  apply (layer: Layer, entries: Entries, except: ReadonlySet<string>): Error[] {
    return [...layer.stageAll(entries, except), ...this.#settle()]
  }

  /** Puts one entry into a layer, and gives the new faults. */
  add (layer: Layer, name: string, entry: Entry): Error[] {
    return [...layer.stageEntry(name, entry), ...this.#settle()]
  }

  /** Throws unless this update or removal could serve now. The template must have been compiled. */
  assertAccepts (layer: Layer, name: string, template: Template | undefined): void {
    if (template !== undefined) this.#readRoutes(template)
    const winner = this.#firstVersion((other) => other === layer ? template : other.templates.get(name))
    if (winner === this.catalog.templates.get(name)) return
    const faults = this.#judge(new Map([[name, winner]])).refused.get(name)
    if (faults !== undefined) throw combine(faults, 'update')
  }

  /** Takes an update that `assertAccepts` has passed, and gives the new faults. */
  set (layer: Layer, name: string, template: Template | undefined): Error[] {
    layer.stage(name, template)
    return this.#settle()
  }

  /** After the translations have changed: warns of the keys that are gone, and tries again what was waiting for one. */
  followTranslations (previous: DefaultLocale | undefined): Error[] {
    const [before, after] = [this.preview({ defaultLocale: previous }), this.preview({ previousLocale: previous })]
    if (this.#isOpen) this.#warn(findingsByTranslations(before, after))
    return this.#settle()
  }

  /** The fault for which the latest edit of the template with this full name does not serve. */
  refusal (name: string): Error | undefined {
    for (const layer of this.#layers) {
      const fault = layer.refusal(name)
      if (fault !== undefined || layer.templates.has(name)) return fault
    }
    return undefined
  }

  /** The templates that serve, as the rules see them. */
  preview (overrides?: Partial<Surroundings>): Preview {
    const surroundings = { defaultLocale: this.defaultLocale(), layouts: this.config.layouts, ...overrides }
    return new Preview(this.catalog.templates, surroundings)
  }

  /** Lets the staged changes serve, as far as they are accepted, and gives the new faults. */
  #settle (): Error[] {
    const newFaults: Error[] = []
    let candidates = this.#layers.flatMap(({ staged }) => [...staged.values()])
    while (candidates.length > 0) {
      const refused = this.#admit(candidates)
      const blocked = new Set(candidates.filter(({ name }) => refused.has(name)))
      // The first change of a name is the one that was judged. One in a later layer may still serve without it.
      for (const change of blocked) {
        const faults = refused.get(change.name)
        if (faults === undefined) continue
        if (reasonsOf(faults) !== reasonsOf(change.faults)) newFaults.push(...faults)
        change.faults = faults
        refused.delete(change.name)
        blocked.delete(change)
      }
      candidates = [...blocked]
    }
    this.onSettled?.()
    return newFaults
  }

  /** Applies those of `candidates` that are accepted, in one step. Gives the faults by refused name. */
  #admit (candidates: readonly StagedChange[]): Decision['refused'] {
    const changes = this.#changesBy(candidates)
    const { refused, tolerated } = this.#isOpen ? this.#judge(changes) : { refused: new Map(), tolerated: [] }
    for (const name of refused.keys()) changes.delete(name)

    const touched = [...changes].flatMap(([name, template]) => [template, this.catalog.templates.get(name)])
    if (changes.size > 0 && this.catalog.isHeld) this.catalog = this.catalog.copy()
    for (const [name, template] of changes) this.catalog.set(name, template)
    for (const change of candidates) if (!refused.has(change.name)) change.layer.commit(change)

    if (this.#isOpen) {
      if (touched.some((template) => template?.routes?.length)) this.routes?.update(this.catalog.templates.values())
      this.#warn(tolerated)
    }
    return refused
  }

  /** How the catalog would change if the layers took these. */
  #changesBy (candidates: readonly StagedChange[]): Map<string, Template | undefined> {
    const taken = new Set(candidates)
    const changes = new Map<string, Template | undefined>()
    for (const { name } of candidates) {
      const winner = this.#firstVersion(({ staged, templates }) => {
        const change = staged.get(name)
        return change !== undefined && taken.has(change) ? change.template : templates.get(name)
      })
      if (winner !== this.catalog.templates.get(name)) changes.set(name, winner)
    }
    return changes
  }

  #judge (changes: Changes): Decision {
    return judgeChanges(this.preview().with(changes), this.config)
  }

  #firstVersion (versionIn: (layer: Layer) => Template | undefined): Template | undefined {
    return this.#layers.map(versionIn).find((template) => template !== undefined)
  }

  #readRoutes (template: Template): void {
    if (this.config.routing !== undefined) template.routes ??= readRoutes(template, this.config.routing)
  }

  #warn (findings: readonly Finding[]): void {
    for (const finding of findings) logFinding(this.log, finding)
  }
}

function reasonsOf (faults: readonly Error[] = []): string {
  return faults.map(messageOf).join()
}
