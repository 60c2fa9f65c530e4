// Finds and reads the files under a list of roots.
import { isUtf8 } from 'node:buffer'
import { stat as statWithCallback, type Dirent, type Stats } from 'node:fs'
import { lstat, readdir, readFile, realpath } from 'node:fs/promises'
import { join, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import type { Root } from '../../types/core.js'
import { decodeDocument, markedCharset } from '../data/charset.js'

export interface Folders {
  roots: readonly string[]
  recursive: boolean
  /** Takes the `/`-separated path below the root. */
  accepts (label: string): boolean
}

export interface FoundFile {
  root: string
  /** The `/`-separated path below the root. */
  label: string
  path: string
  stats: Stats
  /** Why it cannot be read, where the scan already shows that. */
  error?: Error
}

export interface Found {
  files: FoundFile[]
  /** The labels of symbolic links, whether or not they lead to a file now, and of files that have other hard links. */
  links: string[]
}

/** The entries of a folder to look at, each with those below it. `undefined` stands for all. */
type Selection = Map<string, Selection> | undefined

type Entry = Pick<Dirent, 'name' | 'isFile' | 'isSymbolicLink'>

// Dot files, which include Kubernetes' `..data`, what editors leave behind, and the folder of a volume that only root may read.
const IGNORED = /^[.#]|^~\$|~$|^lost\+found$/

// A scan is mostly this call, and the one in node:fs/promises takes more CPU time.
const stat = promisify(statWithCallback)

export function resolveRoots (root: Root): string[] {
  return [...new Set([root].flat().map((item) => resolve(item instanceof URL || item.startsWith('file:') ? fileURLToPath(item) : item)))]
}

/** Where a path really leads, and a text that changes when something else takes that place. */
export async function identify (given: string): Promise<{ path: string, identity: string } | undefined> {
  try {
    const path = await realpath(given)
    return { path, identity: identityOf(path, await stat(path)) }
  } catch {
    return undefined
  }
}

export function identityOf (path: string, { ino, birthtimeMs }: Stats): string {
  return `${ino} ${birthtimeMs} ${path}`
}

/** `undefined` if the root is not a folder. With `labels`, it looks only at those and at what lies below them. */
export async function findFiles (root: string, { recursive, accepts }: Folders, labels?: Iterable<string>): Promise<Found | undefined> {
  const realRoot = await realpath(root).catch(ignoreAbsence)
  if (realRoot === undefined || (await stat(realRoot).catch(ignoreAbsence))?.isDirectory() !== true) return undefined
  const inside = join(realRoot, sep)
  const links: string[] = []

  async function walk (prefix: string, ancestors: readonly string[], selection: Selection): Promise<FoundFile[]> {
    const folder = join(ancestors[ancestors.length - 1], sep)
    const shownFolder = join(root, prefix, sep)
    const entries = await entriesOf(folder, selection)
    const found = await Promise.all(entries.map(async (entry) => {
      const label = prefix + entry.name
      if (IGNORED.test(entry.name) || (entry.isFile() && !accepts(label))) return []
      if (entry.isSymbolicLink()) links.push(label)

      const real = entry.isSymbolicLink() ? await realpath(folder + entry.name).catch(ignoreAbsence) : folder + entry.name
      if (real === undefined || !real.startsWith(inside) || ancestors.includes(real)) return []
      const path = shownFolder + entry.name
      const stats = await stat(real).catch(ignoreAbsence)
      // Node lists such a name with U+FFFD in it, and then finds nothing under that name.
      if (stats === undefined && entry.name.includes('\ufffd') && (recursive || entry.isFile())) {
        return [{ root, label, path, stats: await stat(folder), error: new Error('its name is not valid UTF-8. Rename it') }]
      }
      if (stats?.isDirectory() === true) return recursive ? await walk(`${label}/`, [...ancestors, real], selection?.get(entry.name)) : []
      if (entry.isFile() && stats !== undefined && stats.nlink > 1) links.push(label)
      return stats?.isFile() === true && (entry.isFile() || accepts(label)) ? [{ root, label, path, stats }] : []
    }))
    return found.flat()
  }
  return { files: await walk('', [realRoot], labels && select(labels)), links }
}

function select (labels: Iterable<string>): Selection {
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

async function entriesOf (folder: string, selection: Selection): Promise<Entry[]> {
  if (selection === undefined) return await readdir(folder, { withFileTypes: true }).catch(ignoreAbsence) ?? []
  const entries = await Promise.all([...selection.keys()].map(async (name) => {
    const stats = await lstat(folder + name).catch(ignoreAbsence)
    return stats === undefined ? [] : [Object.assign(stats, { name })]
  }))
  return entries.flat()
}

/** A file may vanish during a scan, and a link may dangle or loop. */
function ignoreAbsence (error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR' && error.code !== 'ELOOP') throw error
}

/** The text, with LF for every line ending. The YAML parser does not know a lone CR. */
export async function readText (path: string): Promise<string> {
  const bytes = await readFile(path)
  const marked = markedCharset(bytes)
  if (marked === undefined && bytes.includes(0)) {
    throw new Error('the file holds NUL bytes, as UTF-16 without a byte-order mark does. Save it as UTF-8')
  }
  try {
    return decodeDocument(bytes, undefined, 'the file').replace(/\r\n?/g, '\n')
  } catch (cause) {
    const problem = (marked ?? 'UTF-8') === 'UTF-8' ? `line ${firstBadLine(bytes)} is not valid UTF-8` : (cause as Error).message
    throw new Error(`${problem}. Save it as UTF-8`, { cause })
  }
}

function firstBadLine (bytes: Buffer): number {
  return bytes.toString('latin1').split(/\r\n?|\n/).findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1
}
