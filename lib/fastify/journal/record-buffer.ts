import { sizeOf, type RequestRecord } from './request-record.js'

const MAX_BYTES = 32 * 1024 * 1024
/** What V8 needs for each chunk of a response, beside its bytes. */
const CHUNK_OVERHEAD = 200

/** The latest records, bounded in count and in bytes. Each map and set has the oldest first. */
export class RecordBuffer {
  /** Each is told of a record that has arrived or finished. */
  readonly listeners = new Set<(record: RequestRecord) => void>()
  readonly #sizes = new Map<RequestRecord, number>()
  readonly #responseSizes = new Map<RequestRecord, number>()
  readonly #finished = new Set<RequestRecord>()
  #bytes = 0

  /** `capacity` counts the finished records. Only the bytes bound those that still run. */
  constructor (private readonly capacity: number) {}

  add (record: RequestRecord): void {
    this.#sizes.set(record, 0)
    this.update(record)
  }

  has (record: RequestRecord): boolean {
    return this.#sizes.has(record)
  }

  /** Call it after a change to a record. */
  update (record: RequestRecord): void {
    const before = this.#sizes.get(record)
    if (before === undefined) return
    let size = sizeOf(record)
    if (size > MAX_BYTES) {
      size -= record.bytes?.length ?? 0
      record.bytes = undefined
    }
    this.#sizes.set(record, size)
    this.#bytes += size - before
    if (record.status !== undefined) this.#finished.add(record)
    this.#makeRoom()
    for (const listener of this.listeners) listener(record)
  }

  /** A copy is kept, because a Buffer may be used again, or be a slice that keeps a much larger one alive. */
  addToResponse (record: RequestRecord, chunk: Uint8Array): void {
    if (record.responseBody?.add(new Uint8Array(chunk)) !== true) return
    const size = chunk.length + CHUNK_OVERHEAD
    this.#responseSizes.set(record, (this.#responseSizes.get(record) ?? 0) + size)
    this.#bytes += size
    this.#makeRoom()
  }

  /** A request that still runs holds on to its record, so the bodies are let go here. */
  remove (record: RequestRecord): void {
    this.#dropResponse(record)
    record.bytes = undefined
    this.#bytes -= this.#sizes.get(record) ?? 0
    this.#sizes.delete(record)
    this.#finished.delete(record)
  }

  find (id: number): RequestRecord | undefined {
    return this.oldestFirst().find((record) => record.id === id)
  }

  oldestFirst (): RequestRecord[] {
    return [...this.#sizes.keys()]
  }

  /** The bodies of responses go first, so that they never push a request out. */
  #makeRoom (): void {
    if (this.#finished.size > this.capacity) this.remove(firstOf(this.#finished))
    while (this.#bytes > MAX_BYTES) {
      if (this.#responseSizes.size > 0) this.#dropResponse(firstOf(this.#responseSizes.keys()))
      else this.remove(firstOf(this.#finished.size > 0 ? this.#finished : this.#sizes.keys()))
    }
  }

  #dropResponse (record: RequestRecord): void {
    record.responseBody = undefined
    record.isTruncated = true
    this.#bytes -= this.#responseSizes.get(record) ?? 0
    this.#responseSizes.delete(record)
  }
}

function firstOf ([first]: Iterable<RequestRecord>): RequestRecord {
  return first
}
