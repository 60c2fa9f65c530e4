// Finds and reads the files under a list of roots.
import type { Stats } from 'node:fs'
import { readdir, readFile, realpath, stat } from 'node:fs/promises'
import { join, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Root } from '../../types/index.js'
import { decodeDocument } from '../charset.js'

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
}

// Dot files, which include Kubernetes' `..data`, and what editors and patch tools leave behind.
const IGNORED = /^[.#]|^~\$|~$/

export function resolveRoots (root: Root): string[] {
  return [root].flat().map((item) => resolve(item instanceof URL || item.startsWith('file:') ? fileURLToPath(item) : item))
}

/** `undefined` if the root is not a folder. */
export async function findFiles (root: string, { recursive, accepts }: Folders): Promise<FoundFile[] | undefined> {
  const realRoot = await realpath(root).catch(ignoreAbsence)
  if (realRoot === undefined || (await stat(realRoot).catch(ignoreAbsence))?.isDirectory() !== true) return undefined
  const inside = realRoot.endsWith(sep) ? realRoot : realRoot + sep

  async function walk (prefix: string, ancestors: readonly string[]): Promise<FoundFile[]> {
    const folder = ancestors[ancestors.length - 1]
    const entries = await readdir(folder, { withFileTypes: true }).catch(ignoreAbsence) ?? []
    const found = await Promise.all(entries.map(async (entry) => {
      const label = prefix + entry.name
      if (IGNORED.test(entry.name) || (entry.isFile() && !accepts(label))) return []

      const real = entry.isSymbolicLink() ? await realpath(join(folder, entry.name)).catch(ignoreAbsence) : join(folder, entry.name)
      if (real === undefined || !real.startsWith(inside) || ancestors.includes(real)) return []
      const stats = await stat(real).catch(ignoreAbsence)
      if (stats?.isDirectory() === true) return recursive ? await walk(`${label}/`, [...ancestors, real]) : []
      return stats?.isFile() === true && accepts(label) ? [{ root, label, path: join(root, label), stats }] : []
    }))
    return found.flat()
  }
  return (await walk('', [realRoot])).sort((a, b) => a.label < b.label ? -1 : 1)
}

/** A file may vanish during a scan, and a link may dangle or loop. */
function ignoreAbsence (error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR' && error.code !== 'ELOOP') throw error
}

export async function readText (path: string): Promise<string> {
  const bytes = await readFile(path)
  let text
  try {
    text = decodeDocument(bytes, undefined, 'the file')
  } catch (cause) {
    throw new Error(`${(cause as Error).message}. Save it as UTF-8`, { cause })
  }
  if (text.includes('\0')) throw new Error('the file holds NUL bytes, as UTF-16 without a byte-order mark does. Save it as UTF-8')
  return text
}
