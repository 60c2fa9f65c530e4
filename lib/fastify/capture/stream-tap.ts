import type { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import { errors } from '../../base/errors.js'
import { ByteCollector } from '../../data/byte-collector.js'
import { cutShort } from '../../message/read-bytes.js'

/** The stream that a `preParsing` hook gets or gives. */
export interface Payload extends Readable {
  /** A decompressor counts the bytes that it took in. */
  receivedEncodedLength?: number
  /** Set on a stream that the plugin made from a captured body, which needs no second capture. */
  isStandIn?: boolean
}

/** Keeps a copy of the bytes that pass through a stream, up to a limit. Only `drain` makes the stream flow. */
export class StreamTap {
  #collector: ByteCollector
  #putBack = 0
  #ended: boolean
  #fault: Error | undefined
  #onSettled: (() => void) | undefined
  readonly #raw: FastifyRequest['raw']
  readonly #declaredSize: number

  /** Set when the bytes were asked for before they had all passed. */
  wanted = false

  /** `rawBody` is the whole body, where a platform has read the stream before Fastify. */
  constructor (raw: FastifyRequest['raw'], readonly stream: Payload, readonly limit: number, rawBody?: Buffer) {
    this.#raw = raw
    this.#collector = new ByteCollector(limit)
    this.#declaredSize = stream === raw && rawBody === undefined ? Number(raw.headers['content-length']) : NaN
    this.#ended = rawBody !== undefined || stream.readableEnded
    if (rawBody !== undefined) {
      this.#add(rawBody)
      return
    }
    if (stream.readableDidRead) this.#fault = readEarlier()

    // A 'data' listener is not passive: Node resumes a stream that has one as soon as
    // a 'readable' listener leaves, and the real consumer would lose those bytes.
    const { emit, unshift } = stream
    const tappedEmit = (event: string | symbol, ...args: unknown[]): boolean => {
      if (event === 'data') this.#add(args[0])
      else if (event === 'end') this.#end()
      const isHeard = emit.call(stream, event, ...args)
      // Other readers, such as fastify-raw-body, must finish before the handler runs.
      if (event === 'end') this.#settle()
      return isHeard
    }
    // Bytes that a reader puts back with `unshift` are emitted again, and must not be collected twice.
    const tappedUnshift = (data: unknown, encoding?: BufferEncoding): void => {
      this.#putBack += toBytes(data, encoding ?? stream.readableEncoding)?.length ?? 0
      unshift.call(stream, data, encoding)
    }
    // The two functions are named first, because V8 allocates one that is assigned straight to a property in its
    // old generation. From there it would keep the whole request alive until a full garbage collection.
    stream.emit = tappedEmit
    stream.unshift = tappedUnshift
  }

  // These three throw unless the whole body has passed.
  get bytes (): Buffer { return this.#wholeBody().bytes }
  get isEmpty (): boolean { return this.#wholeBody().size === 0 }
  get isUtf8 (): boolean { return this.#wholeBody().isUtf8 }

  /** Why the bytes cannot be had, if that is known. */
  get fault (): Error | undefined {
    return this.#isTooLarge() ? this.#tooLarge() : this.#fault
  }

  /** Stops collecting, because a later hook has put another stream in this one's place. */
  abandon (): void {
    this.#fail(readEarlier())
  }

  /** Lets the rest of the body flow. It calls back once `bytes` can tell the outcome. */
  drain (done: () => void): void {
    const { stream } = this
    if (stream.destroyed && !this.#ended) this.#fail(cutShort())
    if (this.#ended || this.#fault !== undefined || this.#isTooLarge()) return done()

    this.#onSettled = done
    stream.on('error', (cause: Error & { statusCode?: number }) => {
      this.#fail(cause.statusCode === undefined ? cutShort(cause) : cause)
    })
    stream.resume()
  }

  /** Like `drain`, but it gives up when another reader holds the stream back. */
  drainUnlessHeld (done: () => void): void {
    const { stream } = this
    if (stream.isPaused() && stream.listenerCount('data') + stream.listenerCount('readable') > 0) return done()
    stream.once('pause', () => this.#settle())
    this.drain(done)
  }

  #wholeBody (): ByteCollector {
    const { fault } = this
    if (fault !== undefined) throw fault
    if (!this.#ended && this.#collector.size !== this.#declaredSize) {
      this.wanted = true
      throw notReadYet()
    }
    return this.#collector
  }

  #add (data: unknown): void {
    if (this.#fault !== undefined) return
    const encoding = typeof data === 'string' ? this.stream.readableEncoding : null
    const hasLostBytes = encoding === 'ascii' || (encoding === 'utf8' && (data as string).includes('\ufffd'))
    if (hasLostBytes) return this.#fail(decodedEarlier())

    let chunk = toBytes(data, encoding)
    if (chunk === undefined) return this.#fail(notBytes())
    if (this.#putBack > 0) {
      const seen = Math.min(this.#putBack, chunk.length)
      this.#putBack -= seen
      chunk = chunk.subarray(seen)
    }
    if (this.#isTooLarge() || !this.#collector.add(chunk)) this.#fail(this.#tooLarge())
  }

  #end (): void {
    this.#ended = true
    // HTTP/2 ends an aborted request as if it were whole.
    if (this.#raw.aborted || this.#collector.size < this.#declaredSize) this.#fail(cutShort())
  }

  #fail (fault: Error): void {
    this.#fault ??= fault
    // Nobody can read the bytes now, so their memory is freed.
    this.#collector = new ByteCollector(0)
    this.#settle()
  }

  #settle (): void {
    const done = this.#onSettled
    this.#onSettled = undefined
    done?.()
  }

  /** By its size as it was sent. The collector limits what a decompressor makes of that. */
  #isTooLarge (): boolean {
    const encodedSize = this.stream.receivedEncodedLength ?? 0
    return this.#declaredSize > this.limit || encodedSize > this.limit
  }

  #tooLarge (): Error {
    return new errors.FST_RENDER_BODY_LIMIT(`The body is larger than the route's bodyLimit (${this.limit} bytes)`)
  }
}

function toBytes (data: unknown, encoding: BufferEncoding | null): Buffer | undefined {
  if (Buffer.isBuffer(data)) return data
  if (typeof data === 'string') return Buffer.from(data, encoding ?? undefined)
  return data instanceof Uint8Array ? Buffer.from(data) : undefined
}

function notReadYet (): Error {
  return new errors.FST_RENDER_NO_REQUEST(
    'The body has not been read yet. Read it to its end before the render (with @fastify/multipart, ' +
    'consume every part or set attachFieldsToBody), or leave it untouched and use reply.renderRequest'
  )
}

function readEarlier (): Error {
  return new errors.FST_RENDER_NO_REQUEST(
    'A hook read the body before it could be captured. Read it in a preParsing hook that returns a new stream'
  )
}

function notBytes (): Error {
  return new errors.FST_RENDER_NO_REQUEST(
    'The body has no bytes, because a preParsing hook turned it into a stream of objects'
  )
}

function decodedEarlier (): Error {
  return new errors.FST_RENDER_NO_REQUEST(
    "The body's bytes are lost, because a parser called setEncoding with an encoding that cannot hold them. " +
    'Give that parser the parseAs option'
  )
}
