// A config file as the editor knows it. It runs in a process of its own, where it may print, connect, hang or exit.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { watchFile } from 'node:fs'
import type { PluginOptions } from '../../../types/index.js'
import { messageOf } from '../../base/errors.js'
import { i18nOf } from '../cli/locate-file.js'
import type { Description } from './describe-config.js'

export interface EditorConfig {
  /** It counts up at each change. */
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
  /** What the last read gave, as text. */
  #outcome = ''
  #reading: Promise<unknown>
  #isReadDue = false

  constructor (private readonly file: string, private readonly onChange: () => void) {
    this.#reading = this.current = this.#read() as Promise<EditorConfig>
    watchFile(file, WATCH_OPTIONS, () => this.refresh())
  }

  /** Reads it again, since a file that it imports may have changed. Meanwhile the last version serves. */
  refresh (): void {
    if (this.#isReadDue) return
    this.#isReadDue = true
    this.#reading = this.#reading.then(async () => {
      this.#isReadDue = false
      const changed = await this.#read()
      if (changed === undefined) return
      this.current = Promise.resolve(changed)
      this.onChange()
    })
  }

  /** It gives `undefined` if nothing has changed. */
  async #read (): Promise<EditorConfig | undefined> {
    const answer = await describe(this.file).catch(messageOf)
    const outcome = JSON.stringify(answer)
    if (outcome === this.#outcome) return undefined
    this.#outcome = outcome
    const version = ++this.#version
    if (typeof answer === 'string') return { version, options: {}, hasLoader: false, problem: answer }
    return { version, options: toOptions(answer, this.file), hasLoader: answer.hasLoader }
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
  return {
    ...options,
    helpers: Object.fromEntries([...functions.map((name) => [name, () => {}]), ...values.map((name) => [name, null])]),
    i18n: i18nOf(file, options)
  }
}
