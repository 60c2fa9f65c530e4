// A file that is being written looks like any other. So a change is taken only once
// the files have stood still for a moment, and all of it is taken at once.
import { setTimeout as sleep } from 'node:timers/promises'
import { errors } from '../errors.js'
import { mapInBatches, type Feed, type Item } from './feed.js'
import { findFiles, readText, type Folders, type FoundFile } from './folders.js'

const QUIET_MS = 50
// An editor that truncates or renames a file before it writes the new one needs longer.
const QUIET_AFTER_LOSS_MS = 200
// After this long, files that stand still no longer wait for those that do not.
const PATIENCE_MS = 200

type Scan = Map<string, FoundFile & { stamp: string }>

interface Known {
  file: FoundFile
  stamp: string
  item: Item
}

/** `nameOf` gives a file's name in the snapshot. Of one name in several roots, the first root's counts. */
export function folderFeed (folders: Folders, nameOf: (file: FoundFile) => string, content: string): Feed {
  let known: Map<string, Known> | undefined
  let missing: string[] = []

  async function scan (): Promise<Scan> {
    const found = await Promise.all(folders.roots.map((root) => findFiles(root, folders)))
    missing = folders.roots.filter((_, i) => found[i] === undefined)
    const files: Scan = new Map()
    for (const file of found.flatMap((list) => list ?? [])) {
      const { ino, size, mtimeMs, ctimeMs } = file.stats
      files.set(file.path, { ...file, stamp: `${ino} ${size} ${mtimeMs} ${ctimeMs}` })
    }
    return files
  }

  async function read (files: Scan, paths: readonly string[]): Promise<Map<string, Known>> {
    return new Map(await mapInBatches(paths.filter((path) => files.has(path)), async (path) => {
      const file = files.get(path) as FoundFile & { stamp: string }
      const item: Item = { label: file.label, path, lastModified: file.stats.mtime }
      await readText(path).then((source) => { item.source = source }, (error: unknown) => { item.error = error })
      return [path, { file, stamp: file.stamp, item }] as const
    }))
  }

  async function readAll (): Promise<Map<string, Known>> {
    const began = Date.now()
    const files = await scan()
    const all = await read(files, [...files.keys()])
    // A second write in the same tick of the file system's clock would leave the stamp as it is.
    for (const entry of all.values()) if (entry.file.stats.ctimeMs > began - QUIET_MS) entry.stamp = ''
    return all
  }

  /** Tells whether anything has changed. */
  async function readChanges (state: Map<string, Known>): Promise<boolean> {
    const deadline = Date.now() + PATIENCE_MS
    const changes = (files: Scan): string[] => [...new Set([...state.keys(), ...files.keys()])]
      .filter((path) => state.get(path)?.stamp !== files.get(path)?.stamp)

    for (let before = await scan(); missing.length === 0;) {
      const changed = changes(before)
      if (changed.length === 0) break
      await sleep(changed.some((path) => !before.get(path)?.stats.size) ? QUIET_AFTER_LOSS_MS : QUIET_MS)
      const fresh = await read(before, changed)
      const after = await scan()
      const still = changed.filter((path) => before.get(path)?.stamp === after.get(path)?.stamp)
      const isQuiet = still.length === changed.length && changes(after).length === changed.length
      if (missing.length === 0 && (isQuiet || (still.length > 0 && Date.now() > deadline))) {
        for (const path of still) fresh.has(path) ? state.set(path, fresh.get(path) as Known) : state.delete(path)
        return true
      }
      if (Date.now() > deadline + QUIET_AFTER_LOSS_MS) break
      before = after
    }
    return false
  }

  return async (_changed, mayBeEmpty) => {
    const hasChanged = known === undefined || await readChanges(known)
    const entries = [...(known ??= await readAll()).values()]
    const empty = mayBeEmpty ? [] : folders.roots.filter((root) => !missing.includes(root) && !entries.some(({ file }) => file.root === root))
    const faults = [
      ...missing.map((root) => new errors.FST_RENDER_NO_TEMPLATES(`The root "${root}" is missing, or is not a folder`)),
      ...empty.map((root) => new errors.FST_RENDER_NO_TEMPLATES(`The root "${root}" holds no ${content}`))
    ]
    if (!hasChanged) return { faults }

    const owners = new Map<string, string>()
    const snapshot = folders.roots.flatMap((root) => entries.flatMap(({ file, item }) => {
      if (file.root !== root) return []
      const name = nameOf(file)
      if (!owners.has(name)) owners.set(name, root)
      return owners.get(name) === root ? [[name, item] as const] : []
    }))
    return { snapshot, faults }
  }
}
