import { stat } from 'node:fs/promises'
import type { Loader } from '../../../types/core.js'
import { errors } from '../../base/errors.js'
import { normalizeName } from '../../base/template-names.js'
import type { Folders } from './find-files.js'
import { readText } from './read-text.js'
import { scanFolders, type Scan } from './scan-folders.js'
import { snapshotFolders } from './snapshot-folders.js'
import { snapshotLoader } from './snapshot-loader.js'

/** The loader behind both `fileLoader` and the folders of translations. */
export function folderLoader (folders: Folders): Loader {
  let lastScan: Scan | undefined

  async function scan (): Promise<Scan> {
    lastScan = await scanFolders(folders)
    return lastScan
  }

  async function list (): Promise<string[]> {
    const { files, missingRoots } = await scan()
    // An empty list would say that every template has been deleted.
    if (missingRoots.length > 0) throw missingRoots[0]
    return [...files.keys()].sort()
  }

  // A name is looked up among the files found, and never joined to a path.
  async function pathOf (name: string): Promise<string> {
    const key = normalizeName(name)
    const file = lastScan?.files.get(key) ?? (await scan()).files.get(key)
    if (file === undefined) throw new errors.FST_RENDER_TEMPLATE_NOT_FOUND(`Template "${name}" was not found`)
    if (file.error !== undefined) throw file.error
    return file.path
  }

  async function watch (onChange: () => void, signal: AbortSignal): Promise<void> {
    if (signal.aborted) throw new errors.FST_RENDER_WATCHER_CLOSED('a folder')
    // Only an app that watches pays for loading chokidar.
    const { watchFolders } = await import('./watch-folders.js')
    watchFolders(folders, onChange, signal)
  }

  return snapshotLoader({
    list,
    load: async (name) => await readText(await pathOf(name)),
    lastModified: async (name) => (await stat(await pathOf(name))).mtime,
    takeSnapshot: (options) => snapshotFolders(scan, options),
    watch
  })
}
