// The watcher only says that something may have changed, and a scan finds out what. A needless call costs one scan.
// Nothing here keeps the process alive, because a failed start never closes the app.
import { setTimeout as sleep } from 'node:timers/promises'
import type { Folders } from './find-files.js'
import { FolderWatcher } from './folder-watcher.js'
import { foldersToWatch, identityOf } from './folders-to-watch.js'
import { POLL_INTERVAL } from './reloader.js'

// All the events within this time cause one scan.
const CHECK_INTERVAL = 50

/** Calls `onChange` after events. It polls whenever events may be missing. */
export function watchFolders (folders: Folders, onChange: () => void, signal: AbortSignal): void {
  let watcher: FolderWatcher | undefined
  let knownRoots: string | undefined
  let hasEvents = false
  let nextPoll = Infinity

  /** Starts a new watcher if a folder has come, gone or been replaced. Tells whether the old one was still right. */
  async function checkWatcher (): Promise<boolean> {
    const list = await foldersToWatch(folders)
    signal.throwIfAborted()
    if (watcher?.watches(list) === true) return true
    watcher?.close()
    watcher = new FolderWatcher(list, () => { hasEvents = true })
    return false
  }

  async function check (): Promise<void> {
    // A deploy may replace a root, or repoint a link above it, and no event inside the root tells of that.
    const roots = (await Promise.all(folders.roots.map(identityOf))).join('\0')
    const isQuiet = !hasEvents && roots === knownRoots && performance.now() < nextPoll
    if (isQuiet || signal.aborted) return
    hasEvents = false
    knownRoots = roots

    // Polling ends with a scan that began after the watcher was complete, so no change falls between the two.
    const wasComplete = watcher?.isComplete() === true
    onChange()
    const isCurrent = await checkWatcher().catch(() => false)
    nextPoll = wasComplete && isCurrent ? Infinity : performance.now() + POLL_INTERVAL
  }

  /** It ends when the signal makes `sleep` reject. */
  async function keepChecking (): Promise<never> {
    for (;;) {
      await check()
      await sleep(CHECK_INTERVAL, undefined, { signal, ref: false })
    }
  }

  keepChecking().catch(() => watcher?.close())
}
