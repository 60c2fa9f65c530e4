import { setTimeout as sleep } from 'node:timers/promises'
import type { Loader, Logger } from '../../../types/core.js'
import type { Config } from '../../base/config.js'
import { ChangedPaths, ownWatches } from './changed-paths.js'
import type { Changes } from './feed.js'

const POLL_INTERVAL = 200
const RETRY_INTERVAL = 1000

/** Decides when one loader is read again, and never lets two reads overlap. */
export class Reloader {
  #changedNames = new Set<string>()
  readonly #changedPaths = new ChangedPaths()
  #runningRead: Promise<void> = Promise.resolve()
  /** All who ask while a read is running share the one that follows it. */
  #nextRead: Promise<void> | undefined
  /** The messages of the last read's faults. A fault that lasts is logged only once. */
  #logged = new Set<string>()
  #retryTimer: NodeJS.Timeout | undefined

  /** `reload` does the reading, and gives the faults that it met. */
  constructor (
    private readonly loader: Pick<Loader, 'watch'>,
    readonly mode: Config['watch'],
    private readonly log: Logger,
    private readonly signal: AbortSignal,
    private readonly reload: (changes: Changes) => Promise<Error[]>
  ) {}

  /** Reads the loader once, and gives the faults. */
  async load (): Promise<Error[]> {
    const names = this.#changedNames
    this.#changedNames = new Set()
    try {
      return await this.reload({ names, paths: this.#changedPaths })
    } catch (error) {
      for (const name of names) this.#changedNames.add(name)
      this.retry()
      return [error instanceof Error ? error : new Error(String(error))]
    }
  }

  async watch (): Promise<void> {
    // It ends when the signal makes `sleep` reject.
    if (this.mode === 'poll') this.#poll().catch(() => {})
    if (this.mode !== true || this.loader.watch === undefined) return

    const watchWithPaths = ownWatches.get(this.loader)
    if (watchWithPaths === undefined) await this.loader.watch((name) => { this.refresh(name) }, this.signal)
    else await watchWithPaths(() => { this.#queueRead() }, this.signal, this.#changedPaths)
    // Something may have changed between the first read and now.
    this.refresh()
  }

  /** Resolves after a read that began after this call. It never rejects: faults are logged. */
  refresh (name?: string): Promise<void> {
    if (typeof name === 'string') this.#changedNames.add(name)
    this.#changedPaths.addEverything()
    return this.#queueRead()
  }

  /** Reads again soon, after a read that failed. An event comes only once, so its change would otherwise be lost. */
  retry (): void {
    clearTimeout(this.#retryTimer)
    if (this.mode === true) this.#retryTimer = setTimeout(() => { this.#queueRead() }, RETRY_INTERVAL).unref()
  }

  #queueRead (): Promise<void> {
    this.#nextRead ??= this.#runningRead.then(async () => {
      this.#runningRead = this.#nextRead as Promise<void>
      this.#nextRead = undefined
      if (!this.signal.aborted) this.#logFaults(await this.load())
    })
    return this.#nextRead
  }

  async #poll (): Promise<never> {
    for (;;) {
      await sleep(POLL_INTERVAL, undefined, { signal: this.signal, ref: false })
      await this.refresh()
    }
  }

  #logFaults (faults: Error[]): void {
    if (this.signal.aborted) return
    const newFaults = faults.filter(({ message }) => !this.#logged.has(message))
    for (const err of newFaults) this.log.error({ err }, 'A reload failed, so the last good version keeps serving')
    this.#logged = new Set(faults.map(({ message }) => message))
  }
}
