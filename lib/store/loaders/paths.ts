// A label is the path of a file or folder below its root, with `/` on every system.
import type { Stats } from 'node:fs'
import { realpath, stat } from 'node:fs/promises'
import { isAbsolute, relative, sep } from 'node:path'

export interface RealFolder {
  path: string
  /** It changes when another folder takes the place of this one. */
  identity: string
}

/** Gives `''` for the root itself, and `undefined` for a path outside it. */
export function labelOf (root: string, path: string): string | undefined {
  const label = relative(root, path).replaceAll(sep, '/')
  const isOutside = isAbsolute(label) || label === '..' || label.startsWith('../')
  return isOutside ? undefined : label
}

export function contains (folder: string, path: string): boolean {
  return labelOf(folder, path) !== undefined
}

/** Gives `undefined` if the path leads nowhere. */
export async function realFolder (pathOrLink: string): Promise<RealFolder | undefined> {
  try {
    const path = await realpath(pathOrLink)
    return { path, identity: identityOf(path, await stat(path)) }
  } catch {
    return undefined
  }
}

/** The time is part of it because a file system may give the inode of a deleted folder to the next one. */
export function identityOf (path: string, { ino, birthtimeMs }: Stats): string {
  return `${ino} ${birthtimeMs} ${path}`
}
