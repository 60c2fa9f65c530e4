// Gets a whole body out of a stream, and stops at the limit.
import { finished, type Readable } from 'node:stream'
import { errors, messageOf } from '../base/errors.js'
import { isRecord } from '../base/validators.js'
import { ByteCollector } from '../data/byte-collector.js'
import { asBuffer } from '../data/charset.js'

export function assertWithin (size: number, limit: number): void {
  if (size > limit) throw tooLarge(limit)
}

export function tooLarge (limit: number): Error {
  return new errors.FST_RENDER_BODY_LIMIT(`The body is larger than bodyLimit (${limit} bytes)`)
}

export function cutShort (cause?: unknown): Error {
  // `fetch` says only "terminated", and keeps the reason in a cause of its own.
  const reason = cause === undefined ? '' : `: ${messageOf((cause as Error).cause ?? cause)}`
  return new errors.FST_RENDER_INVALID_BODY(`The body did not arrive whole${reason}`, { cause })
}

/** Whether a read failed because `AbortSignal.timeout` fired, or the time that `fetch` itself allows ran out. */
export function isTimeout (error: unknown): boolean {
  const seen = new Set<unknown>()
  for (let link = error; isRecord(link) && !seen.has(link); link = link.cause) {
    if (link.name === 'TimeoutError' || link.code === 'UND_ERR_BODY_TIMEOUT') return true
    seen.add(link)
  }
  return false
}

/** The body as a platform such as Cloud Functions leaves it, once that has read the stream. */
export function rawBodyOf ({ rawBody }: { rawBody?: unknown }): Buffer | undefined {
  if (typeof rawBody === 'string') return Buffer.from(rawBody)
  return rawBody instanceof Uint8Array ? asBuffer(rawBody) : undefined
}

type NodeStream = Readable & { aborted?: boolean, socket?: Pick<Readable, 'errored'> }

/** Past the limit it leaves the stream paused and open, so that a server can still answer 413. */
export function readNodeStream (stream: NodeStream, limit: number): Promise<Buffer> {
  const collector = new ByteCollector(limit)
  return new Promise((resolve, reject) => {
    function onData (chunk: Buffer | string): void {
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk, stream.readableEncoding ?? undefined) : chunk
      if (collector.add(bytes)) return
      stream.off('data', onData).pause()
      reject(tooLarge(limit))
    }

    function onEnd (error?: Error | null): void {
      // HTTP/2 ends an aborted request as if it were whole.
      if (!error && stream.aborted !== true) return resolve(collector.bytes)
      // A response says only "aborted". Its socket knows whether a timeout did that.
      const socketError = stream.socket?.errored
      reject(cutShort(isTimeout(socketError) ? socketError : error ?? undefined))
    }

    finished(stream, { writable: false }, onEnd)
    stream.on('data', onData).resume()
  })
}

export async function readWebStream (stream: ReadableStream<Uint8Array>, limit: number): Promise<Buffer> {
  const collector = new ByteCollector(limit)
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
