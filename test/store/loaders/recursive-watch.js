// Gives chokidar the recursive `fs.watch` of macOS and Windows. Node's own on Linux is an imitation that watches each
// file, so this stand-in follows Node's documentation, and promises no more than that does:
// - an event names a path relative to the watched folder;
// - a folder that appears is one event, and what it already holds has none;
// - the watch stays with the inode, so it never learns of a new folder at the same path;
// - a name may be missing. As on Windows, a flood of events becomes one with no name.
// As on macOS, events come a little late, and equal ones are joined.
import { EventEmitter } from 'node:events'
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { join, sep } from 'node:path'

const LATENCY_MS = 10
const MAX_PENDING = 4096
const { watch } = fs

/** How many watches of each kind were opened. */
export const opened = { recursive: 0, plain: 0 }

class RecursiveWatcher extends EventEmitter {
  /** A plain watch for each folder, by its relative path. */
  #watches = new Map()
  #pending = []
  #timer

  constructor (root) {
    super()
    // This path keeps leading to the same folder when that is renamed.
    this.descriptor = fs.openSync(root, 'r')
    this.root = `/proc/self/fd/${this.descriptor}/`
    this.#watchTree('')
  }

  ref () { return this }
  unref () { return this }

  close () {
    clearTimeout(this.#timer)
    for (const handle of this.#watches.values()) handle.close()
    fs.closeSync(this.descriptor)
  }

  #watchTree (folder) {
    const path = `${this.root}${folder}/.`
    // Linux reports the end of a watched folder under the last name in its path, which is this dot.
    const onEvent = (event, name) => name !== '.' && this.#onEvent(event, join(folder, name))
    this.#watches.set(folder, watch(path, { persistent: false }, onEvent))
    for (const entry of fs.readdirSync(path, { withFileTypes: true })) {
      if (entry.isDirectory()) this.#watchTree(join(folder, entry.name))
    }
  }

  #onEvent (event, name) {
    if (event === 'rename') this.#renew(name)
    this.#pending.push([event, name])
    this.#timer ??= setTimeout(() => this.#deliver(), LATENCY_MS).unref()
  }

  /** Whatever folder has this name now is the one to watch. */
  #renew (name) {
    for (const [folder, handle] of this.#watches) {
      if (folder !== name && !folder.startsWith(name + sep)) continue
      handle.close()
      this.#watches.delete(folder)
    }
    try {
      if (fs.lstatSync(this.root + name).isDirectory()) this.#watchTree(name)
    } catch (error) {
      if (!['ENOENT', 'ENOTDIR', 'ELOOP'].includes(error.code)) throw error
    }
  }

  #deliver () {
    const pending = this.#pending.splice(0)
    const events = pending.length > MAX_PENDING ? [['change', null]] : pending
    const distinct = new Map(events.map((event) => [event.join(), event]))
    this.#timer = undefined
    for (const event of distinct.values()) this.emit('change', ...event)
  }
}

export async function useRecursiveWatch () {
  fs.watch = (path, options, listener) => {
    opened[options.recursive ? 'recursive' : 'plain']++
    return options.recursive ? new RecursiveWatcher(path).on('change', listener) : watch(path, options, listener)
  }
  syncBuiltinESMExports()

  // Chokidar chooses its backend by the platform, which this one module of it reads as it loads.
  const { platform } = process
  Object.defineProperty(process, 'platform', { value: 'darwin' })
  await import(new URL('runtime.js', import.meta.resolve('chokidar')))
  Object.defineProperty(process, 'platform', { value: platform })
}
