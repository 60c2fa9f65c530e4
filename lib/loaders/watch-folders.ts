import { setTimeout as sleep } from 'node:timers/promises'
import { errors } from '../base/errors.js'
import { ChangedPaths } from './changed-paths.js'
import { identify, type Folders } from './find-files.js'
import type { TreeWatcher } from './tree-watcher.js'

const ROOT_CHECK_INTERVAL = 100

/**
 * Calls `onChange` on any sign of a change, and notes its place in `paths`. The caller looks for itself, so a needless
 * call costs only a look. Nothing here keeps the process alive, because a failed start never closes the app.
 */
export async function watchFolders ({ roots, recursive }: Folders, onChange: () => void, signal: AbortSignal, paths = new ChangedPaths()): Promise<void> {
  if (signal.aborted) throw new errors.FST_RENDER_WATCHER_CLOSED('a folder')
  // Only an app that watches pays for loading chokidar.
  const trees = await import('./tree-watcher.js')
  let watcher: TreeWatcher | undefined
  let watched = ''

  function report (path?: string): void {
    paths.add(path)
    onChange()
  }

  // A deploy may replace a root, or repoint a link above it, and no event inside it tells of that.
  async function follow (): Promise<void> {
    const found = (await Promise.all(roots.map(identify))).filter((root) => root !== undefined)
    const key = JSON.stringify(found)
    if ((key === watched && await watcher?.check() !== false) || signal.aborted) return
    watched = key
    paths.isWatched = false
    // A new watcher takes a while over a large folder, and the change need not wait for it.
    if (watcher !== undefined) report()
    await watcher?.close()
    watcher = found.length === 0 || signal.aborted ? undefined : new trees.TreeWatcher(found.map(({ path }) => path), recursive, report)
    await watcher?.start(signal)
    paths.isWatched = true
    report()
  }

  async function keepFollowing (): Promise<void> {
    for (;;) {
      await sleep(ROOT_CHECK_INTERVAL, undefined, { signal, ref: false })
      await follow()
      // Polling stands in for the events.
      if (watcher?.isBlind === true) {
        paths.isWatched = false
        report()
      }
    }
  }

  await follow()
  keepFollowing().catch(async () => await watcher?.close())
}
