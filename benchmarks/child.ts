// Each case runs in a process of its own, so that none warms or pollutes another.
import { fork, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'

export class Child {
  readonly #process: ChildProcess
  readonly #exit: Promise<unknown>

  constructor (script: URL, args: readonly string[]) {
    const execArgv = [...process.execArgv, '--expose-gc']
    this.#process = fork(script, args, { execArgv, env: { ...process.env, NODE_ENV: 'production' } })
    this.#exit = once(this.#process, 'exit')
  }

  /** The child's next message, after sending `question` if there is one. */
  async next<Answer> (question?: string): Promise<Answer> {
    if (question !== undefined) this.#process.send(question)
    return await new Promise((resolve, reject) => {
      const onExit = (code: number | null): void => reject(new Error(`A benchmark ended early, with code ${code}`))
      this.#process.once('exit', onExit).once('message', (answer) => {
        this.#process.off('exit', onExit)
        resolve(answer as Answer)
      })
    })
  }

  async stop (): Promise<void> {
    this.#process.kill()
    await this.#exit
  }
}

/** Runs a script that sends one message. */
export async function askOnce<Answer> (script: URL, args: readonly string[]): Promise<Answer> {
  const child = new Child(script, args)
  return await child.next<Answer>().finally(() => child.stop())
}

/** In a child: answers each of the parent's questions, and ends with the parent. */
export function answer (first: unknown, reply: (question: string) => unknown = () => null): void {
  process.on('message', async (question: string) => process.send?.(await reply(question) as object))
  process.on('disconnect', () => process.exit())
  process.send?.(first as object)
}

export function cpuMicroseconds (): number {
  const { user, system } = process.cpuUsage()
  return user + system
}

/** What the process holds once its garbage is gone. */
export function heldBytes (): number {
  globalThis.gc?.()
  globalThis.gc?.()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}
