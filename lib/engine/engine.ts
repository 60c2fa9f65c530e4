// Puts the parts of one registration or renderer together, and loads them.
import { setMaxListeners } from 'node:events'
import type { Logger, Templates } from '../../types/core.js'
import { messageOf } from '../base/errors.js'
import { prepareLibraries } from '../base/libraries.js'
import { Translations } from '../render/i18n/translations.js'
import type { Config } from '../base/config.js'
import type { Engine } from '../render/call-state.js'
import { createEnvironment } from '../render/helpers/index.js'
import { createTemplatesApi } from '../store/templates-api.js'
import { Cache } from '../store/cache.js'
import { combine } from '../template/faults.js'
import { connectLoaders } from '../store/connect-loaders.js'
import { Store } from '../store/store.js'
import { defaultLocaleOf } from './default-locale.js'

export interface LoadedEngine extends Engine {
  store: Store
  translations: Translations
  templates: Templates
  log: Logger
  warnOfMissingLayouts (): void
  /** Begins to watch. */
  start (): Promise<void>
  close (): void
}

function emitWarning (message: string): void {
  process.emitWarning(message, 'RenderRequestWarning')
}

/** For an app with no logger, where a mistake would otherwise pass in silence. */
const PROCESS_LOGGER: Logger = {
  warn: (_details, message) => emitWarning(message),
  error: ({ err }: { err?: unknown }, message) => emitWarning(`${message}. ${messageOf(err)}`)
}

/** Rejects with every fault of every loader. */
export async function loadEngine (config: Config, log = PROCESS_LOGGER): Promise<LoadedEngine> {
  const { engine, faults } = await openEngine(config, log)
  if (faults.length === 0) return engine
  engine.close()
  throw combine(faults)
}

/** Gives an engine with the templates that compile, beside the faults. */
export async function openEngine (config: Config, log: Logger): Promise<{ engine: LoadedEngine, faults: Error[] }> {
  await prepareLibraries()
  const lifetime = new AbortController()
  const { signal } = lifetime
  setMaxListeners(0, signal)

  const cache = new Cache(config.maxCacheSize, config.defaultFormat, createEnvironment(config))
  const store: Store = new Store(cache, config, log, () => defaultLocaleOf(translations.languages))
  const loaders = connectLoaders(store, config, log, signal)
  const translations: Translations = new Translations(config, log, signal, (before) => {
    return store.followTranslations(defaultLocaleOf(before))
  })
  const reloaders = [...loaders.reloaders, ...translations.reloaders]
  const checkedBeforeRender = reloaders.filter((reloader) => reloader.mode === 'render')
  const refresh = (): Promise<unknown> => Promise.all(checkedBeforeRender.map((reloader) => reloader.refresh()))

  const engine: LoadedEngine = {
    config,
    log,
    store,
    translations,
    isClosed: false,
    refresh: checkedBeforeRender.length === 0 ? undefined : refresh,
    templates: createTemplatesApi(store, loaders.updates, config.defaultFormat, signal),
    // It does not stop the start, because an update or a watched folder may still bring the layout.
    warnOfMissingLayouts () {
      for (const layout of config.layouts.filter((name) => store.catalog.find(name) === undefined)) {
        log.warn({ layout }, `The layout "${layout}" is not among the templates, and html replies fail until it is`)
      }
    },
    async start () {
      engine.warnOfMissingLayouts()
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

  const [ofTemplates, ofTranslations] = await Promise.all([loaders, translations].map(async (owner) => {
    return (await Promise.all(owner.reloaders.map((reloader) => reloader.open()))).flat()
  }))
  const faults = [...ofTemplates, ...ofTranslations, ...store.open(ofTranslations.length === 0)]
  return { engine, faults }
}
