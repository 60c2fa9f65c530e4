import { setTimeout as sleep } from 'node:timers/promises'
import type { Loader, Logger } from '../../../types/core.js'
import type { Config } from '../../base/config.js'
import { toError } from '../../base/errors.js'
import { normalizeName } from '../../base/template-names.js'
import { readEntrySync, readLoader, type Entries, type Entry, type ReadResult } from './read-loader.js'

export const POLL_INTERVAL = 200
const RETRY_INTERVAL = 1000

/** What a reloader keeps up to date. */
export interface ReloadTarget {
  /** Takes all that the loader holds, apart from the names in `except`, and gives the new faults. */
  replaceAll (entries: Entries, except: ReadonlySet<string>): Error[]
  /** Takes one template of an `immediate` loader. */
  add? (name: string, entry: Entry): void
}

/** Decides when one loader is read, and hands the result to its target. Two reads never overlap. */
export class Reloader {
  #lastResult: ReadResult | undefined
  /** The names that the loader has reported since the last read began. */
  #changedNames = new Set<string>()
  /** The names that went straight to the target since the last read began. That read must not undo them. */
  readonly #writtenNames = new Set<string>()
  #runningRead: Promise<unknown> = Promise.resolve()
  /** All who ask while a read is running share the one that follows it. */
  #nextRead: Promise<void> | undefined
  /** The messages of the last read's faults. A fault that lasts is logged only once. */
  #logged = new Set<string>()
  #retryTimer: NodeJS.Timeout | undefined

  constructor (
    private readonly loader: Loader,
    private readonly target: ReloadTarget,
    readonly mode: Config['watch'],
    private readonly log: Logger,
    private readonly signal: AbortSignal
  ) {}

  /** Reads the loader for the first time, and gives the faults. */
  async open (): Promise<Error[]> {
    try {
      if (this.loader.immediate === true) await this.loader.watch?.((name) => this.#addAtOnce(name), this.signal)
    } catch (error) {
      return [toError(error)]
    }
    const faults = this.#read()
    this.#runningRead = faults
    return await faults
  }

  async watch (): Promise<void> {
    // It ends when the signal makes `sleep` reject.
    if (this.mode === 'poll') this.#poll().catch(() => {})
    if (this.mode !== true || this.loader.watch === undefined || this.loader.immediate === true) return

    await this.loader.watch((name) => { this.refresh(name) }, this.signal)
    // Something may have changed between the first read and now.
    this.refresh()
  }

  /** Resolves after a read that began after this call. It never rejects: faults are logged. */
  refresh (name?: string): Promise<void> {
    if (typeof name === 'string') this.#changedNames.add(name)
    this.#nextRead ??= this.#runningRead.then(async () => {
      this.#runningRead = this.#nextRead as Promise<void>
      this.#nextRead = undefined
      if (!this.signal.aborted) this.#logFaults(await this.#read())
    })
    return this.#nextRead
  }

  /** Says that the target has a newer version under this name than a running read may bring. */
  markWritten (name: string): void {
    this.#writtenNames.add(normalizeName(name))
    this.#changedNames.add(name)
  }

  async #read (): Promise<Error[]> {
    const changedNames = this.#changedNames
    this.#changedNames = new Set()
    this.#writtenNames.clear()
    try {
      const isWatched = this.mode !== false || this.loader.immediate === true
      this.#lastResult = await readLoader(this.loader, { previous: this.#lastResult, changedNames, isWatched })
      if (this.signal.aborted) return []

      const { entries, snapshot } = this.#lastResult
      if ([...entries.values()].some(({ source }) => source === undefined)) this.#retryLater()
      return [...snapshot?.errors ?? [], ...this.target.replaceAll(entries, this.#writtenNames)]
    } catch (error) {
      for (const name of changedNames) this.#changedNames.add(name)
      this.#retryLater()
      return [toError(error)]
    }
  }

  #addAtOnce (name: string | undefined): void {
    const entry = name === undefined ? undefined : readEntrySync(this.loader, name)
    if (name === undefined || entry === undefined) {
      this.refresh(name)
      return
    }
    this.markWritten(name)
    this.target.add?.(name, entry)
  }

  /** A loader reports a change only once, so a read that failed would lose it. */
  #retryLater (): void {
    clearTimeout(this.#retryTimer)
    const followsEvents = this.mode === true || this.loader.immediate === true
    if (followsEvents) this.#retryTimer = setTimeout(() => { this.refresh() }, RETRY_INTERVAL).unref()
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
