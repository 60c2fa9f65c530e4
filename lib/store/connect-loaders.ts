import type { Loader, Logger } from '../../types/core.js'
import type { Config } from '../base/config.js'
import { normalizeName } from '../base/template-names.js'
import type { Layer } from './layer.js'
import { fileLoader } from './loaders/file.js'
import { memoryLoader } from './loaders/memory.js'
import { Reloader, type ReloadTarget } from './loaders/reloader.js'
import type { Store } from './store.js'
import { Updates, type Saver } from './updates.js'

export interface ConnectedLoaders {
  reloaders: Reloader[]
  updates: Updates
}

/** Gives each loader a layer of the store, in order of precedence, and a reloader that keeps that layer up to date. */
export function connectLoaders (store: Store, config: Config, log: Logger, signal: AbortSignal): ConnectedLoaders {
  const reloaders: Reloader[] = []

  function connect (loader: Loader, layer: Layer, mode: Config['watch']): Reloader {
    const target: ReloadTarget = {
      replaceAll: (entries, except) => store.apply(layer, entries, except),
      add (name, entry) {
        const faults = store.add(layer, normalizeName(name), entry)
        for (const err of faults) log.error({ err }, 'A template that does not compile was not added')
      }
    }
    const reloader = new Reloader(loader, target, mode, log, signal)
    reloaders.push(reloader)
    return reloader
  }

  const updatesLayer = store.addLayer()
  const savingLoader = config.loaders.find((loader) => loader.save !== undefined)
  let saver: Saver | undefined
  if (savingLoader !== undefined) {
    // Other replicas save too, so this loader is always watched.
    const mode = savingLoader.watch === undefined ? 'poll' : true
    saver = { loader: savingLoader, reloader: connect(savingLoader, updatesLayer, mode) }
  }

  connect(memoryLoader(config.templates), store.addLayer(), false)
  if (config.root !== undefined) connect(fileLoader({ root: config.root }), store.addLayer(), config.watch)
  for (const loader of config.loaders) {
    if (loader !== savingLoader) connect(loader, store.addLayer(), config.watch)
  }
  return { reloaders, updates: new Updates(store, updatesLayer, saver, config, log) }
}
