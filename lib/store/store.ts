import type { Logger } from '../../types/core.js'
import type { Config } from '../base/config.js'
import { errors, messageOf } from '../base/errors.js'
import { normalizeName } from '../base/template-names.js'
import { combine, excerptOf, withoutPaths } from '../compiler/faults.js'
import { createTemplate, type Template } from '../compiler/template.js'
import type { Item, Snapshot } from '../loaders/feed.js'
import type { Cache } from './cache.js'
import { Catalog } from './catalog.js'
import type { Outlook } from './findings.js'
import { clashFaults, findingFaults, judge, objectionsTo, type Objection, type Proposal } from './gate.js'
import { readRoutes, RouteTable } from './route-table.js'

/** The good versions of one loader's templates. */
export class Layer {
  readonly templates = new Map<string, Template>()
  /** What last failed under each name, so that a fault is compiled and reported once. */
  readonly failures = new Map<string, string>()
  /** Versions that compile, and removals, that have yet to pass the gate. Each change to the store tries them again. */
  readonly waiting = new Map<string, Change>()
}

interface Change {
  layer: Layer
  name: string
  template: Template | undefined
  /** Why it was last refused, so that the same reasons are reported once. */
  reported?: string
}

const HTML_TAG = /<(?:!doctype html|\/(?:html|body|div|span|p|a|b|i|em|strong|h[1-6]|ul|ol|li|table|td|form|script|title)>)/i

/** Holds every source. Of its layers, the first to have a name serves it. */
export class Store {
  catalog = new Catalog()
  readonly routes: RouteTable | undefined
  readonly #layers: Layer[] = []
  #isOpen = false

  constructor (readonly cache: Cache, private readonly config: Config, private readonly log: Logger, private readonly hasTranslation: Outlook['hasTranslation']) {
    this.routes = config.routing && new RouteTable(config.routing)
  }

  addLayer (): Layer {
    const layer = new Layer()
    this.#layers.push(layer)
    return layer
  }

  /** Judges all that the first reads brought, and gives the faults. */
  open (areTranslationsWhole: boolean): Error[] {
    const { templates } = this.catalog
    // A template that does not compile has its own fault, and those that include it need none. The same goes for a translation file.
    const outlook = { ...this.outlook(), has: (name: string) => templates.has(name) || this.#layers.some(({ failures }) => failures.has(name)) }
    if (!areTranslationsWhole) outlook.hasTranslation = () => true
    const clashes = clashFaults(templates, outlook)
    this.#isOpen = true
    this.#warnOf(templates, outlook)
    if (clashes.size === 0) this.routes?.update(templates.values())
    return [...this.config.strict ? findingFaults(templates, outlook).values() : [], ...clashes.values()].flat()
  }

  /**
   * Brings a layer up to date in one synchronous step, and gives the new faults. A template
   * that fails keeps its last good version, and the names in `except` stay as they are.
   */
  apply (layer: Layer, snapshot: Snapshot, except?: ReadonlySet<string>): Error[] {
    const items = byName(snapshot)
    for (const name of [...layer.templates.keys(), ...layer.failures.keys(), ...layer.waiting.keys()]) {
      if (!items.has(name) && except?.has(name) !== true) this.#stage(layer, name, undefined)
    }
    const faults = [...items].flatMap(([name, item]) => except?.has(name) === true ? [] : this.#load(layer, name, item) ?? [])
    return [...faults, ...this.#settle()]
  }

  /** Puts one item into a layer, and gives the new faults. */
  add (layer: Layer, name: string, item: Item): Error[] {
    return [this.#load(layer, name, item) ?? [], this.#settle()].flat()
  }

  /** Throws unless the gate would let this update or removal serve now. The template must have been compiled. */
  assertAccepts (layer: Layer, name: string, template: Template | undefined): void {
    if (template !== undefined) this.#readRoutes(template)
    const serving = this.#servingWith((other) => other === layer ? template : other.templates.get(name))
    if (serving === this.catalog.templates.get(name)) return
    const faults = judge(new Map([[name, serving]]), this.config.strict, (rest) => this.outlook(rest)).get(name)
    if (faults !== undefined) throw combine(faults, 'update')
  }

  /** Takes an update that `assertAccepts` has passed, and gives the new faults. */
  set (layer: Layer, name: string, template: Template | undefined): Error[] {
    this.#stage(layer, name, template)
    return this.#settle()
  }

  /** After the translations have changed: warns of the keys that are gone, and tries again what was waiting for one. */
  followTranslations (hadTranslation: Outlook['hasTranslation']): Error[] {
    for (const template of this.#isOpen ? this.catalog.templates.values() : []) {
      for (const { name, line } of template.review?.translationKeys ?? []) {
        if (hadTranslation(name) && !this.hasTranslation(name)) this.#warn({ template, line, message: `it needs the translation "${name}", which was removed` })
      }
    }
    return this.#settle()
  }

  outlook (proposal: Proposal = new Map()): Outlook {
    const { templates } = this.catalog
    let all: Template[] | undefined
    return {
      has: (name) => proposal.has(name) ? proposal.get(name) !== undefined : templates.has(name),
      templates: () => (all ??= [...new Map([...templates, ...proposal]).values()].filter((template) => template !== undefined)),
      before: (name) => templates.get(name),
      hasTranslation: this.hasTranslation
    }
  }

  #warn ({ template: { name, path, source }, line, message }: Objection): void {
    this.log.warn({ template: name, path, line, excerpt: excerptOf(source, line) }, `Template "${name}", line ${line}: ${message}`)
  }

  #load (layer: Layer, name: string, item: Item): Error | undefined {
    const attempt = item.source ?? messageOf(item.error)
    if (layer.failures.get(name) === attempt) return undefined
    layer.failures.delete(name)
    const isSame = (template: Template | undefined): boolean => template !== undefined && template.source === item.source && template.path === item.path
    if (isSame(layer.waiting.get(name)?.template)) return undefined
    this.#unstage(layer, name)
    if (isSame(layer.templates.get(name))) return undefined

    try {
      if (item.source === undefined) throw unreadable(name, item)
      const template = createTemplate(name, item.source, item.path, item.lastModified)
      this.#readRoutes(template)
      this.cache.prepare(template)
      this.#stage(layer, name, template)
    } catch (fault) {
      layer.failures.set(name, attempt)
      return Object.assign(fault as Error, { path: item.path })
    }
    return undefined
  }

  #readRoutes (template: Template): void {
    if (this.config.routing !== undefined) template.routes ??= readRoutes(template, this.config.routing)
  }

  #stage (layer: Layer, name: string, template: Template | undefined): void {
    layer.failures.delete(name)
    if (layer.waiting.has(name) && layer.waiting.get(name)?.template === template) return
    this.#unstage(layer, name)
    layer.waiting.set(name, { layer, name, template })
  }

  #unstage (layer: Layer, name: string): void {
    this.#evict(layer.waiting.get(name)?.template)
    layer.waiting.delete(name)
  }

  /** Lets all that is waiting serve, as far as the gate allows, and gives the new faults. */
  #settle (): Error[] {
    const faults: Error[] = []
    let changes = this.#layers.flatMap(({ waiting }) => [...waiting.values()])
    while (changes.length > 0) {
      const refused = this.#admit(changes)
      // The first change of a name is the one that was judged. One in a later layer may still serve without it.
      changes = changes.filter((change) => {
        const own = refused.get(change.name)
        if (own === undefined || own.length === 0) return own !== undefined
        const reasons = own.map(messageOf).join()
        if (change.reported !== reasons) faults.push(...own)
        change.reported = reasons
        refused.set(change.name, [])
        return false
      })
    }
    return faults
  }

  /** Applies those of `changes` that the gate passes, in one step. Gives the faults by refused name. */
  #admit (changes: readonly Change[]): Map<string, Error[]> {
    const taken = new Set(changes)
    const proposal = new Map(changes.map(({ name }) => [name, this.#servingWith(({ waiting, templates }) => {
      const change = waiting.get(name)
      return change !== undefined && taken.has(change) ? change.template : templates.get(name)
    })]))
    for (const [name, template] of proposal) if (template === this.catalog.templates.get(name)) proposal.delete(name)
    const refused = this.#isOpen ? judge(proposal, this.config.strict, (rest) => this.outlook(rest)) : new Map<string, Error[]>()
    for (const name of refused.keys()) proposal.delete(name)

    const movesRoutes = [...proposal].some(([name, template]) => template?.routes?.length || this.catalog.templates.get(name)?.routes?.length)
    if (proposal.size > 0 && this.catalog.isHeld) this.catalog = this.catalog.copy()
    for (const [name, template] of proposal) this.catalog.set(name, template)
    for (const change of changes) if (!refused.has(change.name)) this.#commit(change)
    if (this.#isOpen) {
      if (movesRoutes) this.routes?.update(this.catalog.templates.values())
      this.#warnOf(proposal, this.outlook())
    }
    return refused
  }

  #commit ({ layer: { waiting, templates }, name, template }: Change): void {
    this.#evict(templates.get(name))
    waiting.delete(name)
    if (template === undefined) templates.delete(name)
    else templates.set(name, template)
  }

  #evict (template: Template | undefined): void {
    if (template !== undefined && template.cacheKey !== this.catalog.templates.get(template.name)?.cacheKey) this.cache.delete(template)
  }

  #servingWith (versionIn: (layer: Layer) => Template | undefined): Template | undefined {
    return this.#layers.map(versionIn).find((template) => template !== undefined)
  }

  #warnOf (served: Proposal, outlook: Outlook): void {
    for (const [name, template] of served) {
      if (template !== undefined) this.#warnOfUnescapedHtml(template)
      if (!this.config.strict) for (const objection of objectionsTo(name, template, outlook)) this.#warn(objection)
    }
  }

  #warnOfUnescapedHtml ({ name, format, source }: Template): void {
    if (format !== undefined || this.config.defaultFormat !== 'txt' || !HTML_TAG.test(source)) return
    this.log.warn(
      { template: name },
      `Template "${name}" holds HTML tags but has no format, so it renders as txt, unescaped. Name it "${name}.html" or set defaultFormat`
    )
  }
}

function byName (snapshot: Snapshot): Map<string, Item> {
  const items = new Map<string, Item>()
  for (const [given, item] of snapshot) {
    const name = normalizeName(given)
    const rival = items.get(name)
    items.set(name, rival === undefined ? item : { label: item.label, error: new Error(`"${rival.label}" has the same name`) })
  }
  return items
}

function unreadable (name: string, { label, error }: Item): Error {
  const message = `Template "${label}" cannot be loaded: ${withoutPaths(messageOf(error))}`
  return Object.assign(new errors.FST_RENDER_COMPILE_FAILED(message, { cause: error }), { template: name })
}
