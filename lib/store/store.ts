import type { Format, Logger } from '../../types/core.js'
import { errors, messageOf } from '../base/errors.js'
import type { Item, Snapshot } from '../loaders/feed.js'
import type { Cache } from './cache.js'
import { Catalog } from './catalog.js'
import { withoutPaths } from '../compiler/faults.js'
import { normalizeName } from '../base/template-names.js'
import { createTemplate, type Template } from '../compiler/template.js'

/** The good versions of one loader's templates. */
export class Layer {
  readonly templates = new Map<string, Template>()
  /** What last failed under each name, so that a fault is compiled and reported once. */
  readonly failures = new Map<string, string>()
}

const HTML_TAG = /<(?:!doctype html|\/(?:html|body|div|span|p|a|b|i|em|strong|h[1-6]|ul|ol|li|table|td|form|script|title)>)/i

/** Holds every source. Of its layers, the first to have a name serves it. */
export class Store {
  catalog = new Catalog()
  readonly #layers: Layer[] = []

  constructor (readonly cache: Cache, private readonly defaultFormat: Format, private readonly log: Logger) {}

  addLayer (): Layer {
    const layer = new Layer()
    this.#layers.push(layer)
    return layer
  }

  /**
   * Brings a layer up to date in one synchronous step, and gives the new faults. A template
   * that fails keeps its last good version, and the names in `except` stay as they are.
   */
  apply (layer: Layer, snapshot: Snapshot, except?: ReadonlySet<string>): Error[] {
    const items = byName(snapshot)
    for (const name of [...layer.templates.keys(), ...layer.failures.keys()]) {
      if (!items.has(name) && except?.has(name) !== true) this.set(layer, name, undefined)
    }
    return [...items].flatMap(([name, item]) => except?.has(name) === true ? [] : this.load(layer, name, item) ?? [])
  }

  /** Puts one item into a layer, or gives its fault if that is new. */
  load (layer: Layer, name: string, item: Item): Error | undefined {
    const attempt = item.source ?? messageOf(item.error)
    if (layer.failures.get(name) === attempt) return undefined
    layer.failures.delete(name)
    const current = layer.templates.get(name)
    if (current !== undefined && current.source === item.source && current.path === item.path) return undefined

    try {
      if (item.source === undefined) throw unreadable(name, item)
      const template = createTemplate(name, item.source, item.path, item.lastModified)
      this.cache.prepare(template)
      this.set(layer, name, template)
    } catch (fault) {
      layer.failures.set(name, attempt)
      return Object.assign(fault as Error, { path: item.path })
    }
    return undefined
  }

  set (layer: Layer, name: string, template: Template | undefined): void {
    const previous = layer.templates.get(name)
    layer.failures.delete(name)
    if (template === undefined) layer.templates.delete(name)
    else layer.templates.set(name, template)

    const serving = this.#layers.find(({ templates }) => templates.has(name))?.templates.get(name)
    if (previous !== undefined && previous.cacheKey !== serving?.cacheKey) this.cache.delete(previous)
    if (serving === this.catalog.templates.get(name)) return
    if (this.catalog.isHeld) this.catalog = this.catalog.copy()
    this.catalog.set(name, serving)
    if (template !== undefined) this.#warnOfUnescapedHtml(template)
  }

  #warnOfUnescapedHtml ({ name, format, source }: Template): void {
    if (format !== undefined || this.defaultFormat !== 'txt' || !HTML_TAG.test(source)) return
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
