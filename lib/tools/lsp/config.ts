// A config file as the editor knows it. It runs in a process of its own, where it may print, connect, hang or exit.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { watchFile } from 'node:fs'
import type { PluginOptions } from '../../../types/index.js'
import { messageOf } from '../../base/errors.js'
import { resolveFrom } from '../cli/locate-file.js'
import type { Description } from './describe-config.js'

export interface EditorConfig {
  /** It counts up each time that the file is read. */
  version: number
  options: PluginOptions
  /** Whether the app has templates from a loader, which the editor never starts. */
  hasLoader: boolean
  /** Why it could not be read. */
  problem?: string
}

const TIMEOUT_MS = 20_000
export const WATCH_OPTIONS = { interval: 300, persistent: false }

export class WatchedConfig {
  current: Promise<EditorConfig>
  #version = 0
  #isBroken = false

  constructor (private readonly file: string, onChange: () => void) {
    this.current = this.#read()
    watchFile(file, WATCH_OPTIONS, () => {
      this.current = this.#read()
      onChange()
    })
  }

  /** The fault may have been in a file that it imports. */
  retryIfBroken (): void {
    if (this.#isBroken) this.current = this.#read()
  }

  async #read (): Promise<EditorConfig> {
    const version = ++this.#version
    this.#isBroken = false
    try {
      const description = await describe(this.file)
      return { version, options: toOptions(description, this.file), hasLoader: description.hasLoader }
    } catch (error) {
      this.#isBroken = true
      return { version, options: {}, hasLoader: false, problem: messageOf(error) }
    }
  }
}

async function describe (file: string): Promise<Description> {
  const child = fork(new URL('./describe-config.js', import.meta.url), [file], {
    // What it prints goes to the editor's log, and never into the protocol.
    stdio: ['ignore', process.stderr, process.stderr, 'ipc'],
    timeout: TIMEOUT_MS,
    killSignal: 'SIGKILL'
  })
  const kill = (): void => { child.kill('SIGKILL') }
  process.once('exit', kill)
  const ended = once(child, 'close').then(() => {
    return [`the config file "${file}" ended its process, or did not load within ${TIMEOUT_MS / 1000} seconds`]
  })
  try {
    const [answer] = await Promise.race([once(child, 'message'), ended]) as [Description | string]
    if (typeof answer === 'string') throw new Error(answer)
    return answer
  } finally {
    process.off('exit', kill)
    kill()
  }
}

/** No template runs, so a helper needs only its name. */
function toOptions ({ options, functions, values }: Description, file: string): PluginOptions {
  const { i18n } = options
  return {
    ...options,
    helpers: Object.fromEntries([...functions.map((name) => [name, () => {}]), ...values.map((name) => [name, null])]),
    i18n: i18n?.root === undefined ? i18n : { ...i18n, root: resolveFrom(file, i18n.root) }
  }
}
