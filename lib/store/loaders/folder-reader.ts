// A file that is being written looks like any other. So a change is taken only once the files have stood still for a
// moment, and all of it is taken at once.
import { setTimeout as sleep } from 'node:timers/promises'
import { mapInBatches } from './batches.js'
import type { ChangedPaths } from './changed-paths.js'
import type { Item } from './feed.js'
import type { Folders, FoundFile } from './find-files.js'
import { FolderScanner, type Scan, type ScannedFile } from './folder-scanner.js'
import { readText } from './read-text.js'

const QUIET_MS = 50
// An editor may empty or rename a file before it writes the new text, and that takes longer.
const QUIET_AFTER_LOSS_MS = 200
// After this long, the files that stand still no longer wait for the others.
const MAX_WAIT_MS = 200
// No file has this stamp, so an entry with it is read again.
const STALE = ''

export interface LoadedFile extends ScannedFile {
  item: Item
}

type LoadedFiles = Map<string, LoadedFile>

/** Holds the content of the files in some folders. */
export class FolderReader {
  readonly #scanner: FolderScanner
  #files: LoadedFiles | undefined

  constructor (folders: Folders) {
    this.#scanner = new FolderScanner(folders)
  }

  get files (): LoadedFile[] {
    return [...this.#files?.values() ?? []]
  }

  /** While a root is missing, nothing is reloaded. */
  get missingRoots (): string[] {
    return this.#scanner.missingRoots
  }

  /** Tells whether anything has changed. */
  async reload (events: ChangedPaths): Promise<boolean> {
    this.#scanner.beginReload()
    if (this.#files !== undefined) return await this.#readChanges(this.#files, events)
    this.#files = await this.#readAll()
    return true
  }

  async #readAll (): Promise<LoadedFiles> {
    const recently = Date.now() - QUIET_MS
    const scan = await this.#scanner.scan()
    const files = await readFiles(scan, [...scan.keys()])
    // A second write in the same tick of the file system's clock would leave the stamp as it is.
    for (const loaded of files.values()) {
      if (loaded.file.stats.ctimeMs > recently) loaded.stamp = STALE
    }
    return files
  }

  /** Each round waits, reads the changed files, and scans again to see whether they have stood still meanwhile. */
  async #readChanges (files: LoadedFiles, events: ChangedPaths): Promise<boolean> {
    let before = await this.#scanner.scan(events)
    const deadline = Date.now() + MAX_WAIT_MS

    for (let round = 1; this.missingRoots.length === 0; round++) {
      const changed = differences(files, before)
      if (changed.length === 0) break

      const present = changed.flatMap((key) => before.get(key)?.file ?? [])
      const isAnyLost = present.length < changed.length || present.some(({ stats }) => stats.size === 0)
      await sleep(isAnyLost ? QUIET_AFTER_LOSS_MS : QUIET_MS)
      const fresh = await readFiles(before, changed)
      const after = await this.#scanner.scan(events, present)
      if (this.missingRoots.length > 0) break

      const moving = new Set(differences(before, after))
      // The first scan may have run across a swap of folders, which must not be taken in halves.
      const isOverdue = round > 1 && Date.now() > deadline
      if (moving.size === 0 || isOverdue) {
        // While files come and go, one that is gone may be one that a copy has yet to reach.
        const isCopying = [...moving].some((key) => before.has(key) !== after.has(key))
        const settled = changed.filter((key) => !moving.has(key) && (fresh.has(key) || !isCopying))
        copyEntries(settled, fresh, files)
        return settled.length > 0
      }
      before = after
    }
    return false
  }
}

/** The keys of the files that were added, removed or changed. */
function differences (before: Scan, after: Scan): string[] {
  const keys = [...before.keys()].filter((key) => !after.has(key))
  for (const [key, { stamp }] of after) {
    if (before.get(key)?.stamp !== stamp) keys.push(key)
  }
  return keys
}

/** A key that `from` lacks is deleted. */
function copyEntries (keys: readonly string[], from: LoadedFiles, to: LoadedFiles): void {
  for (const key of keys) {
    const loaded = from.get(key)
    if (loaded === undefined) to.delete(key)
    else to.set(key, loaded)
  }
}

async function readFiles (scan: Scan, keys: readonly string[]): Promise<LoadedFiles> {
  const present = keys.filter((key) => scan.has(key))
  return new Map(await mapInBatches(present, async (key) => {
    const { file, stamp } = scan.get(key) as ScannedFile
    const item = await readItem(file)
    return [key, { file, item, stamp: isTemporary(item.error) ? STALE : stamp }] as const
  }))
}

async function readItem ({ label, path, stats, error }: FoundFile): Promise<Item> {
  const item: Item = { label, path, lastModified: stats.mtime, error }
  try {
    if (error === undefined) item.source = await readText(path)
  } catch (readError) {
    item.error = readError
  }
  return item
}

/** A failure of the system, such as a lack of descriptors, may pass. A lack of rights lasts until the file changes. */
function isTemporary (error: unknown): boolean {
  const { syscall, code } = (error ?? {}) as NodeJS.ErrnoException
  return syscall !== undefined && code !== 'EACCES'
}
