import { readlinkSync, realpathSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { entersFolder, type Folders } from './find-files.js'
import { contains, labelOf } from './paths.js'

/** Decides which folders to watch: those that a scan enters, and those that links lead into. All paths are real. */
export class WatchScope {
  /** The folders that were left out, without those below them. */
  readonly #skipped = new Set<string>()
  /** Where each link leads. */
  readonly #targets = new Map<string, string>()

  constructor (private readonly roots: readonly string[], private readonly folders: Folders) {}

  includes (folder: string): boolean {
    const isIncluded = this.#isScanned(folder) || [...this.#targets.values()].some((target) => overlap(folder, target))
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
    const target = this.#isScanned(dirname(link)) ? targetOf(link) : undefined
    if (target === undefined || target === this.#targets.get(link)) return []
    // A scan does not follow a link that leaves the roots or loops.
    if (!this.roots.some((root) => contains(root, target)) || contains(target, link)) return []
    this.#targets.set(link, target)
    return [...this.#skipped].filter((folder) => overlap(folder, target) && this.includes(folder))
  }

  /** For a path that is gone. */
  forget (path: string): void {
    this.#skipped.delete(path)
    this.#targets.delete(path)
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

function targetOf (link: string): string | undefined {
  try {
    return realpathSync.native(link)
  } catch {
    return danglingTargetOf(link)
  }
}

function danglingTargetOf (link: string): string | undefined {
  try {
    return resolve(dirname(link), readlinkSync(link))
  } catch {
    return undefined
  }
}
