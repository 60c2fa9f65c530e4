import { sizeOf, type RequestRecord } from './request-record.js'

const MAX_BYTES = 32 * 1024 * 1024

export interface StoredRecord extends RequestRecord {
  /** It counts up, and is never used twice. */
  id: number
}

/** The latest records, bounded in count and in bytes. */
export class RecordBuffer {
  readonly #capacity: number
  #records: StoredRecord[] = []
  #bytes = 0
  #lastId = 0

  constructor (capacity: number) {
    this.#capacity = capacity
  }

  add (record: RequestRecord): StoredRecord {
    const stored = { id: ++this.#lastId, ...record }
    if (sizeOf(stored) > MAX_BYTES) stored.bytes = undefined
    this.#records.push(stored)
    this.#bytes += sizeOf(stored)
    while (this.#records.length > this.#capacity || this.#bytes > MAX_BYTES) {
      this.#bytes -= sizeOf(this.#records.shift() as RequestRecord)
    }
    return stored
  }

  find (id: number): StoredRecord | undefined {
    return this.#records.find((record) => record.id === id)
  }

  /** A record is added when it is answered, so a slow one has to be put back in its place. */
  oldestFirst (): StoredRecord[] {
    return this.#records.toSorted((a, b) => a.arrival - b.arrival)
  }

  clear (): void {
    this.#records = []
    this.#bytes = 0
  }
}
