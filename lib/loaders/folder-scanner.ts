import { isAbsolute, relative, sep } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { ChangedPaths } from './changed-paths.js'
import { findFiles, identify, type Folders, type FoundFile } from './find-files.js'

export interface Stamped {
  file: FoundFile
  stamp: string
}

/** By root and label, since one root may lie inside another. */
export type Scan = Map<string, Stamped>

/** Keeps the list of one root's files, and renews only the part that events name. */
class RootScanner {
  /** `undefined` while the root is missing. */
  files: Scan | undefined
  #identity: string | undefined
  /** What these hold can change with no event under their own names, so every scan looks at them. */
  #links = new Set<string>()

  constructor (readonly root: string, private readonly folders: Folders) {}

  async scan (paths: readonly string[] | undefined, doubted: readonly FoundFile[]): Promise<void> {
    const [previous, folder] = [this.#identity, await identify(this.root)]
    // After a scan that fails, the next one is whole.
    this.#identity = undefined
    const labels = paths === undefined || folder === undefined || folder.identity !== previous
      ? undefined
      : [...labelsBelow(folder.path, paths), ...this.#links, ...doubted.filter(({ root }) => root === this.root).map(({ label }) => label)]
    if (labels === undefined || !await this.#scanPart(new Set(labels))) await this.#scanAll()
    this.#identity = folder?.identity
  }

  async #scanAll (): Promise<void> {
    const found = await findFiles(this.root, this.folders)
    this.files = found && new Map(found.files.map(stamped))
    this.#links = new Set(found?.links)
  }

  /** Tells whether that was enough. */
  async #scanPart (labels: ReadonlySet<string>): Promise<boolean> {
    const { files } = this
    if (files === undefined || !areDistinctEntries(labels)) return false
    if (labels.size === 0) return true
    const found = await findFiles(this.root, this.folders, labels)
    // A new hard link makes a link of a file that may lie anywhere.
    if (found === undefined || found.links.some((label) => !this.#links.has(label))) return false
    for (const [key, { file }] of files) if (isCovered(file.label, labels)) files.delete(key)
    for (const file of found.files) files.set(...stamped(file))
    this.#links = new Set(found.links)
    return true
  }
}

/** Gives every file of every root, as a whole scan would. */
export class FolderScanner {
  readonly #roots: RootScanner[]
  #paths: string[] | undefined = []

  constructor (folders: Folders) {
    this.#roots = folders.roots.map((root) => new RootScanner(root, folders))
  }

  get missing (): string[] {
    return this.#roots.filter(({ files }) => files === undefined).map(({ root }) => root)
  }

  /** Until this is called, each scan looks again where the earlier ones did, since a new folder has no events at first. */
  forgetPaths (): void {
    this.#paths = []
  }

  /** It looks at `doubted` whether or not an event names them. */
  async scan (events?: ChangedPaths, doubted: readonly FoundFile[] = []): Promise<Scan> {
    // Events that came while the process was busy are delivered first.
    if (events?.isWatched === true) await nextTurn()
    const paths = events?.take()
    this.#paths = paths && this.#paths?.concat(paths)
    const scans = this.#roots.map((root) => root.scan(this.#paths, doubted))
    // No scan may still run when a failure lets the next one begin.
    await Promise.allSettled(scans)
    await Promise.all(scans)
    const all: Scan = new Map()
    for (const { files } of this.#roots) files?.forEach((entry, key) => all.set(key, entry))
    return all
  }
}

function stamped (file: FoundFile): [string, Stamped] {
  const { ino, size, mtimeMs, ctimeMs } = file.stats
  return [`${file.root}\0${file.label}`, { file, stamp: `${ino} ${size} ${mtimeMs} ${ctimeMs}` }]
}

function labelsBelow (root: string, paths: readonly string[]): string[] {
  return paths.map((path) => relative(root, path).replaceAll(sep, '/')).filter((label) => !isAbsolute(label) && !/^\.\.(?:\/|$)/.test(label))
}

/**
 * The root itself is no entry, and a name that is not valid UTF-8 finds none. On many file systems two spellings
 * find the same one, so only a listing shows which of them a rename has left.
 */
function areDistinctEntries (labels: ReadonlySet<string>): boolean {
  const folded = new Set([...labels].map((label) => label.normalize('NFC').toLowerCase()))
  return folded.size === labels.size && ![...labels].some((label) => label === '' || label.includes('\ufffd'))
}

function isCovered (label: string, labels: ReadonlySet<string>): boolean {
  for (let end = label.indexOf('/'); end !== -1; end = label.indexOf('/', end + 1)) if (labels.has(label.slice(0, end))) return true
  return labels.has(label)
}
