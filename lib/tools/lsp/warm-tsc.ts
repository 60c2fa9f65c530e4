// A run of `tsc` takes over a second before version 7. Those versions have a compiler API, which keeps what it has read.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Worker } from 'node:worker_threads'
import { runTsc, type RunTsc, type TscResult } from '../typecheck/tsc.js'

/** After this long, a project's settings are read again. Until that is done, the old ones serve. */
const SETTINGS_MS = 10_000

export function warmTsc (): RunTsc {
  const settings = new Map<string, { result: TscResult, time: number }>()
  const compilers = new Map<string, Compiler | undefined>()
  const exiting = new AbortController()
  process.once('exit', () => exiting.abort())

  async function showConfig (tsc: string, config: string, flags: string[]): Promise<TscResult> {
    const known = settings.get(config)
    if (known !== undefined && Date.now() - known.time < SETTINGS_MS) return known.result
    const reading = runTsc(tsc, config, exiting.signal, ...flags).then((result) => {
      settings.set(config, { result, time: Date.now() })
      return result
    })
    if (known === undefined) return await reading
    known.time = Date.now()
    reading.catch(() => {})
    return known.result
  }

  return async (tsc, config, signal, ...flags) => {
    if (flags.length > 0) return await showConfig(tsc, config, flags)
    if (!compilers.has(tsc)) compilers.set(tsc, hasApi(tsc) ? new Compiler(tsc) : undefined)
    return await (compilers.get(tsc)?.check(config) ?? runTsc(tsc, config, signal))
  }
}

function packageOf (tsc: string): string {
  return dirname(dirname(tsc))
}

function hasApi (tsc: string): boolean {
  const { version } = JSON.parse(readFileSync(join(packageOf(tsc), 'package.json'), 'utf8')) as { version: string }
  return parseInt(version) < 7
}

/** It runs in a thread of its own, so that the rules' diagnostics never wait for it. */
class Compiler {
  #worker: Worker | undefined
  #queue: Promise<unknown> = Promise.resolve()

  constructor (private readonly tsc: string) {}

  check (config: string): Promise<TscResult> {
    const result = this.#queue.then(async () => {
      this.#worker ??= new Worker(new URL('./tsc-worker.js', import.meta.url), { workerData: packageOf(this.tsc) })
      this.#worker.postMessage(config)
      return (await once(this.#worker, 'message'))[0] as TscResult
    })
    // An error has ended the thread.
    this.#queue = result.catch(() => { this.#worker = undefined })
    return result
  }
}
