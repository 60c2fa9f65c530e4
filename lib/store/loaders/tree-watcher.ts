// On macOS and Windows, chokidar opens one recursive watch for each root. Elsewhere it opens one for each folder.
import { once } from 'node:events'
import { lstatSync, type Stats } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { FSWatcher } from 'chokidar'
import { mapInBatches } from './batches.js'
import type { Folders } from './find-files.js'
import { identityOf, realFolder } from './paths.js'
import { WatchScope } from './watch-scope.js'

/** Reports the real path of each event below some roots, for as long as those stay the same folders. */
export class TreeWatcher {
  /** Whether events may be missing, as when the system has no watches left. */
  hasFailed = false
  #isReady = false
  readonly #chokidar: FSWatcher
  readonly #scope: WatchScope
  /** The identity of each folder that is watched, by its path. */
  readonly #watched = new Map<string, string>()
  /** The watched folders that an event has named since the last check. */
  readonly #unchecked = new Set<string>()

  constructor (private readonly roots: string[], folders: Folders, private readonly onEvent: (path: string) => void) {
    this.#scope = new WatchScope(roots, folders)
    this.#chokidar = new FSWatcher({
      persistent: false,
      followSymlinks: false,
      ignored: (path, stats) => !this.#shouldWatch(resolve(path), stats)
    })
    this.#chokidar.on('all', (event, path, stats) => this.#onTreeEvent(event, resolve(path), stats))
    this.#chokidar.on('raw', (_event, name, details) => {
      const { watchedPath = '' } = details as { watchedPath?: string }
      // An event with no name stands for its whole folder.
      this.#onSystemEvent(resolve(watchedPath, name ?? ''))
    })
    this.#chokidar.on('error', () => { this.hasFailed = true })
  }

  async start (signal: AbortSignal): Promise<void> {
    // An error has set `hasFailed`, and after an abort the caller closes the watcher.
    await once(this.#chokidar.add(this.roots), 'ready', { signal }).catch(() => {})
    this.#isReady = true
  }

  async close (): Promise<void> {
    await this.#chokidar.close()
  }

  /** Chokidar can lose a folder without an error. This mends what it can, and tells whether all are still watched. */
  async check (): Promise<boolean> {
    const paths = [...this.#unchecked]
    this.#unchecked.clear()
    const results = await mapInBatches(paths, (path) => this.#checkFolder(path))
    return results.every(Boolean)
  }

  async #checkFolder (path: string): Promise<boolean> {
    const folder = await realFolder(path)
    if (folder === undefined || !this.#watched.has(path)) return true
    await this.#addMissedFolders(path)
    // Chokidar takes a new folder for the old one if the inode number was used again.
    return folder.identity === this.#watched.get(path)
  }

  /** Chokidar stops listing a folder at a link whose target runs through a file, such as `a.txt/b`. */
  async #addMissedFolders (parent: string): Promise<void> {
    const entries = await readdir(parent, { withFileTypes: true }).catch(() => [])
    if (!entries.some((entry) => entry.isSymbolicLink())) return
    const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => join(parent, name))
    this.#add(folders.filter((path) => !this.#watched.has(path) && this.#scope.includes(path)))
  }

  #add (folders: string[]): void {
    if (folders.length > 0 && !this.#chokidar.closed) this.#chokidar.add(folders)
  }

  #onTreeEvent (event: string, path: string, stats?: Stats): void {
    if (event === 'addDir') this.#watched.set(path, identityOf(path, stats as Stats))
    if (event === 'unlinkDir') this.#watched.delete(path)
    if (this.#watched.has(path)) this.#unchecked.add(path)
    // Until it is ready, chokidar announces the folders that were already there.
    if (this.#isReady) this.onEvent(path)
  }

  #onSystemEvent (path: string): void {
    if (this.#scope.hides(path)) return
    if (this.#watched.has(path)) this.#unchecked.add(path)
    this.onEvent(path)
  }

  #shouldWatch (path: string, knownStats?: Stats): boolean {
    if (this.roots.includes(path) || this.#watched.has(path)) return true
    if (this.#scope.hides(path)) return false

    const stats = knownStats ?? lstatOrNothing(path)
    if (stats?.isDirectory() === true) return this.#scope.includes(path)
    if (stats === undefined) this.#scope.forget(path)
    if (stats?.isSymbolicLink() === true) this.#add(this.#scope.addLink(path))
    // After each atomic save, chokidar would stat every file that it knows in that folder. So it gets to know no files:
    // the system's events name them anyway. Only its polling, which CHOKIDAR_USEPOLLING turns on, needs them.
    return this.#chokidar.options.backend === 'polling'
  }
}

function lstatOrNothing (path: string): Stats | undefined {
  try {
    return lstatSync(path)
  } catch {
    return undefined
  }
}
