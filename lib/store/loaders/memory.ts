import type { MemoryLoader } from '../../../types/core.js'
import { errors } from '../../base/errors.js'
import { assertName, assertSource } from '../../base/template-names.js'

/**
 * A loader that holds its templates in memory.
 *
 * @example
 * const loader = memoryLoader({ greeting: 'Hello' })
 * loader.add('farewell', 'Goodbye')
 */
export function memoryLoader (templates: Readonly<Record<string, string>> = {}): MemoryLoader {
  const sources = new Map<string, string>()
  const listeners = new Set<(name: string) => void>()

  const loader: MemoryLoader = {
    immediate: true,
    list: () => [...sources.keys()],
    load (name) {
      const source = sources.get(name)
      if (source === undefined) throw new errors.FST_RENDER_TEMPLATE_NOT_FOUND(`Template "${name}" was not found`)
      return source
    },
    add (name, source) {
      assertName(name)
      assertSource(name, source)
      sources.set(name, source)
      for (const listener of listeners) listener(name)
    },
    watch (onChange, signal) {
      if (signal.aborted) throw new errors.FST_RENDER_WATCHER_CLOSED('a memory loader')
      listeners.add(onChange)
      signal.addEventListener('abort', () => listeners.delete(onChange), { once: true })
    }
  }
  for (const [name, source] of Object.entries(templates)) loader.add(name, source)
  return loader
}
