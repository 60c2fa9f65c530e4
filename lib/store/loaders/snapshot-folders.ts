// A file that is being written looks like any other. So a change is taken only once the files have stood still for a
// moment, and all of it is taken at once.
import { setTimeout as sleep } from 'node:timers/promises'
import type { Snapshot, SnapshotEntry, SnapshotOptions } from '../../../types/core.js'
import { mapInBatches } from './map-in-batches.js'
import { readText } from './read-text.js'
import type { Scan, ScannedFile } from './scan-folders.js'

const QUIET_MS = 50
// An editor may empty or rename a file before it writes the new text, and that takes longer.
const QUIET_AFTER_LOSS_MS = 200
// After this long, the files that stand still no longer wait for the others.
const MAX_WAIT_MS = 200

type ByName = ReadonlyMap<string, SnapshotEntry>

export async function snapshotFolders (scan: () => Promise<Scan>, options: SnapshotOptions): Promise<Snapshot> {
  if (options.previous !== undefined) return await readChanges(scan, options.previous.entries)

  const recently = Date.now() - QUIET_MS
  const { files, missingRoots, emptyRoots } = await scan()
  const entries = await readFiles([...files.values()])
  // A file's times are coarse, so a second write soon after the first may not show. Recent files are read again.
  for (const [name, entry] of entries) {
    if ((files.get(name)?.stats?.ctimeMs ?? 0) > recently) entry.version = undefined
  }
  // A watched root may get its files later.
  return { entries, errors: options.isWatched ? missingRoots : [...missingRoots, ...emptyRoots] }
}

/** Each round waits, reads the changed files, and scans again to see whether they have stood still meanwhile. */
async function readChanges (scan: () => Promise<Scan>, previous: ByName): Promise<Snapshot> {
  let before = await scan()
  const deadline = Date.now() + MAX_WAIT_MS

  for (let round = 1; before.missingRoots.length === 0; round++) {
    const changed = differences(previous, before.files)
    if (changed.length === 0) break

    const present = changed.flatMap((name) => before.files.get(name) ?? [])
    const removed = new Set(changed.filter((name) => previous.has(name) && !hasSamePath(name, previous, before.files)))
    const isAnyLost = removed.size > 0 || present.some(({ stats }) => stats?.size === 0)
    await sleep(isAnyLost ? QUIET_AFTER_LOSS_MS : QUIET_MS)
    const fresh = await readFiles(present)
    const after = await scan()

    const moving = new Set(differences(before.files, after.files))
    // The first round is never overdue: if folders were swapped during its scan, it saw half of each version.
    const isOverdue = round > 1 && Date.now() > deadline
    if (after.missingRoots.length === 0 && (moving.size === 0 || isOverdue)) {
      // A deploy may delete a folder and then copy it back. While files still come and go, no removal is final.
      const isCopying = [...moving].some((name) => !hasSamePath(name, before.files, after.files))
      const settled = changed.filter((name) => !moving.has(name) && !(isCopying && removed.has(name)))
      return { entries: merge(previous, fresh, new Set(settled), after) }
    }
    before = after
  }
  return { entries: previous, errors: before.missingRoots }
}

/** The names of the files that were added, removed or changed. */
function differences (before: ByName, after: ByName): string[] {
  const names = [...before.keys()].filter((name) => !after.has(name))
  for (const [name, { version }] of after) {
    if (before.get(name)?.version !== version) names.push(name)
  }
  return names
}

function hasSamePath (name: string, before: ByName, after: ByName): boolean {
  return before.get(name)?.path === after.get(name)?.path
}

/** Takes the settled names from `fresh` and the others from `previous`, in the order that a restart would give. */
function merge (previous: ByName, fresh: ByName, settled: ReadonlySet<string>, order: Scan): ByName {
  const merged = new Map<string, SnapshotEntry>()
  for (const name of [...order.files.keys(), ...previous.keys()]) {
    const entry = settled.has(name) ? fresh.get(name) : previous.get(name)
    if (entry !== undefined) merged.set(name, entry)
  }
  return merged
}

async function readFiles (files: readonly ScannedFile[]): Promise<ByName> {
  return new Map(await mapInBatches(files, async (file) => [file.name, await readEntry(file)] as const))
}

/** An entry without a version is read again the next time. */
async function readEntry ({ label, path, version, stats, error }: ScannedFile): Promise<SnapshotEntry> {
  if (error !== undefined) return { label, path, version, error }
  // It is rounded as Node rounds `mtime`.
  const lastModified = stats && new Date(Math.round(stats.mtimeMs))
  try {
    return { label, path, version, lastModified, source: await readText(path) }
  } catch (error) {
    return { label, path, version: isTemporary(error as NodeJS.ErrnoException) ? undefined : version, error }
  }
}

/** A failure of the system, such as a lack of descriptors, may pass. A lack of rights lasts until the file changes. */
function isTemporary ({ syscall, code }: NodeJS.ErrnoException): boolean {
  return syscall !== undefined && code !== 'EACCES'
}
