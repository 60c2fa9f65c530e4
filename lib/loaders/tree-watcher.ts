import { once } from 'node:events'
import { lstatSync, type Stats } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { FSWatcher } from 'chokidar'
import { mapInBatches } from './feed.js'
import { identify, identityOf } from './find-files.js'

/** Reports the real path of each event below some roots, for as long as those stay the same folders. */
export class TreeWatcher {
  /** Out of inotify watches, for one. */
  isBlind = false
  #isReady = false
  readonly #chokidar: FSWatcher
  /** The identity of each folder that is watched. */
  readonly #folders = new Map<string, string>()
  /** Those that an event has named since the last check. */
  readonly #unchecked = new Set<string>()

  constructor (private readonly roots: string[], private readonly recursive: boolean, onEvent: (path: string) => void) {
    this.#chokidar = new FSWatcher({
      persistent: false,
      followSymlinks: false,
      depth: recursive ? undefined : 1,
      ignored: [/[\\/]\.git$/, (path, stats) => !this.#isNeeded(resolve(path), stats)]
    })
    this.#chokidar.on('all', (event, given, stats) => {
      const path = resolve(given)
      if (event === 'addDir') this.#folders.set(path, identityOf(path, stats as Stats))
      if (event === 'unlinkDir') this.#folders.delete(path)
      this.#note(path)
      // Until then, it announces the folders that were there before.
      if (this.#isReady) onEvent(path)
    })
    this.#chokidar.on('raw', (_event, name, details) => {
      const path = resolve((details as { watchedPath?: string }).watchedPath ?? '', name ?? '')
      this.#note(path)
      onEvent(path)
    })
    this.#chokidar.on('error', () => { this.isBlind = true })
  }

  async start (signal: AbortSignal): Promise<void> {
    await once(this.#chokidar.add(this.roots), 'ready', { signal }).catch(() => {})
    this.#isReady = true
  }

  async close (): Promise<void> {
    await this.#chokidar.close()
  }

  /** Chokidar can lose a folder without an error. This mends what it can, and tells whether all are watched. */
  async check (): Promise<boolean> {
    const paths = [...this.#unchecked]
    this.#unchecked.clear()
    const results = await mapInBatches(paths, async (path) => {
      const now = await identify(path)
      if (now === undefined || !this.#folders.has(path)) return true
      if (this.recursive) await this.#addSkippedFolders(path)
      // Chokidar takes a new folder for the old one if the inode number was used again.
      return now.identity === this.#folders.get(path)
    })
    return !results.includes(false)
  }

  /** Chokidar's listing of a folder ends at a link whose target runs through a file. */
  async #addSkippedFolders (parent: string): Promise<void> {
    const entries = await readdir(parent, { withFileTypes: true }).catch(() => [])
    if (!entries.some((entry) => entry.isSymbolicLink())) return
    const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => join(parent, name))
    this.#chokidar.add(folders.filter((path) => !this.#folders.has(path)))
  }

  #note (path: string): void {
    if (this.#folders.has(path)) this.#unchecked.add(path)
  }

  /**
   * When a name that chokidar does not know is gone, as after each atomic save, it stats every file beside it.
   * So it is shown only folders, whose raw events name their files. Only its polling needs the files themselves.
   */
  #isNeeded (path: string, stats?: Stats): boolean {
    if (this.#chokidar.options.usePolling || this.roots.includes(path) || this.#folders.has(path)) return true
    try {
      return (stats ?? lstatSync(path)).isDirectory()
    } catch {
      return false
    }
  }
}
