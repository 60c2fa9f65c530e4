import type { Loader, Snapshot } from '../../../types/core.js'

/** Makes a loader answer from the snapshot that it is passed. Its own methods answer all other calls. */
export function snapshotLoader (loader: Loader): Loader {
  return {
    ...loader,

    async list (snapshot) {
      const entries = entriesOf(snapshot)
      return entries === undefined ? await loader.list() : [...entries.keys()]
    },

    async load (name, snapshot) {
      const entry = entriesOf(snapshot)?.get(name)
      if (entry === undefined) return await loader.load(name)
      if (entry.source === undefined) throw entry.error
      return entry.source
    },

    async lastModified (name, snapshot) {
      const entry = entriesOf(snapshot)?.get(name)
      return entry === undefined ? await loader.lastModified?.(name) : entry.lastModified
    }
  }
}

/** The argument may be anything: `names.map(loader.load)` passes an index. */
function entriesOf (snapshot: unknown): Snapshot['entries'] | undefined {
  const entries = (snapshot as Partial<Snapshot> | undefined)?.entries
  return entries instanceof Map ? entries : undefined
}
