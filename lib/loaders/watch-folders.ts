import { once } from 'node:events'
import { realpath, stat } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import type { FSWatcher } from 'chokidar'
import { errors } from '../base/errors.js'
import type { Folders } from './find-files.js'

const ROOT_CHECK_INTERVAL = 100

/**
 * Calls `onChange` on any sign of a change. The caller looks for itself, so a needless call costs
 * only a scan. Nothing here keeps the process alive, because a failed start never closes the app.
 */
export async function watchFolders ({ roots, recursive }: Folders, onChange: () => void, signal: AbortSignal): Promise<void> {
  if (signal.aborted) throw new errors.FST_RENDER_WATCHER_CLOSED('a folder')
  const { watch } = await import('chokidar')
  let watcher: FSWatcher | undefined
  let watched = ''
  let isBlind = false

  // A deploy may replace a root, or repoint a link above it, and no event inside it tells of that.
  async function follow (): Promise<void> {
    const identities = (await Promise.all(roots.map(identify))).flat()
    const key = JSON.stringify(identities)
    if (key === watched || signal.aborted) return
    watched = key
    // A new watcher takes a while over a large folder, and the change need not wait for it.
    if (watcher !== undefined) onChange()
    await watcher?.close()
    watcher = undefined
    if (identities.length > 0 && !signal.aborted) {
      const options = { persistent: false, ignoreInitial: true, followSymlinks: false, depth: recursive ? undefined : 1, ignored: /[\\/]\.git$/ }
      // `all` drops a second write that follows closely, and `raw` does not.
      watcher = watch(identities.map(({ path }) => path), options).on('all', () => onChange()).on('raw', () => onChange())
      // Out of inotify watches, for one. Polling then stands in for the events.
      watcher.on('error', () => { isBlind = true })
      await once(watcher, 'ready', { signal }).catch(() => {})
    }
    onChange()
  }

  async function keepFollowing (): Promise<void> {
    for (;;) {
      await sleep(ROOT_CHECK_INTERVAL, undefined, { signal, ref: false })
      await follow()
      if (isBlind) onChange()
    }
  }

  await follow()
  keepFollowing().catch(async () => await watcher?.close())
}

async function identify (root: string): Promise<Array<{ path: string, ino: number, birthtimeMs: number }>> {
  try {
    const path = await realpath(root)
    const { ino, birthtimeMs } = await stat(path)
    return [{ path, ino, birthtimeMs }]
  } catch {
    return []
  }
}
