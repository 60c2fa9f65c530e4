// Lets running requests finish before the server closes.
import type { ServerResponse } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import type { FastifyInstance } from 'fastify'
import { cut } from '../../../fastify/reply-stream.js'
import { count } from '../problems.js'

const DRAIN_MS = 10_000
/** The time that `onClose` hooks get after that. */
const CLOSE_MS = 1000
const POLL_MS = 10

/**
 * Node's own `close` waits for connections, and one that is kept alive or has sent nothing yet would hold it up.
 * So this counts requests, and Fastify's `forceCloseConnections` then ends every connection.
 */
export class Drain {
  readonly #app: FastifyInstance
  readonly #running = new Set<ServerResponse>()
  #deadline = 0
  #isPatient = true

  /** It must come before any hook that can answer or delay a request. */
  constructor (app: FastifyInstance) {
    this.#app = app
    app.addHook('onRequest', (_request, { raw }, done) => {
      // A pipelined response waits behind a running one. Until it has the socket, it is not told if the client leaves.
      if (raw.socket === null) raw.once('socket', () => this.#count(raw))
      else this.#count(raw)
      done()
    })
  }

  #count (response: ServerResponse): void {
    this.#running.add(response)
    response.on('close', () => this.#running.delete(response))
  }

  /** It must come after the plugins, whose own `preClose` hooks end their streams and sockets. */
  holdClosing (): void {
    this.#app.addHook('preClose', async () => {
      while (this.#running.size > 0 && performance.now() < this.#deadline) await sleep(POLL_MS)
      const { size } = this.#running
      if (size === 0) return
      if (this.#isPatient) this.#app.log.warn(`Cut off ${count(size, 'request')} that did not finish in time`)
      // Under HTTP/2, Fastify would still wait for them.
      for (const response of this.#running) cut(response, new Error('The server is closing'))
    })
  }

  /** Meanwhile, Fastify answers new requests with 503. With no time, it cuts running requests and says nothing. */
  async close (limitMs = DRAIN_MS): Promise<void> {
    this.#deadline = performance.now() + limitMs
    this.#isPatient = limitMs > 0
    const timeout = new AbortController()
    const givenUp = sleep(limitMs + CLOSE_MS, undefined, { signal: timeout.signal })
    await Promise.race([this.#app.close(), givenUp]).finally(() => timeout.abort())
  }
}
