// Reads all that a loader holds, so that a whole change can be applied in one step.
import type { Loader, Snapshot, SnapshotEntry } from '../../../types/core.js'
import { errors } from '../../base/errors.js'
import { mapInBatches } from './map-in-batches.js'

export interface Entry extends SnapshotEntry {
  label: string
}

/** By the names that the loader lists. */
export type Entries = ReadonlyMap<string, Entry>

export interface ReadResult {
  entries: Entries
  snapshot: Snapshot | undefined
}

interface ReadOptions {
  previous: ReadResult | undefined
  /** These are loaded again even if their time has not moved. */
  changedNames: ReadonlySet<string>
  isWatched: boolean
}

/** A loader that takes no snapshot gets no extra argument, since its methods may be another library's. */
type SnapshotArgument = [] | [Snapshot]

export async function readLoader (loader: Loader, options: ReadOptions): Promise<ReadResult> {
  const { previous, changedNames, isWatched } = options
  const snapshot = await loader.takeSnapshot?.({ previous: previous?.snapshot, isWatched })
  const argument: SnapshotArgument = snapshot === undefined ? [] : [snapshot]

  async function readEntry (name: string): Promise<Entry> {
    const inSnapshot = snapshot?.entries.get(name)
    const { label = name, path } = inSnapshot ?? {}
    const hasChanged = changedNames.has(name) || inSnapshot !== previous?.snapshot?.entries.get(name)
    const known = hasChanged ? undefined : previous?.entries.get(name)
    try {
      const lastModified = toDate(await loader.lastModified?.(name, ...argument))
      if (lastModified !== undefined && known?.lastModified?.getTime() === lastModified.getTime()) return known
      return { label, path, lastModified, source: toSource(await loader.load(name, ...argument)) }
    } catch (error) {
      return { label, path, error }
    }
  }

  const names = toNames(await loader.list(...argument))
  const entries = await mapInBatches(names, async (name) => [name, await readEntry(name)] as const)
  return { entries: new Map(entries), snapshot }
}

/** Gives `undefined` unless the loader has this template, and answers without a promise. */
export function readEntrySync (loader: Loader, name: string): Entry | undefined {
  const names = answerOf(() => loader.list())
  if (!Array.isArray(names) || !names.includes(name)) return undefined
  const source = answerOf(() => loader.load(name))
  return typeof source === 'string' ? { label: name, source } : undefined
}

/** It ignores a failure, because the full read that follows meets it again and reports it. */
function answerOf (ask: () => unknown): unknown {
  try {
    const answer = ask()
    if (answer instanceof Promise) answer.catch(() => {})
    return answer
  } catch {
    return undefined
  }
}

export function sameNameError (otherLabel: string): Error {
  return new Error(`"${otherLabel}" has the same name`)
}

function toNames (names: unknown): string[] {
  if (!Array.isArray(names) || names.some((name) => typeof name !== 'string')) {
    throw new errors.FST_RENDER_INVALID_CONFIG("a loader's list() must give a list of names")
  }
  return [...new Set<string>(names)]
}

function toSource (source: unknown): string {
  if (typeof source === 'string') return source
  throw new TypeError(`the loader gave ${source === null ? 'null' : typeof source} in place of a string`)
}

function toDate (time: Date | number | undefined): Date | undefined {
  // A database's null would otherwise become 1970, a time that never moves.
  const date = new Date(time ?? NaN)
  return Number.isNaN(date.getTime()) ? undefined : date
}
