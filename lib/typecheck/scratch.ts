// A temporary folder for the generated code. It lies outside the project, which may be read-only or watched.
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

export class Scratch {
  readonly #root: string
  readonly #lifetime = new AbortController()
  /** For each innermost node_modules, the folder that stands in for its parent. */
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

  /** Gives a folder from which an import finds the same packages as from `folder`. */
  standInFor (folder: string): string {
    const packageFolders = ancestorsOf(folder).map((path) => join(path, 'node_modules')).filter(existsSync)
    let standIn = this.#standIns.get(packageFolders[0])
    if (standIn !== undefined) return standIn

    standIn = join(this.#root, `packages-${this.#standIns.size}`)
    mkdirSync(standIn)
    for (const packages of packageFolders.toReversed()) {
      standIn = join(standIn, 'in')
      mkdirSync(standIn)
      // On Windows, a junction needs no privilege.
      symlinkSync(packages, join(standIn, 'node_modules'), 'junction')
    }
    this.#standIns.set(packageFolders[0], standIn)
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

  /** The signal is raised again, so that the process ends as it would have. */
  readonly #interrupt = (signal: NodeJS.Signals): void => {
    this.remove()
    process.kill(process.pid, signal)
  }
}

/** The folder itself, and then each one above it. */
export function ancestorsOf (folder: string): string[] {
  const parent = dirname(folder)
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)]
}
