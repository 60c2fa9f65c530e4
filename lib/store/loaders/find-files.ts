// Finds the files below a root.
import { stat as statWithCallback, type Dirent, type Stats } from 'node:fs'
import { lstat, readdir, realpath } from 'node:fs/promises'
import { join, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import type { Root } from '../../../types/core.js'

/** Which files to load. A label is the `/`-separated path below a root. */
export interface Folders {
  roots: readonly string[]
  recursive: boolean
  accepts (fileLabel: string): boolean
  /** Whether `accepts` can be true for anything in a subfolder. If not, that folder is neither scanned nor watched. */
  mayAcceptBelow? (folderLabel: string): boolean
}

export interface FoundFile {
  root: string
  label: string
  path: string
  stats: Stats
  /** Why it cannot be read, if the scan already shows that. */
  error?: Error
}

export interface Found {
  files: FoundFile[]
  /** The labels of symbolic links, also of those that dangle, and of files that have other hard links. */
  links: string[]
}

/** The entries of a folder to look at, each with those below it. `undefined` stands for all. */
type Selection = Map<string, Selection> | undefined

type Entry = Pick<Dirent, 'name' | 'isFile' | 'isSymbolicLink'>

/** A folder that the walk has come to. */
interface Visit {
  /** What the labels of its entries begin with. */
  prefix: string
  /** Its path through the root and any links, and its real path. Both end with a separator. */
  path: string
  realPath: string
  /** Its real path and those of the folders above it. A link to one of them would be a loop. */
  ancestors: string[]
  selection: Selection
}

// Dot files (Kubernetes' `..data` is one), what editors leave behind, and a volume's folder that only root may read.
const IGNORED = /^[.#]|^~\$|~$|^lost\+found$/

// A scan is mostly this call, and the one in node:fs/promises takes more CPU time.
const stat = promisify(statWithCallback)

export function resolveRoots (root: Root): string[] {
  return [...new Set([root].flat().map(toAbsolutePath))]
}

function toAbsolutePath (root: string | URL): string {
  const isUrl = root instanceof URL || root.startsWith('file:')
  return resolve(isUrl ? fileURLToPath(root) : root)
}

export function entersFolder ({ recursive, mayAcceptBelow }: Folders, label: string): boolean {
  return recursive && mayAcceptBelow?.(label) !== false
}

/** Node lists a name that is not valid UTF-8 with U+FFFD in it, and then finds nothing under that name. */
export function isMisdecoded (name: string): boolean {
  return name.includes('\ufffd')
}

/** Gives `undefined` if the root is not a folder. With `only`, it looks at those labels and at what lies below them. */
export async function findFiles (root: string, folders: Folders, only?: Iterable<string>): Promise<Found | undefined> {
  const realRoot = await realpath(root).catch(ignoreAbsence)
  if (realRoot === undefined) return undefined
  const rootStats = await stat(realRoot).catch(ignoreAbsence)
  if (rootStats?.isDirectory() !== true) return undefined

  const insideRoot = join(realRoot, sep)
  const links: string[] = []

  async function walk (prefix: string, real: string, above: string[], selection: Selection): Promise<FoundFile[]> {
    const folder: Visit = {
      prefix, path: join(root, prefix, sep), realPath: join(real, sep), ancestors: [...above, real], selection
    }
    const entries = await entriesOf(folder)
    const found = await Promise.all(entries.map((entry) => filesOf(entry, folder)))
    return found.flat()
  }

  async function filesOf (entry: Entry, folder: Visit): Promise<FoundFile[]> {
    const { name } = entry
    const label = folder.prefix + name
    if (IGNORED.test(name) || (entry.isFile() && !folders.accepts(label))) return []

    let real: string | undefined = folder.realPath + name
    if (entry.isSymbolicLink()) {
      links.push(label)
      real = await realpath(real).catch(ignoreAbsence)
      if (real === undefined || !real.startsWith(insideRoot) || folder.ancestors.includes(real)) return []
    }

    const path = folder.path + name
    const stats = await stat(real).catch(ignoreAbsence)
    if (stats === undefined) {
      const isWanted = entry.isFile() || entersFolder(folders, label)
      if (!isWanted || !isMisdecoded(name)) return []
      const error = new Error('its name is not valid UTF-8. Rename it')
      return [{ root, label, path, stats: await stat(folder.realPath), error }]
    }
    if (stats.isDirectory()) {
      if (!entersFolder(folders, label)) return []
      return await walk(`${label}/`, real, folder.ancestors, folder.selection?.get(name))
    }
    if (entry.isFile() && stats.nlink > 1) links.push(label)
    const isAccepted = entry.isFile() || folders.accepts(label)
    return stats.isFile() && isAccepted ? [{ root, label, path, stats }] : []
  }

  const files = await walk('', realRoot, [], only && toSelection(only))
  return { files, links }
}

function toSelection (labels: Iterable<string>): Selection {
  const top: Selection = new Map()
  for (const label of labels) {
    const names = label.split('/')
    let level: Selection = top
    for (const name of names.slice(0, -1)) {
      if (level?.has(name) === false) level.set(name, new Map())
      level = level?.get(name)
    }
    level?.set(names[names.length - 1], undefined)
  }
  return top
}

async function entriesOf ({ realPath, selection }: Visit): Promise<Entry[]> {
  if (selection === undefined) return await readdir(realPath, { withFileTypes: true }).catch(ignoreAbsence) ?? []
  const entries = await Promise.all([...selection.keys()].map(async (name) => {
    const stats = await lstat(realPath + name).catch(ignoreAbsence)
    return stats === undefined ? [] : [Object.assign(stats, { name })]
  }))
  return entries.flat()
}

/** A file may vanish during a scan, and a link may dangle or loop. */
function ignoreAbsence (error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR' && error.code !== 'ELOOP') throw error
}
