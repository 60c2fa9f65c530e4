// Gets a whole body out of a stream, and stops at the limit.
import { finished, type Readable } from 'node:stream'
import { errors, messageOf } from '../base/errors.js'
import { asBuffer } from '../data/charset.js'

export function assertWithin (size: number, limit: number): void {
  if (size > limit) throw tooLarge(limit)
}

function tooLarge (limit: number): Error {
  return new errors.FST_RENDER_BODY_LIMIT(`The body is larger than bodyLimit (${limit} bytes)`)
}

export function cutShort (cause?: unknown): Error {
  // `fetch` says only "terminated", and keeps the reason in a cause of its own.
  const reason = cause === undefined ? '' : `: ${messageOf((cause as Error).cause ?? cause)}`
  return new errors.FST_RENDER_INVALID_BODY(`The body did not arrive whole${reason}`, { cause })
}

/** The body as a platform such as Cloud Functions leaves it, once that has read the stream. */
export function keptBytes ({ rawBody }: { rawBody?: unknown }): Buffer | undefined {
  if (typeof rawBody === 'string') return Buffer.from(rawBody)
  return rawBody instanceof Uint8Array ? asBuffer(rawBody) : undefined
}

/** One growing buffer, because a client can send one byte a chunk, and each Buffer weighs about 200. */
class Collector {
  #buffer = Buffer.alloc(0)
  #size = 0

  constructor (private readonly limit: number) {}

  get bytes (): Buffer {
    return this.#buffer.subarray(0, this.#size)
  }

  /** Tells whether the chunk was within the limit. */
  add (chunk: Uint8Array): boolean {
    const size = this.#size + chunk.length
    if (size > this.limit) return false
    if (size > this.#buffer.length) this.#buffer = Buffer.concat([this.bytes], Math.min(Math.max(size, this.#size * 2), this.limit))
    this.#buffer.set(chunk, this.#size)
    this.#size = size
    return true
  }
}

/** Past the limit it leaves the stream paused and open, so that a server can still answer 413. */
export function readNodeStream (stream: Readable & { aborted?: boolean }, limit: number): Promise<Buffer> {
  const collector = new Collector(limit)
  return new Promise((resolve, reject) => {
    function onData (chunk: Buffer | string): void {
      if (collector.add(typeof chunk === 'string' ? Buffer.from(chunk, stream.readableEncoding ?? undefined) : chunk)) return
      stream.off('data', onData).pause()
      reject(tooLarge(limit))
    }
    // HTTP/2 ends an aborted request as if it were whole.
    finished(stream, { writable: false }, (error) => error || stream.aborted === true ? reject(cutShort(error ?? undefined)) : resolve(collector.bytes))
    stream.on('data', onData).resume()
  })
}

export async function readWebStream (stream: ReadableStream<Uint8Array>, limit: number): Promise<Buffer> {
  const collector = new Collector(limit)
  const reader = stream.getReader()
  for (;;) {
    const { done, value } = await reader.read().catch((cause: unknown) => { throw cutShort(cause) })
    if (done) return collector.bytes
    if (collector.add(value)) continue
    // The cancel of a clone settles only once the original is cancelled too.
    reader.cancel().catch(() => {})
    throw tooLarge(limit)
  }
}

/** Undoes a Content-Encoding, which lists its codings in the order in which they were applied. */
export async function inflate (bytes: Buffer, contentEncoding: string | undefined, limit: number): Promise<Buffer> {
  if (contentEncoding === undefined || bytes.length === 0) return bytes
  const zlib = await import('node:zlib')
  const { zstdDecompress } = zlib as { zstdDecompress?: typeof zlib.unzip }
  const decoders = new Map([['gzip', zlib.unzip], ['x-gzip', zlib.unzip], ['deflate', zlib.unzip], ['br', zlib.brotliDecompress], ['zstd', zstdDecompress], ['compress', undefined]])

  // Clients also put `identity` or a charset there, which changes nothing.
  const codings = contentEncoding.toLowerCase().split(',').map((coding) => coding.trim()).filter((coding) => decoders.has(coding))
  if (codings.length > 3) throw new errors.FST_RENDER_BODY_LIMIT('The Content-Encoding has more than 3 codings')
  let result = bytes
  for (const coding of codings.reverse()) {
    const decoder = decoders.get(coding)
    if (decoder === undefined) throw new errors.FST_RENDER_INVALID_BODY(`The Content-Encoding "${coding}" is not supported`)
    result = await new Promise((resolve, reject) => decoder(result, { maxOutputLength: limit }, (cause: NodeJS.ErrnoException | null, inflated) => {
      if (cause === null) resolve(inflated)
      else reject(cause.code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge(limit) : new errors.FST_RENDER_INVALID_BODY(`The body is not valid ${coding}: ${cause.message}`, { cause }))
    }))
  }
  return result
}
