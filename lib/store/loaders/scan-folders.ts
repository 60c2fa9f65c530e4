// Finds out which file stands behind each name, and which version of it. It reads no file.
import { stat as statWithCallback, type Stats } from 'node:fs'
import { promisify } from 'node:util'
import { errors } from '../../base/errors.js'
import { findFiles, ignoreAbsence, type Folders, type FoundFile } from './find-files.js'
import { mapInBatches } from './map-in-batches.js'
import { sameNameError } from './read-loader.js'

export interface ScannedFile {
  name: string
  label: string
  path: string
  /** It changes whenever the file does. */
  version: string
  /** Only a few numbers, because keeping thousands of whole `Stats` slows a scan down. */
  stats?: Pick<Stats, 'size' | 'mtimeMs' | 'ctimeMs'>
  error?: Error
}

export interface Scan {
  /** By name, in the order of the roots and then of the labels. */
  files: ReadonlyMap<string, ScannedFile>
  missingRoots: Error[]
  emptyRoots: Error[]
}

// A scan is mostly this call, and the one in node:fs/promises takes more CPU time.
const stat = promisify(statWithCallback)
// A stat opens no file, so many can run at once. All at once would spend the time on collecting garbage.
const STAT_BATCH_SIZE = 256

export async function scanFolders (folders: Folders): Promise<Scan> {
  const files = new Map<string, ScannedFile>()
  const scan: Scan = { files, missingRoots: [], emptyRoots: [] }
  for (const root of folders.roots) {
    const tree = await findFiles(root, folders)
    if (tree === undefined) scan.missingRoots.push(rootError(root, 'is missing, or is not a folder'))
    else if (tree.files.length === 0) scan.emptyRoots.push(rootError(root, `holds no ${folders.contents}`))

    // A name in an earlier root hides that name in later ones.
    const visible = [...byName(tree?.files ?? [], folders)].filter(([name]) => !files.has(name))
    const scanned = await mapInBatches(visible, ([name, file]) => scanFile(name, file), STAT_BATCH_SIZE)
    for (const file of scanned) if (file !== undefined) files.set(file.name, file)
  }
  return scan
}

function byName (files: readonly FoundFile[], { nameOf }: Folders): Map<string, FoundFile> {
  const named = new Map<string, FoundFile>()
  for (const file of files.toSorted((a, b) => a.label < b.label ? -1 : 1)) {
    const name = nameOf(file)
    const rival = named.get(name)
    named.set(name, rival === undefined ? file : { ...file, error: sameNameError(rival.label) })
  }
  return named
}

/** Gives `undefined` for a file that has vanished. */
async function scanFile (name: string, file: FoundFile): Promise<ScannedFile | undefined> {
  const { label, path, realPath, error } = file
  if (error !== undefined) return { name, label, path, error, version: `${path} ${error.message}` }
  const stats = await stat(realPath).catch(ignoreAbsence)
  if (stats === undefined) return undefined
  const { ino, size, mtimeMs, ctimeMs } = stats
  const version = `${path} ${ino} ${size} ${mtimeMs} ${ctimeMs}`
  return { name, label, path, version, stats: { size, mtimeMs, ctimeMs } }
}

function rootError (root: string, problem: string): Error {
  return new errors.FST_RENDER_NO_TEMPLATES(`The root "${root}" ${problem}`)
}
