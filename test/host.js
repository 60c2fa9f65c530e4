import { fork } from 'node:child_process'
import { once } from 'node:events'

/** A child process that answers one message at a time. It starts at the first, and ends with the test file. */
export class Host {
  #child

  constructor (module) {
    this.module = module
  }

  async ask (message) {
    if (!this.#child?.connected) this.#child = fork(this.module, { stdio: ['ignore', 'ignore', 'inherit', 'ipc'] })
    const child = this.#child
    const answered = new AbortController()
    const { signal } = answered
    const crash = once(child, 'exit', { signal }).then(([code]) => {
      throw new Error(`the process ended with code ${code} over ${JSON.stringify({ ...message, env: undefined })}`)
    })

    child.ref()
    child.channel.ref()
    child.send(message)
    const [answer] = await Promise.race([once(child, 'message', { signal }), crash]).finally(() => answered.abort())
    child.unref()
    child.channel?.unref()
    return answer
  }
}
