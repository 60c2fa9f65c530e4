// Finds and reads the files under a list of roots.
import { isUtf8 } from 'node:buffer'
import { stat as statWithCallback, type Stats } from 'node:fs'
import { readdir, readFile, realpath } from 'node:fs/promises'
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

// Dot files, which include Kubernetes' `..data`, what editors leave behind, and the folder of a volume that only root may read.
const IGNORED = /^[.#]|^~\$|~$|^lost\+found$/

// A scan is mostly this call, and the one in node:fs/promises takes more CPU time.
const stat = promisify(statWithCallback)

export function resolveRoots (root: Root): string[] {
  return [...new Set([root].flat().map((item) => resolve(item instanceof URL || item.startsWith('file:') ? fileURLToPath(item) : item)))]
}

/** `undefined` if the root is not a folder. */
export async function findFiles (root: string, { recursive, accepts }: Folders): Promise<FoundFile[] | undefined> {
  const realRoot = await realpath(root).catch(ignoreAbsence)
  if (realRoot === undefined || (await stat(realRoot).catch(ignoreAbsence))?.isDirectory() !== true) return undefined
  const inside = join(realRoot, sep)

  async function walk (prefix: string, ancestors: readonly string[]): Promise<FoundFile[]> {
    const folder = join(ancestors[ancestors.length - 1], sep)
    const shownFolder = join(root, prefix, sep)
    const entries = await readdir(folder, { withFileTypes: true }).catch(ignoreAbsence) ?? []
    const found = await Promise.all(entries.map(async (entry) => {
      const label = prefix + entry.name
      if (IGNORED.test(entry.name) || (entry.isFile() && !accepts(label))) return []

      const real = entry.isSymbolicLink() ? await realpath(folder + entry.name).catch(ignoreAbsence) : folder + entry.name
      if (real === undefined || !real.startsWith(inside) || ancestors.includes(real)) return []
      const path = shownFolder + entry.name
      const stats = await stat(real).catch(ignoreAbsence)
      // Node lists such a name with U+FFFD in it, and then finds nothing under that name.
      if (stats === undefined && entry.name.includes('\ufffd') && (recursive || entry.isFile())) {
        return [{ root, label, path, stats: await stat(folder), error: new Error('its name is not valid UTF-8. Rename it') }]
      }
      if (stats?.isDirectory() === true) return recursive ? await walk(`${label}/`, [...ancestors, real]) : []
      return stats?.isFile() === true && (entry.isFile() || accepts(label)) ? [{ root, label, path, stats }] : []
    }))
    return found.flat()
  }
  return await walk('', [realRoot])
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
