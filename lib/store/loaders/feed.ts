// A feed reads all that a loader holds, so that the store can take a whole change in one step.
import type { Loader } from '../../../types/core.js'
import { errors } from '../../base/errors.js'
import { mapInBatches } from './batches.js'
import type { ChangedPaths } from './changed-paths.js'

/** One source, or the reason why it could not be read. */
export interface Item {
  /** The loader's own name for it, for messages. */
  label: string
  source?: string
  error?: unknown
  path?: string
  lastModified?: Date
}

export type Snapshot = ReadonlyArray<readonly [name: string, item: Item]>

/** What is known to have changed since the last read. */
export interface Changes {
  names: ReadonlySet<string>
  paths: ChangedPaths
}

export interface FeedResult {
  /** It is left out when nothing has changed. */
  snapshot?: Snapshot
  faults: Error[]
}

/** `mayBeEmpty` is true for a loader that is watched, since its templates may come later. */
export type Feed = (changes: Changes, mayBeEmpty: boolean) => Promise<FeedResult>

/** Our loaders register here when they can do better than one `load` for each name. */
export const ownFeeds = new WeakMap<Loader, () => Feed>()

export function feedOf (loader: Loader): Feed {
  return ownFeeds.get(loader)?.() ?? listAndLoad(loader)
}

function listAndLoad (loader: Loader): Feed {
  let previous = new Map<string, Item>()
  return async (changes) => {
    const snapshot = await mapInBatches(await listNames(loader), async (name) => {
      const reusable = changes.names.has(name) ? undefined : previous.get(name)
      return [name, await loadItem(loader, name, reusable)] as const
    })
    previous = new Map(snapshot)
    return { snapshot, faults: [] }
  }
}

async function listNames (loader: Loader): Promise<string[]> {
  const names = await loader.list()
  if (!Array.isArray(names) || names.some((name) => typeof name !== 'string')) {
    throw new errors.FST_RENDER_INVALID_CONFIG("a loader's list() must give a list of names")
  }
  return [...new Set<string>(names)]
}

async function loadItem (loader: Loader, label: string, previous: Item | undefined): Promise<Item> {
  try {
    const lastModified = await lastModifiedOf(loader, label)
    if (lastModified !== undefined && previous?.lastModified?.getTime() === lastModified.getTime()) return previous

    const source: unknown = await loader.load(label)
    if (typeof source === 'string') return { label, source, lastModified }
    throw new TypeError(`the loader gave ${source === null ? 'null' : typeof source} in place of a string`)
  } catch (error) {
    return { label, error }
  }
}

async function lastModifiedOf (loader: Loader, name: string): Promise<Date | undefined> {
  // A database's null would otherwise become 1970, a time that never moves.
  const time = new Date(await loader.lastModified?.(name) ?? NaN)
  return Number.isNaN(time.getTime()) ? undefined : time
}
