import type { Loader } from '../../types/core.js'

// The system drops events without a word once its queue is full, which takes 16,384 on Linux. So a flood is not trusted.
const MAX_EVENTS = 1000

/** Where a watcher has seen changes, which saves its feed a scan of all the rest. */
export class ChangedPaths {
  /** Whether a watcher is at work and sees every folder. */
  isWatched = false
  #paths: string[] | undefined

  /** Takes a real path, or nothing if anything may have changed. */
  add (path?: string): void {
    if (path === undefined || this.#paths?.length === MAX_EVENTS) this.#paths = undefined
    else this.#paths?.push(path)
  }

  /** The paths since the last call, or `undefined` if events cannot tell. */
  take (): readonly string[] | undefined {
    const paths = this.#paths
    this.#paths = []
    return this.isWatched ? paths : undefined
  }
}

/** For loaders that can tell more than their public `watch` does. */
export const ownWatches = new WeakMap<Pick<Loader, 'watch'>, (onChange: () => void, signal: AbortSignal, paths: ChangedPaths) => Promise<void>>()
