// Keeps the list of files up to date. A scan of 10,000 files takes up to a second, so it looks only where events point.
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { ChangedPaths } from './changed-paths.js'
import { findFiles, isMisdecoded, type Folders, type FoundFile } from './find-files.js'
import { labelOf, realFolder } from './paths.js'

export interface ScannedFile {
  file: FoundFile
  /** It changes whenever the file does. */
  stamp: string
}

/** The key is made of the root and the label, since one root may lie inside another. */
export type Scan = Map<string, ScannedFile>

export class FolderScanner {
  readonly #roots: RootScanner[]
  /** The paths that events have named during this reload, or `undefined` if anything may have changed. */
  #paths: string[] | undefined = []

  constructor (folders: Folders) {
    this.#roots = folders.roots.map((root) => new RootScanner(root, folders))
  }

  get missingRoots (): string[] {
    return this.#roots.filter(({ files }) => files === undefined).map(({ root }) => root)
  }

  /** Within one reload, each scan looks again where the earlier ones did, since a new folder has no events at first. */
  beginReload (): void {
    this.#paths = []
  }

  /** Gives every file of every root. It looks at the files in `recheck` even if no event names them. */
  async scan (events?: ChangedPaths, recheck: readonly FoundFile[] = []): Promise<Scan> {
    // Events that came while the process was busy are delivered first.
    if (events?.isWatched === true) await nextTurn()
    const paths = events?.take()
    this.#paths = paths === undefined ? undefined : this.#paths?.concat(paths)

    const scans = this.#roots.map((root) => root.scan(this.#paths, recheck))
    // A failure is thrown only when all have ended, so that the next scan cannot overlap one of these.
    await Promise.allSettled(scans)
    await Promise.all(scans)

    const all: Scan = new Map()
    for (const { files } of this.#roots) files?.forEach((entry, key) => all.set(key, entry))
    return all
  }
}

class RootScanner {
  /** `undefined` while the root is missing. */
  files: Scan | undefined
  /** Of the folder that `files` describes. */
  #identity: string | undefined
  /** What a link holds can change with no event under its name, so every scan looks at the links. */
  #links = new Set<string>()

  constructor (readonly root: string, private readonly folders: Folders) {}

  async scan (paths: readonly string[] | undefined, recheck: readonly FoundFile[]): Promise<void> {
    const folder = await realFolder(this.root)
    const isSameFolder = folder !== undefined && folder.identity === this.#identity
    // If this scan fails, the next one looks at everything.
    this.#identity = undefined

    let isDone = false
    if (isSameFolder && paths !== undefined) {
      const named = paths.flatMap((path) => labelOf(folder.path, path) ?? [])
      const rechecked = recheck.filter(({ root }) => root === this.root).map(({ label }) => label)
      isDone = await this.#scanOnly(new Set([...named, ...this.#links, ...rechecked]))
    }
    if (!isDone) await this.#scanAll()
    this.#identity = folder?.identity
  }

  async #scanAll (): Promise<void> {
    const found = await findFiles(this.root, this.folders)
    this.files = found && new Map(found.files.map(toEntry))
    this.#links = new Set(found?.links)
  }

  /** Gives false if a look at these labels is not enough. */
  async #scanOnly (labels: ReadonlySet<string>): Promise<boolean> {
    const { files } = this
    if (files === undefined || needsListing([...labels])) return false
    if (labels.size === 0) return true

    const found = await findFiles(this.root, this.folders, labels)
    // A new hard link has a twin, which may lie anywhere.
    if (found === undefined || found.links.some((label) => !this.#links.has(label))) return false

    for (const [key, { file }] of files) {
      if (isAtOrBelow(file.label, labels)) files.delete(key)
    }
    for (const file of found.files) files.set(...toEntry(file))
    this.#links = new Set(found.links)
    return true
  }
}

function toEntry (file: FoundFile): [key: string, ScannedFile] {
  const { ino, size, mtimeMs, ctimeMs } = file.stats
  return [`${file.root}\0${file.label}`, { file, stamp: `${ino} ${size} ${mtimeMs} ${ctimeMs}` }]
}

/** Whether these labels cannot be looked up one by one. */
function needsListing (labels: readonly string[]): boolean {
  const namesRoot = labels.includes('')
  // On macOS and Windows, `a.txt` and `A.txt` find the same file. Only a listing shows which name a rename has left.
  const folded = new Set(labels.map((label) => label.normalize('NFC').toLowerCase()))
  return namesRoot || folded.size < labels.length || labels.some(isMisdecoded)
}

function isAtOrBelow (label: string, labels: ReadonlySet<string>): boolean {
  for (let end = label.indexOf('/'); end !== -1; end = label.indexOf('/', end + 1)) {
    if (labels.has(label.slice(0, end))) return true
  }
  return labels.has(label)
}
