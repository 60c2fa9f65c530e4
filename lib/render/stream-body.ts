import { setImmediate as nextTurn } from 'node:timers/promises'
import { Misuse } from '../base/errors.js'
import { encodeEvent } from './server-sent-events.js'
import { openReader, type ChunkReader } from './chunk-reader.js'

// A source that never waits, with a client that keeps up, would let no other request run.
const READS_PER_TURN = 256

/**
 * The body that `response.stream` or `response.events` names. Its source runs only as fast as the host reads.
 * Whoever takes one from a render must read it to its end or cancel it.
 */
export class StreamBody {
  hasStarted = false
  /** Turns what the source throws into the plugin's error. The render sets it. */
  explain = (error: unknown): unknown => error
  readonly #reader: ChunkReader
  readonly #cancelled = new AbortController()
  #reads = 0
  #endRead: ((chunk: undefined) => void) | undefined

  constructor (readonly kind: 'stream' | 'events', source: unknown) {
    this.#reader = openReader(`response.${kind}`, source, this.#cancelled.signal)
  }

  /** The next chunk, which is never empty, or `undefined` at the end. Call it once at a time. */
  read (): Promise<Uint8Array | undefined> {
    this.hasStarted = true
    return new Promise((resolve, reject) => {
      this.#endRead = resolve
      this.#nextChunk().then(resolve, reject)
    })
  }

  /** Ends the body at once. A generator that awaits can stop only at its next `yield`, or by the signal. */
  cancel (): void {
    this.#endRead?.(undefined)
    this.#release()
  }

  async #nextChunk (): Promise<Uint8Array | undefined> {
    try {
      while (true) {
        if (++this.#reads % READS_PER_TURN === 0) await nextTurn()
        if (this.#cancelled.signal.aborted) return undefined
        const { done, value } = await this.#reader.next()
        if (done === true) return undefined
        const chunk = toBytes(this.kind === 'events' ? encodeEvent(value) : value)
        if (chunk.length > 0) return chunk
      }
    } catch (error) {
      this.#release()
      throw this.explain(error)
    }
  }

  #release (): void {
    if (this.#cancelled.signal.aborted) return
    this.#cancelled.abort()
    // A source that is stopped often fails with an AbortError, which is no fault.
    new Promise((resolve) => resolve(this.#reader.stop())).catch(() => {})
  }
}

function toBytes (chunk: unknown): Uint8Array {
  if (typeof chunk === 'string') return Buffer.from(chunk)
  if (chunk instanceof Uint8Array) return chunk
  throw new Misuse('each chunk of response.stream must be a string or bytes. For JSON, use toJson')
}
