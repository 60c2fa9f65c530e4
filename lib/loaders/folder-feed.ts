// A file that is being written looks like any other. So a change is taken only once
// the files have stood still for a moment, and all of it is taken at once.
import { setTimeout as sleep } from 'node:timers/promises'
import { errors } from '../base/errors.js'
import type { ChangedPaths } from './changed-paths.js'
import { mapInBatches, type Feed, type Item } from './feed.js'
import { readText, type Folders, type FoundFile } from './find-files.js'
import { FolderScanner, type Scan, type Stamped } from './folder-scanner.js'

const QUIET_MS = 50
// An editor that truncates or renames a file before it writes the new one needs longer.
const QUIET_AFTER_LOSS_MS = 200
// After this long, files that stand still no longer wait for those that do not.
const PATIENCE_MS = 200

interface Known extends Stamped {
  item: Item
  /** Kept from the first snapshot that needs it. */
  name?: string
}

/** `nameOf` gives a file's name in the snapshot. Of one name in several roots, the first root's counts. */
export function folderFeed (folders: Folders, nameOf: (file: FoundFile) => string, content: string): Feed {
  let known: Map<string, Known> | undefined
  const scanner = new FolderScanner(folders)

  async function readAll (): Promise<Map<string, Known>> {
    const began = Date.now()
    const files = await scanner.scan()
    const all = await read(files, [...files.keys()])
    // A second write in the same tick of the file system's clock would leave the stamp as it is.
    for (const entry of all.values()) if (entry.file.stats.ctimeMs > began - QUIET_MS) entry.stamp = ''
    return all
  }

  /** Tells whether anything has changed. */
  async function readChanges (state: Map<string, Known>, events?: ChangedPaths): Promise<boolean> {
    let before = await scanner.scan(events)
    const deadline = Date.now() + PATIENCE_MS
    for (let round = 1; scanner.missing.length === 0; round++) {
      const changed = differences(state, before)
      if (changed.length === 0) break
      await sleep(changed.some((key) => !before.get(key)?.file.stats.size) ? QUIET_AFTER_LOSS_MS : QUIET_MS)
      const fresh = await read(before, changed)
      const after = await scanner.scan(events, changed.flatMap((key) => before.get(key)?.file ?? []))
      const moving = new Set(differences(before, after))
      // The first scan may have run across a swap, which must not be taken in halves.
      if (scanner.missing.length === 0 && (moving.size === 0 || (round > 1 && Date.now() > deadline))) {
        // While files come and go, one that is gone may be one that a copy has yet to reach.
        const isCopying = [...moving].some((key) => before.has(key) !== after.has(key))
        const taken = changed.filter((key) => !moving.has(key) && (fresh.has(key) || !isCopying))
        for (const key of taken) fresh.has(key) ? state.set(key, fresh.get(key) as Known) : state.delete(key)
        return taken.length > 0
      }
      before = after
    }
    return false
  }

  return async ({ paths }, mayBeEmpty) => {
    scanner.forgetPaths()
    const hasChanged = known === undefined || await readChanges(known, paths)
    const entries = [...(known ??= await readAll()).values()]
    const { missing } = scanner
    const empty = mayBeEmpty ? [] : folders.roots.filter((root) => !missing.includes(root) && !entries.some(({ file }) => file.root === root))
    const faults = [
      ...missing.map((root) => new errors.FST_RENDER_NO_TEMPLATES(`The root "${root}" is missing, or is not a folder`)),
      ...empty.map((root) => new errors.FST_RENDER_NO_TEMPLATES(`The root "${root}" holds no ${content}`))
    ]
    if (!hasChanged) return { faults }

    // In the same order as after a restart, whenever each file came.
    entries.sort((a, b) => a.file.label < b.file.label ? -1 : 1)
    const owners = new Map<string, string>()
    const snapshot = folders.roots.flatMap((root) => entries.filter((entry) => {
      if (entry.file.root !== root) return false
      entry.name ??= nameOf(entry.file)
      if (!owners.has(entry.name)) owners.set(entry.name, root)
      return owners.get(entry.name) === root
    })).map(({ name, item }) => [name as string, item] as const)
    return { snapshot, faults }
  }
}

function differences (one: Scan, other: Scan): string[] {
  const keys = [...one.keys()].filter((key) => !other.has(key))
  for (const [key, { stamp }] of other) if (one.get(key)?.stamp !== stamp) keys.push(key)
  return keys
}

async function read (files: Scan, keys: readonly string[]): Promise<Map<string, Known>> {
  return new Map(await mapInBatches(keys.filter((key) => files.has(key)), async (key) => {
    const { file, stamp } = files.get(key) as Stamped
    const item: Item = { label: file.label, path: file.path, lastModified: file.stats.mtime, error: file.error }
    if (file.error === undefined) await readText(file.path).then((source) => { item.source = source }, (error: unknown) => { item.error = error })
    // What the system failed to read, short of descriptors for one, is read again. Only a change mends a lack of rights.
    const { syscall, code } = (item.error ?? {}) as NodeJS.ErrnoException
    return [key, { file, stamp: syscall === undefined || code === 'EACCES' ? stamp : '', item }] as const
  }))
}
