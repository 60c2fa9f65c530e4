// A deploy may replace a root, or repoint a link above it, and no event inside the root tells of that.
// So the roots are checked on a timer, and watched anew when one of them has become another folder.
import { setTimeout as sleep } from 'node:timers/promises'
import { errors } from '../../base/errors.js'
import { ChangedPaths } from './changed-paths.js'
import type { Folders } from './find-files.js'
import { realFolder } from './paths.js'
import type { TreeWatcher } from './tree-watcher.js'

const ROOT_CHECK_INTERVAL = 100

/**
 * Calls `onChange` on any sign of a change, and notes its place in `paths`. The caller looks for itself, so a needless
 * call costs only a look. Nothing here keeps the process alive, because a failed start never closes the app.
 */
export async function watchFolders (
  folders: Folders, onChange: () => void, signal: AbortSignal, paths = new ChangedPaths()
): Promise<void> {
  if (signal.aborted) throw new errors.FST_RENDER_WATCHER_CLOSED('a folder')
  // Only an app that watches pays for loading chokidar.
  const treeModule = await import('./tree-watcher.js')
  let watcher: TreeWatcher | undefined
  let watchedIdentities: string | undefined

  function reportPath (path: string): void {
    paths.add(path)
    onChange()
  }

  function reportEverything (): void {
    paths.addEverything()
    onChange()
  }

  async function restart (realRoots: string[]): Promise<void> {
    paths.isWatched = false
    // A new watcher takes a while over a large folder, and the change need not wait for it.
    if (watcher !== undefined) reportEverything()
    await watcher?.close()
    const canWatch = realRoots.length > 0 && !signal.aborted
    watcher = canWatch ? new treeModule.TreeWatcher(realRoots, folders, reportPath) : undefined
    await watcher?.start(signal)
    paths.isWatched = true
    reportEverything()
  }

  async function checkRoots (): Promise<void> {
    const roots = (await Promise.all(folders.roots.map(realFolder))).filter((root) => root !== undefined)
    const identities = roots.map(({ identity }) => identity).join('\0')
    const isIntact = identities === watchedIdentities && await watcher?.check() !== false
    if (isIntact || signal.aborted) return
    watchedIdentities = identities
    await restart(roots.map(({ path }) => path))
  }

  /** It ends when the signal makes `sleep` reject. */
  async function keepChecking (): Promise<never> {
    for (;;) {
      await sleep(ROOT_CHECK_INTERVAL, undefined, { signal, ref: false })
      await checkRoots()
      // Polling stands in for the events.
      if (watcher?.hasFailed === true) {
        paths.isWatched = false
        reportEverything()
      }
    }
  }

  await checkRoots()
  keepChecking().catch(async () => await watcher?.close())
}
