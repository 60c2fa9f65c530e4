import { readlink, realpath, stat } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { findFiles, isInside, type Folders, type Tree } from './find-files.js'

export interface WatchList {
  roots: string[]
  /** The roots, the folders that a scan enters, and the folders that links lead through, each with its identity. */
  folders: ReadonlyMap<string, string>
}

/** The real paths of the folders in which an event can change what a scan finds. */
export async function foldersToWatch (folders: Folders): Promise<WatchList> {
  const found = await Promise.all(folders.roots.map((root) => findFiles(root, folders)))
  const trees = found.filter((tree) => tree !== undefined)
  const linked = await Promise.all(trees.map(foldersBehindLinks))
  const paths = [...new Set([...trees.flatMap((tree) => tree.folders), ...linked.flat()])]
  const identities = await Promise.all(paths.map(async (path) => [path, await identityOf(path)] as const))
  return { roots: trees.map(({ realRoot }) => realRoot), folders: new Map(identities) }
}

/** A text that changes when the path leads to another folder, or to none. */
export async function identityOf (path: string): Promise<string> {
  try {
    // A file system may give the inode of a deleted folder to the next one, so the time of birth counts too.
    const { ino, birthtimeMs } = await stat(path)
    return `${ino} ${birthtimeMs} ${await realpath(path)}`
  } catch {
    return 'missing'
  }
}

/**
 * A link may lead through folders that a scan leaves out, and through more links. In a ConfigMap, `a.txt` leads
 * to `..data/a.txt`, and `..data` to a dot folder. A change at any step changes what the link holds.
 */
async function foldersBehindLinks ({ realRoot, links }: Tree): Promise<string[]> {
  const folders: string[] = []
  // The loop also visits the paths that it adds, each of them once.
  const steps = new Set(links)
  for (const path of steps) {
    steps.add(dirname(path))
    const folder = await realpath(dirname(path)).catch(() => undefined)
    if (folder === undefined) continue
    if (isInside(realRoot, folder)) folders.push(folder)
    const target = await readlink(path).catch(() => undefined)
    if (target !== undefined) steps.add(resolve(folder, target))
  }
  return folders
}
