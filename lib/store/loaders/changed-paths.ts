import type { Loader } from '../../../types/core.js'

// The system drops events in silence once its queue is full (16,384 on Linux), so a flood of them is not trusted.
const MAX_EVENTS = 1000

/** Where a watcher has seen changes. A reload looks only there, which saves it a scan of the whole folder. */
export class ChangedPaths {
  /** Whether a watcher is running and sees every folder. */
  isWatched = false
  /** `undefined` means that anything may have changed. */
  #paths: string[] | undefined

  add (realPath: string): void {
    if (this.#paths?.length === MAX_EVENTS) this.addEverything()
    else this.#paths?.push(realPath)
  }

  addEverything (): void {
    this.#paths = undefined
  }

  /** Gives the paths since the last call, or `undefined` if anything may have changed. */
  take (): readonly string[] | undefined {
    const paths = this.#paths
    this.#paths = []
    return this.isWatched ? paths : undefined
  }
}

type WatchWithPaths = (onChange: () => void, signal: AbortSignal, paths: ChangedPaths) => Promise<void>

/** Our loaders of folders register here, because the public `watch` has no way to report a path. */
export const ownWatches = new WeakMap<Pick<Loader, 'watch'>, WatchWithPaths>()
