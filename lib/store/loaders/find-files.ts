// Walks the tree below a root. A label is the path of a file or folder below its root, with `/` on every system.
import { existsSync, type Dirent } from 'node:fs'
import { readdir, realpath, stat } from 'node:fs/promises'
import { join, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Root } from '../../../types/core.js'

/** Which files to load, and under which names. */
export interface Folders {
  roots: readonly string[]
  /** What the folders should hold, for the error about an empty one. */
  contents: string
  acceptsFile (label: string): boolean
  /** A subfolder that is not entered is neither scanned nor watched. */
  entersFolder (label: string): boolean
  nameOf (file: FoundFile): string
}

export interface FoundFile {
  label: string
  /** Its path through the root and any links. */
  path: string
  realPath: string
  /** Why it cannot be loaded, if that is known without reading it. */
  error?: Error
}

export interface Tree {
  realRoot: string
  files: FoundFile[]
  /** The real paths of the folders that were entered. */
  folders: string[]
  /** Where the symbolic links in those folders are, also the links that dangle. */
  links: string[]
}

type FileKind = Pick<Dirent, 'isFile' | 'isDirectory'>

// Dot files (Kubernetes' `..data` is one), what editors leave behind, and a volume's folder that only root may read.
const IGNORED = /^[.#]|^~\$|~$|^lost\+found$/

export function resolveRoots (root: Root): string[] {
  return [...new Set([root].flat().map(toAbsolutePath))]
}

function toAbsolutePath (root: string | URL): string {
  const isUrl = root instanceof URL || root.startsWith('file:')
  return resolve(isUrl ? fileURLToPath(root) : root)
}

/** Gives `undefined` if the root is not a folder. */
export async function findFiles (root: string, { acceptsFile, entersFolder }: Folders): Promise<Tree | undefined> {
  const realRoot = await realpath(root).catch(ignoreAbsence)
  if (realRoot === undefined) return undefined
  const rootStats = await stat(realRoot).catch(ignoreAbsence)
  if (rootStats?.isDirectory() !== true) return undefined
  const tree: Tree = { realRoot, files: [], folders: [], links: [] }

  /** `ancestors` are the real paths of this folder and those above it. A link to one of them would be a loop. */
  async function walk (prefix: string, realFolder: string, ancestors: readonly string[]): Promise<void> {
    tree.folders.push(realFolder)
    const pathPrefix = join(root, prefix, sep)
    const realPrefix = join(realFolder, sep)
    const entries = await readdir(realFolder, { withFileTypes: true }).catch(ignoreAbsence) ?? []
    await Promise.all(entries.filter(({ name }) => !IGNORED.test(name)).map((entry) => {
      const { name } = entry
      const file = { label: prefix + name, path: pathPrefix + name, realPath: realPrefix + name }
      return entry.isSymbolicLink() ? followLink(file, ancestors) : visit(file, entry, ancestors)
    }))
  }

  async function followLink (link: FoundFile, ancestors: readonly string[]): Promise<void> {
    tree.links.push(link.realPath)
    const realPath = await realpath(link.realPath).catch(ignoreAbsence)
    if (realPath === undefined || !isInside(tree.realRoot, realPath) || ancestors.includes(realPath)) return
    const stats = await stat(realPath).catch(ignoreAbsence)
    if (stats !== undefined) await visit({ ...link, realPath }, stats, ancestors)
  }

  async function visit (file: FoundFile, kind: FileKind, ancestors: readonly string[]): Promise<void> {
    const { label, realPath } = file
    const isWanted = kind.isFile() ? acceptsFile(label) : kind.isDirectory() && entersFolder(label)
    if (!isWanted) return
    if (isMisdecoded(realPath)) tree.files.push({ ...file, error: new Error('its name is not valid UTF-8. Rename it') })
    else if (kind.isFile()) tree.files.push(file)
    else await walk(`${label}/`, realPath, [...ancestors, realPath])
  }

  await walk('', realRoot, [realRoot])
  return tree
}

export function isInside (folder: string, path: string): boolean {
  return path.startsWith(join(folder, sep))
}

/** Node lists a name that is not valid UTF-8 with U+FFFD in it, and then finds nothing under that name. */
function isMisdecoded (path: string): boolean {
  return path.includes('\ufffd') && !existsSync(path)
}

/** A file may vanish during a scan, and a link may dangle or loop. */
export function ignoreAbsence (error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR' && error.code !== 'ELOOP') throw error
}
