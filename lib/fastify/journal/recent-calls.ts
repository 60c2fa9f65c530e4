import { weightOf, type Call } from './call.js'

const MAX_BYTES = 32 * 1024 * 1024

export interface KeptCall extends Call {
  /** It counts up, and is never used twice. */
  id: number
}

/** The latest calls, bounded in count and in bytes. */
export class RecentCalls {
  readonly #size: number
  #calls: KeptCall[] = []
  #weight = 0
  #lastId = 0

  constructor (size: number) {
    this.#size = size
  }

  add (call: Call): KeptCall {
    const kept = { id: ++this.#lastId, ...call }
    if (weightOf(kept) > MAX_BYTES) kept.bytes = undefined
    this.#calls.push(kept)
    this.#weight += weightOf(kept)
    while (this.#calls.length > this.#size || this.#weight > MAX_BYTES) {
      this.#weight -= weightOf(this.#calls.shift() as Call)
    }
    return kept
  }

  find (id: number): KeptCall | undefined {
    return this.#calls.find((call) => call.id === id)
  }

  /** A call is added when it is answered, so a slow one has to be put back in its place. */
  oldestFirst (): KeptCall[] {
    return this.#calls.toSorted((a, b) => a.arrival - b.arrival)
  }

  clear (): void {
    this.#calls = []
    this.#weight = 0
  }
}
