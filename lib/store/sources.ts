// Connects the loaders to the store, and keeps it up to date with them.
import type { Loader, Logger } from '../../types/core.js'
import { errors } from '../base/errors.js'
import { feedOf } from './loaders/feed.js'
import { fileLoader } from './loaders/file.js'
import { isMemoryLoader, memoryLoader } from './loaders/memory.js'
import { Reloader } from './loaders/reloader.js'
import type { Config } from '../base/config.js'
import type { Compiled } from '../template/compile/compile.js'
import { normalizeName } from '../base/template-names.js'
import type { Layer } from './layer.js'
import type { Store } from './store.js'
import type { Template } from '../template/template.js'

export class Sources {
  readonly reloaders: Reloader[] = []
  readonly #updates: Layer
  readonly #saver: { loader: Loader, reloader: Reloader } | undefined
  /** The names updated since the saving loader was last asked. Its answer may be older than they are. */
  readonly #touched = new Set<string>()
  /** Where one update can rule another out, they are saved in turn. Both together would stop the next start. */
  #lastWrite: Promise<unknown> | undefined

  constructor (
    private readonly store: Store,
    config: Config,
    private readonly log: Logger,
    private readonly signal: AbortSignal
  ) {
    const saver = config.loaders.find((loader) => loader.save !== undefined)
    this.#updates = store.addLayer()
    if (saver !== undefined) {
      if (config.strict || config.routing !== undefined) this.#lastWrite = Promise.resolve()
      // Other replicas save too, so this loader is always followed.
      const mode = saver.watch === undefined ? 'poll' : true
      this.#saver = { loader: saver, reloader: this.#follow(saver, this.#updates, mode, this.#touched) }
    }

    const roots = config.root === undefined ? [] : [fileLoader({ root: config.root })]
    for (const loader of [memoryLoader(config.templates), ...roots, ...config.loaders]) {
      if (loader === saver) continue
      const layer = store.addLayer()
      this.#follow(loader, layer, isMemoryLoader(loader) ? false : config.watch)
      if (!isMemoryLoader(loader)) continue
      loader.watch((name) => this.#add(layer, name as string, loader.load(name as string)), signal)
    }
  }

  /** Stores an update, or with no template takes it back. Tells whether there was one before. */
  write (name: string, template: Template | undefined, compiled?: Compiled): Promise<boolean> {
    if (this.#lastWrite === undefined) return this.#write(name, template, compiled)
    const written = this.#lastWrite.then(() => this.#write(name, template, compiled))
    this.#lastWrite = written.catch(() => {})
    return written
  }

  async #write (name: string, template: Template | undefined, compiled?: Compiled): Promise<boolean> {
    this.store.assertAccepts(this.#updates, name, template)
    const existed = this.#updates.templates.has(name)
    if (this.#saver !== undefined) {
      const { loader } = this.#saver
      if (template !== undefined) await loader.save?.(name, template.source)
      else if (loader.remove !== undefined) await loader.remove(name)
      else throw new errors.FST_RENDER_INVALID_CONFIG('the loader that saves updates has no remove method')
      this.#touched.add(name)
    }
    // Another change may have come in while this one was saved.
    const faults = this.store.set(this.#updates, name, template)
    for (const err of faults) this.log.error({ err }, 'An update was stored, and cannot serve yet')
    if (template !== undefined && compiled !== undefined) this.store.cache.set(template, compiled)
    // Concurrent writes may finish in another order than they were stored in.
    this.#saver?.reloader.refresh(name)
    return existed
  }

  #follow (loader: Loader, layer: Layer, mode: Config['watch'], touched?: Set<string>): Reloader {
    const feed = feedOf(loader)
    const reloader: Reloader = new Reloader(loader, mode, this.log, this.signal, async (changed) => {
      touched?.clear()
      const { snapshot, faults } = await feed(changed, mode !== false)
      if (this.signal.aborted) return []
      if (snapshot?.some(([, item]) => item.source === undefined) === true) reloader.retry()
      return snapshot === undefined ? faults : [...faults, ...this.store.apply(layer, snapshot, touched)]
    })
    this.reloaders.push(reloader)
    return reloader
  }

  #add (layer: Layer, label: string, source: string): void {
    const faults = this.store.add(layer, normalizeName(label), { label, source })
    for (const err of faults) this.log.error({ err }, 'A template that does not compile was not added')
  }
}
