// The temporary files of a check. Most lie in a folder outside the project, which may be read-only or watched.
import {
  copyFileSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync
} from 'node:fs'
import { constants, tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { ancestorsOf } from '../../base/folders.js'

/** It is in the path of every temporary file. */
export const SCRATCH_NAME = 'render-request-check-'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

export class Scratch {
  readonly #root: string
  readonly #lifetime = new AbortController()
  readonly #filesInProject = new Set<string>()
  /** By the read-only folder that each stands for. */
  readonly #standIns = new Map<string, string>()

  constructor () {
    for (const signal of SIGNALS) process.on(signal, this.#interrupt)
    try {
      this.#root = realpathSync(mkdtempSync(join(tmpdir(), SCRATCH_NAME)))
    } catch (error) {
      this.#stopListening()
      throw error
    }
    process.on('exit', this.remove)
  }

  /** Aborts when the folder is removed. */
  get signal (): AbortSignal {
    return this.#lifetime.signal
  }

  /** Gives the file's absolute path. */
  write (name: string, content: string): string {
    const path = resolve(this.#root, name)
    writeFileSync(path, content)
    return path
  }

  /** For a file whose place matters to tsc. It is hidden, so no `include` and no watcher of templates takes it. */
  writeIn (folder: string | undefined, name: string, content: string): string {
    if (folder === undefined) return this.write(name, content)

    const hiddenName = `.${basename(this.#root)}-${name}`
    const path = join(folder, hiddenName)
    this.#filesInProject.add(path)
    try {
      return this.write(path, content)
    } catch {
      return this.write(join(this.#standInFor(folder), hiddenName), content)
    }
  }

  /**
   * Gives a writable folder from which an import finds the same as from `folder`.
   * The exception is an alias into the output folder: from here, tsc cannot map it to its source, and needs a build.
   */
  #standInFor (folder: string): string {
    let standIn = this.#standIns.get(folder)
    if (standIn !== undefined) return standIn

    standIn = this.#root
    const roots = ancestorsOf(folder).filter((each) => each === folder || isPackageRoot(each))
    for (const root of roots.toReversed()) {
      standIn = mkdtempSync(join(standIn, 'in-'))
      mirror(root, standIn)
    }
    this.#standIns.set(folder, standIn)
    return standIn
  }

  readonly remove = (): void => {
    process.off('exit', this.remove)
    this.#lifetime.abort()
    for (const path of this.#filesInProject) rmSync(path, { force: true, maxRetries: 3 })
    rmSync(this.#root, { recursive: true, force: true, maxRetries: 3 })
    this.#stopListening()
  }

  #stopListening (): void {
    for (const signal of SIGNALS) process.off(signal, this.#interrupt)
  }

  /**
   * It exits with the code by which a shell reports that signal, and the exit removes the files.
   * Raising the signal again could meet another listener.
   */
  readonly #interrupt = (signal: NodeJS.Signals): void => {
    process.exit(128 + constants.signals[signal])
  }
}

export function isPackageRoot (folder: string): boolean {
  return existsSync(join(folder, 'node_modules')) || existsSync(join(folder, 'package.json'))
}

function mirror (root: string, standIn: string): void {
  for (const name of readdirSync(root)) {
    // On Windows, a junction needs no privilege, but it cannot stand for a file.
    if (name === 'package.json') copyFileSync(join(root, name), join(standIn, name))
    else symlinkSync(join(root, name), join(standIn, name), 'junction')
  }
}
