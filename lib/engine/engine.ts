// Puts the parts of one registration together, and loads them.
import { setMaxListeners } from 'node:events'
import type { Logger, Templates } from '../../types/core.js'
import { prepareLibraries } from '../base/libraries.js'
import { Translations } from '../i18n/translations.js'
import type { Config } from '../base/config.js'
import type { Engine } from '../render/call-state.js'
import { createScope } from '../render/scope.js'
import { createTemplatesApi } from '../store/templates-api.js'
import { Cache } from '../store/cache.js'
import { combine } from '../compiler/faults.js'
import { Sources } from '../store/sources.js'
import { Store } from '../store/store.js'

interface LoadedEngine extends Engine {
  templates: Templates
  watch (): Promise<void>
  close (): void
}

/** Rejects with every fault of every source. */
export async function loadEngine (config: Config, log: Logger): Promise<LoadedEngine> {
  await prepareLibraries()
  const lifetime = new AbortController()
  const { signal } = lifetime
  setMaxListeners(0, signal)

  const store = new Store(new Cache(config.maxCacheSize, config.defaultFormat, createScope(config)), config.defaultFormat, log)
  const sources = new Sources(store, config, log, signal)
  const translations = new Translations(config, log, signal)
  const reloaders = [...sources.reloaders, ...translations.reloaders]
  const checkedBeforeRender = reloaders.filter((reloader) => reloader.mode === 'render')

  const engine: LoadedEngine = {
    config,
    store,
    translations,
    isClosed: false,
    refresh: checkedBeforeRender.length === 0 ? undefined : () => Promise.all(checkedBeforeRender.map((reloader) => reloader.refresh())),
    templates: createTemplatesApi(store, sources, config.defaultFormat, signal),
    async watch () {
      try {
        for (const reloader of reloaders) await reloader.watch()
      } catch (error) {
        engine.close()
        throw error
      }
    },
    close () {
      engine.isClosed = true
      lifetime.abort()
    }
  }

  const faults = (await Promise.all(reloaders.map((reloader) => reloader.load()))).flat()
  if (faults.length === 0) return engine
  engine.close()
  throw combine(faults)
}
