import { errors } from '../../base/errors.js'
import type { Feed, Item, Snapshot } from './feed.js'
import type { Folders, FoundFile } from './find-files.js'
import { FolderReader, type LoadedFile } from './folder-reader.js'

/**
 * The feed of some folders. `nameOf` gives a file's name in the snapshot, and `content` says what the folders should
 * hold, for the error about an empty one.
 */
export function folderFeed (folders: Folders, nameOf: (file: FoundFile) => string, content: string): Feed {
  const reader = new FolderReader(folders)
  // This saves working out every name again at each reload.
  const names = new WeakMap<LoadedFile, string>()

  function cachedName (loaded: LoadedFile): string {
    if (!names.has(loaded)) names.set(loaded, nameOf(loaded.file))
    return names.get(loaded) as string
  }

  /** A name in an earlier root hides that name in later ones. Two in one root both stay, for the store to refuse. */
  function snapshotOf (files: LoadedFile[]): Snapshot {
    // The order is the same as after a restart, whenever each file came.
    files.sort((a, b) => a.file.label < b.file.label ? -1 : 1)
    const rootOfName = new Map<string, string>()
    const snapshot: Array<[string, Item]> = []
    for (const root of folders.roots) {
      for (const loaded of files.filter(({ file }) => file.root === root)) {
        const name = cachedName(loaded)
        if (!rootOfName.has(name)) rootOfName.set(name, root)
        if (rootOfName.get(name) === root) snapshot.push([name, loaded.item])
      }
    }
    return snapshot
  }

  return async ({ paths }, mayBeEmpty) => {
    const hasChanged = await reader.reload(paths)
    const { files, missingRoots } = reader
    const hasFiles = (root: string): boolean => files.some(({ file }) => file.root === root)
    const emptyRoots = mayBeEmpty ? [] : folders.roots.filter((root) => !missingRoots.includes(root) && !hasFiles(root))
    const faults = [
      ...missingRoots.map((root) => rootFault(root, 'is missing, or is not a folder')),
      ...emptyRoots.map((root) => rootFault(root, `holds no ${content}`))
    ]
    return hasChanged ? { snapshot: snapshotOf(files), faults } : { faults }
  }
}

function rootFault (root: string, problem: string): Error {
  return new errors.FST_RENDER_NO_TEMPLATES(`The root "${root}" ${problem}`)
}
