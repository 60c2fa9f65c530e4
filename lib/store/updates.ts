import type { Loader, Logger } from '../../types/core.js'
import type { Config } from '../base/config.js'
import { errors } from '../base/errors.js'
import type { Compiled } from '../template/compile/compile.js'
import type { Template } from '../template/template.js'
import type { Layer } from './layer.js'
import type { Reloader } from './loaders/reloader.js'
import type { Store } from './store.js'

/** The loader that stores updates, with its reloader. */
export interface Saver {
  loader: Loader
  reloader: Reloader
}

/** Carries out `templates.update` and `templates.remove`. Without a saver, they last as long as the process. */
export class Updates {
  /**
   * With `strict` or routes, two updates can each be valid and yet conflict. If both were saved, the next start
   * would fail, so each write waits for this one. Otherwise it is `undefined`, and writes run side by side.
   */
  #lastWrite: Promise<unknown> | undefined

  constructor (
    private readonly store: Store,
    private readonly layer: Layer,
    private readonly saver: Saver | undefined,
    { strict, routing }: Config,
    private readonly log: Logger
  ) {
    const canConflict = strict || routing !== undefined
    if (saver !== undefined && canConflict) this.#lastWrite = Promise.resolve()
  }

  /** Stores an update, or with no template takes it back. Tells whether there was one before. */
  write (name: string, template: Template | undefined, compiled?: Compiled): Promise<boolean> {
    if (this.#lastWrite === undefined) return this.#write(name, template, compiled)
    const written = this.#lastWrite.then(() => this.#write(name, template, compiled))
    this.#lastWrite = written.catch(() => {})
    return written
  }

  async #write (name: string, template: Template | undefined, compiled?: Compiled): Promise<boolean> {
    this.store.assertAccepts(this.layer, name, template)
    const existed = this.layer.templates.has(name)
    if (this.saver !== undefined) {
      const { loader, reloader } = this.saver
      if (template !== undefined) await loader.save?.(name, template.source)
      else if (loader.remove !== undefined) await loader.remove(name)
      else throw new errors.FST_RENDER_INVALID_CONFIG('the loader that saves updates has no remove method')
      reloader.markWritten(name)
    }
    // Another change may have come in while this one was saved.
    const faults = this.store.set(this.layer, name, template)
    for (const err of faults) this.log.error({ err }, 'An update was stored, and cannot serve yet')
    if (template !== undefined && compiled !== undefined) this.store.cache.set(template, compiled)
    // Concurrent writes may finish in another order than they were stored in.
    this.saver?.reloader.refresh()
    return existed
  }
}
