import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { FSWatcher } from 'chokidar'
import type { WatchList } from './folders-to-watch.js'

// Chokidar shares one handle for each path in the whole process. A handle on a folder that has been replaced gives no
// events, and is only renewed once every watcher has let go of it.
const openWatchers = new Set<FolderWatcher>()

/** Calls `onEvent` for each event in a fixed list of folders, and whenever its own state changes. */
export class FolderWatcher {
  readonly #chokidar: FSWatcher
  #isReady = false
  #hasFailed = false

  constructor (private readonly list: WatchList, private readonly onEvent: () => void) {
    for (const other of openWatchers) if (other.#isOutdatedBy(list)) other.close()
    openWatchers.add(this)

    const { roots, folders } = list
    const ignored = (path: string): boolean => !this.#shouldWatch(resolve(path))
    this.#chokidar = new FSWatcher({ persistent: false, followSymlinks: false, ignored })
    this.#chokidar.on('raw', (_event, name, details) => {
      const { watchedPath = '' } = details as { watchedPath?: string }
      // An event with no name stands for its whole folder.
      const path = resolve(watchedPath, name ?? '')
      // On macOS and Windows one recursive watch covers a root, and also reports the folders that are left out.
      if (folders.has(path) || folders.has(dirname(path))) onEvent()
    })
    this.#chokidar.on('error', () => {
      this.#hasFailed = true
      onEvent()
    })
    this.#chokidar.on('ready', () => {
      this.#isReady = true
      onEvent()
    })
    this.#chokidar.add(roots)
  }

  /** False while it starts, if the system has no watches left, and if CHOKIDAR_USEPOLLING has turned events off. */
  isComplete (): boolean {
    if (!this.#isReady || this.#hasFailed || this.#chokidar.options.backend === 'polling') return false
    // Chokidar can miss a folder without an error, as it does beside a link that runs through a file.
    const watched = new Set(Object.keys(this.#chokidar.getWatched()).map((path) => resolve(path)))
    return [...this.list.folders.keys()].every((folder) => watched.has(folder))
  }

  watches (list: WatchList): boolean {
    return !this.#chokidar.closed && isDeepStrictEqual(list, this.list)
  }

  close (): void {
    openWatchers.delete(this)
    // The handles are released at once. Nothing can be done about one that fails to close.
    this.#chokidar.close().catch(() => {})
    this.onEvent()
  }

  #shouldWatch (path: string): boolean {
    // For a root that is gone, chokidar would watch the folder above, which is not ours.
    if (this.list.roots.includes(path)) return existsSync(path)
    // Chokidar would stat every file that it knows after each atomic save, so it gets to know only the folders.
    return this.list.folders.has(path)
  }

  #isOutdatedBy ({ folders }: WatchList): boolean {
    return [...this.list.folders].some(([path, identity]) => folders.has(path) && folders.get(path) !== identity)
  }
}
