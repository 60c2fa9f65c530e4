import { setTimeout as sleep } from 'node:timers/promises'
import type { Loader, Logger } from '../../types/core.js'
import type { Config } from '../base/config.js'
import { ChangedPaths, ownWatches } from './changed-paths.js'
import type { Changes } from './feed.js'

const POLL_INTERVAL = 200
const RETRY_INTERVAL = 1000

/** Decides when one loader is read again, and never lets two reads overlap. */
export class Reloader {
  #changed = new Set<string>()
  readonly #paths = new ChangedPaths()
  #running: Promise<void> = Promise.resolve()
  #queued: Promise<void> | undefined
  #reported = new Set<string>()
  #retry: NodeJS.Timeout | undefined

  /** `reload` takes the names known to have changed, and gives the faults that it met. */
  constructor (
    private readonly loader: Pick<Loader, 'watch'>,
    readonly mode: Config['watch'],
    private readonly log: Logger,
    private readonly signal: AbortSignal,
    private readonly reload: (changed: Changes) => Promise<Error[]>
  ) {}

  /** Reads the loader once, and gives the faults. */
  async load (): Promise<Error[]> {
    const changed = this.#changed
    this.#changed = new Set()
    try {
      return await this.reload(Object.assign(changed, { paths: this.#paths }))
    } catch (error) {
      for (const name of changed) this.#changed.add(name)
      this.retry()
      return [error instanceof Error ? error : new Error(String(error))]
    }
  }

  async watch (): Promise<void> {
    if (this.mode === 'poll') {
      this.#poll().catch(() => {}) // It ends by the signal's rejection.
    } else if (this.mode === true && this.loader.watch !== undefined) {
      const own = ownWatches.get(this.loader)
      if (own === undefined) await this.loader.watch((name) => { this.refresh(name) }, this.signal)
      else await own(() => { this.#enqueue() }, this.signal, this.#paths)
      // Something may have changed between the first read and now.
      this.refresh()
    }
  }

  /** Resolves after a read that began after this call. It never rejects: faults are logged. */
  refresh (name?: string): Promise<void> {
    if (typeof name === 'string') this.#changed.add(name)
    this.#paths.add()
    return this.#enqueue()
  }

  /** After a read that failed. An event comes only once, so its change would otherwise be lost. */
  retry (): void {
    clearTimeout(this.#retry)
    if (this.mode === true) this.#retry = setTimeout(() => { this.#enqueue() }, RETRY_INTERVAL).unref()
  }

  #enqueue (): Promise<void> {
    this.#queued ??= this.#running.then(async () => {
      this.#running = this.#queued as Promise<void>
      this.#queued = undefined
      if (!this.signal.aborted) this.#report(await this.load())
    })
    return this.#queued
  }

  async #poll (): Promise<void> {
    for (;;) {
      await sleep(POLL_INTERVAL, undefined, { signal: this.signal, ref: false })
      await this.refresh()
    }
  }

  #report (faults: Error[]): void {
    if (this.signal.aborted) return
    for (const err of faults) {
      if (!this.#reported.has(err.message)) this.log.error({ err }, 'A reload failed, so the last good version keeps serving')
    }
    this.#reported = new Set(faults.map((fault) => fault.message))
  }
}
