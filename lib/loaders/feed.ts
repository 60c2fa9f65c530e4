// A feed reads all that a loader holds, so that the store can take a whole change in one step.
import type { Loader } from '../../types/core.js'
import { errors } from '../base/errors.js'
import type { ChangedPaths } from './changed-paths.js'

/** One source, or the reason why it could not be read. */
export interface Item {
  /** What its owner calls it, for messages. */
  label: string
  source?: string
  error?: unknown
  path?: string
  lastModified?: Date
}

export type Snapshot = ReadonlyArray<readonly [name: string, item: Item]>

/** The names known to have changed. Without `paths`, a folder is scanned whole. */
export interface Changes extends ReadonlySet<string> {
  readonly paths?: ChangedPaths
}

/**
 * With no `snapshot`, what was read before still stands.
 * `mayBeEmpty` tells that the loader is watched, so its templates may come later.
 */
export type Feed = (changed: Changes, mayBeEmpty: boolean) => Promise<{ snapshot?: Snapshot, faults: Error[] }>

/** For loaders that can do better than one `load` for each name. */
export const ownFeeds = new WeakMap<Loader, () => Feed>()

const CONCURRENCY = 32

export function feedOf (loader: Loader): Feed {
  const own = ownFeeds.get(loader)
  if (own !== undefined) return own()

  let previous = new Map<string, Item>()
  return async (changed) => {
    const names = await loader.list()
    if (!Array.isArray(names) || names.some((name) => typeof name !== 'string')) {
      throw new errors.FST_RENDER_INVALID_CONFIG("a loader's list() must give a list of names")
    }
    const snapshot = await mapInBatches([...new Set<string>(names)], async (name) => {
      return [name, await read(loader, name, changed.has(name) ? undefined : previous.get(name))] as const
    })
    previous = new Map(snapshot)
    return { snapshot, faults: [] }
  }
}

async function read (loader: Loader, label: string, previous: Item | undefined): Promise<Item> {
  try {
    // A database's null would otherwise be a time that never moves.
    const time = new Date(await loader.lastModified?.(label) ?? NaN)
    const lastModified = Number.isNaN(time.getTime()) ? undefined : time
    if (lastModified !== undefined && previous?.lastModified?.getTime() === lastModified.getTime()) return previous

    const source: unknown = await loader.load(label)
    if (typeof source !== 'string') throw new TypeError(`the loader gave ${source === null ? 'null' : typeof source} in place of a string`)
    return { label, source, lastModified }
  } catch (error) {
    return { label, error }
  }
}

/** Like `Promise.all` over a `map`, without opening thousands of files or queries at once. */
export async function mapInBatches<In, Out> (items: readonly In[], map: (item: In) => Promise<Out>): Promise<Out[]> {
  const results: Out[] = []
  for (let i = 0; i < items.length; i += CONCURRENCY) results.push(...await Promise.all(items.slice(i, i + CONCURRENCY).map(map)))
  return results
}
