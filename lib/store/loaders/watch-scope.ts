import { readlinkSync, realpathSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { entersFolder, type Folders } from './find-files.js'
import { contains, labelOf } from './paths.js'

/** Decides which folders to watch: those that a scan enters, and those that links lead into. All paths are real. */
export class WatchScope {
  /** The folders that were left out, without those below them. */
  readonly #skipped = new Set<string>()
  /** Where each link leads: the path that it names, which may run through further links, and the real one. */
  readonly #targets = new Map<string, string[]>()

  constructor (private readonly roots: readonly string[], private readonly folders: Folders) {}

  includes (folder: string): boolean {
    const isIncluded = this.#isScanned(folder) || this.#isLinked(folder)
    if (isIncluded) this.#skipped.delete(folder)
    else this.#skipped.add(folder)
    return isIncluded
  }

  /** Whether a path lies in a folder that was left out. A recursive watch reports those too. */
  hides (path: string): boolean {
    const parent = dirname(path)
    return parent !== path && (this.#skipped.has(parent) || this.hides(parent))
  }

  /** Gives the folders that were left out, and that this link leads into. */
  addLink (link: string): string[] {
    if (!this.#isScanned(dirname(link)) && !this.#isLinked(link)) return []
    // A scan does not follow a link that leaves the roots or loops.
    const isFollowed = (target: string): boolean => this.#isInRoots(target) && !contains(target, link)
    const targets = targetsOf(link).filter(isFollowed)
    if (isDeepStrictEqual(targets, this.#targets.get(link))) return []
    this.#targets.set(link, targets)
    const reached = [...this.#skipped].filter((folder) => targets.some((target) => overlap(folder, target)))
    return reached.filter((folder) => this.includes(folder))
  }

  /** For a path that is gone. */
  forget (path: string): void {
    this.#skipped.delete(path)
    this.#targets.delete(path)
  }

  /** Whether a link leads to this path, above it or through it. */
  #isLinked (path: string): boolean {
    return [...this.#targets.values()].flat().some((target) => overlap(path, target))
  }

  #isInRoots (path: string): boolean {
    return this.roots.some((root) => contains(root, path))
  }

  #isScanned (folder: string): boolean {
    if (basename(folder) === '.git') return false
    return this.roots.some((root) => {
      const label = labelOf(root, folder)
      // The way to a root that lies inside another must stay open.
      if (label === undefined) return contains(folder, root)
      return label === '' || entersFolder(this.folders, label)
    })
  }
}

function overlap (one: string, other: string): boolean {
  return contains(one, other) || contains(other, one)
}

function targetsOf (link: string): string[] {
  const targets = new Set<string>()
  try {
    targets.add(resolve(dirname(link), readlinkSync(link)))
    targets.add(realpathSync.native(link))
  } catch {
    // The link is gone, or it dangles.
  }
  return [...targets]
}
