import { isUtf8 } from 'node:buffer'
import { asBuffer } from './charset.js'

// A client can send one byte at a time, and each Buffer takes about 200 bytes of memory beside its content.
// So this many chunks are merged into one.
const MAX_UNMERGED_CHUNKS = 256

/** Gathers chunks of bytes, up to a limit. */
export class ByteCollector {
  #chunks: Buffer[] = []
  /** How many chunks at the start are the result of a merge. */
  #merged = 0
  #size = 0

  constructor (private readonly limit: number) {}

  get size (): number {
    return this.#size
  }

  /** The chunks are joined at the first read. A single chunk is not copied. */
  get bytes (): Buffer {
    if (this.#chunks.length !== 1) {
      this.#chunks = [Buffer.concat(this.#chunks, this.#size)]
      this.#merged = 1
    }
    return this.#chunks[0]
  }

  /** The chunks are joined only if one fails by itself, as when a character is split between two. */
  get isUtf8 (): boolean {
    return this.#chunks.every((chunk) => isUtf8(chunk)) || isUtf8(this.bytes)
  }

  /** Gives `false`, and keeps nothing of the chunk, if that would exceed the limit. */
  add (chunk: Uint8Array): boolean {
    if (this.#size + chunk.length > this.limit) return false
    this.#size += chunk.length
    this.#chunks.push(Buffer.isBuffer(chunk) ? chunk : asBuffer(chunk))
    if (this.#chunks.length - this.#merged >= MAX_UNMERGED_CHUNKS) this.#merge()
    return true
  }

  #merge (): void {
    const unmerged = this.#chunks.splice(this.#merged)
    this.#chunks.push(Buffer.concat(unmerged))
    this.#merged++
  }
}
