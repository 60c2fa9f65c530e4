// A temporary folder for the generated code. It lies outside the project, which may be read-only or watched.
import {
  copyFileSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync
} from 'node:fs'
import { constants, tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

export class Scratch {
  readonly #root: string
  readonly #lifetime = new AbortController()
  /** By the root of the innermost package. */
  readonly #standIns = new Map<string | undefined, string>()

  constructor () {
    for (const signal of SIGNALS) process.on(signal, this.#interrupt)
    try {
      this.#root = realpathSync(mkdtempSync(join(tmpdir(), 'render-request-check-')))
    } catch (error) {
      this.#stopListening()
      throw error
    }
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

  /** Gives a folder from which an import of a package finds the same as from `folder`. */
  standInFor (folder: string): string {
    const roots = ancestorsOf(folder).filter(isPackageRoot)
    let standIn = this.#standIns.get(roots[0])
    if (standIn !== undefined) return standIn

    standIn = mkdtempSync(join(this.#root, 'packages-'))
    for (const root of roots.toReversed()) {
      mirror(root, standIn)
      standIn = mkdtempSync(join(standIn, 'in-'))
    }
    this.#standIns.set(roots[0], standIn)
    return standIn
  }

  remove (): void {
    this.#lifetime.abort()
    rmSync(this.#root, { recursive: true, force: true, maxRetries: 3 })
    this.#stopListening()
  }

  #stopListening (): void {
    for (const signal of SIGNALS) process.off(signal, this.#interrupt)
  }

  /** It exits with the code by which a shell reports that signal. Raising it again could meet another listener. */
  readonly #interrupt = (signal: NodeJS.Signals): void => {
    this.remove()
    process.exit(128 + constants.signals[signal])
  }
}

/** The folder itself, and then each one above it. */
export function ancestorsOf (folder: string): string[] {
  const parent = dirname(folder)
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)]
}

function isPackageRoot (folder: string): boolean {
  return existsSync(join(folder, 'node_modules')) || existsSync(join(folder, 'package.json'))
}

/** Links node_modules, and the folders that a package's `imports` and `exports` may point into. */
function mirror (root: string, standIn: string): void {
  const hasManifest = existsSync(join(root, 'package.json'))
  if (hasManifest) copyFileSync(join(root, 'package.json'), join(standIn, 'package.json'))

  const entries = hasManifest ? readdirSync(root, { withFileTypes: true }) : []
  const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name)
  for (const name of new Set(['node_modules', ...folders])) {
    // On Windows, a junction needs no privilege.
    symlinkSync(join(root, name), join(standIn, name), 'junction')
  }
}
