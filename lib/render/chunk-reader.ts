// One way to read and to stop each kind of source that a template may stream from.
import type { Readable } from 'node:stream'
import { Misuse } from '../base/errors.js'

export interface ChunkReader {
  next (): IteratorResult<unknown> | Promise<IteratorResult<unknown>>
  /** Lets go of what the source holds. It may be called while `next` waits, and before the first `next`. */
  stop (): unknown
}

type Streamable = Partial<Readable & ReadableStream & Iterable<unknown>>

/** Reads nothing yet. As in `stream.pipeline`, a function is called with a signal and gives the source. */
export function openReader (method: string, source: unknown, signal: AbortSignal): ChunkReader {
  const opened: unknown = typeof source === 'function' ? source({ signal }) : source
  if (opened instanceof Promise) {
    // Nobody else will wait for it, and its rejection would end the process.
    opened.catch(() => {})
    throw new Misuse(`${method} was given a promise. Await it, or write a generator: async function * () { … }`)
  }

  // Text and bytes are iterable, but nobody means to send them one character at a time.
  if (typeof opened === 'object' && opened !== null && !ArrayBuffer.isView(opened)) {
    const candidate = opened as Streamable
    if (typeof candidate.getReader === 'function') return fromWebStream(opened as ReadableStream)
    if (Symbol.asyncIterator in opened) {
      if (typeof candidate.pipe === 'function') return fromNodeStream(opened as Readable)
      return fromIterator((opened as AsyncIterable<unknown>)[Symbol.asyncIterator]())
    }
    if (Symbol.iterator in opened) return fromIterator((opened as Iterable<unknown>)[Symbol.iterator]())
  }
  throw new Misuse(`${method} takes a generator, a stream or a list, such as async function * () { … }`)
}

function fromIterator (iterator: Iterator<unknown> | AsyncIterator<unknown>): ChunkReader {
  return { next: () => iterator.next(), stop: () => iterator.return?.() }
}

// A stream's own iterator cannot be stopped while it waits, so these two stop the stream itself.

function fromWebStream (stream: ReadableStream): ChunkReader {
  const reader = stream.getReader()
  return { next: () => reader.read() as Promise<IteratorResult<unknown>>, stop: () => reader.cancel() }
}

function fromNodeStream (stream: Readable): ChunkReader {
  // With no listener, an error before the first read would end the process. That read still reports it.
  stream.on('error', () => {})
  const iterator = stream[Symbol.asyncIterator]()
  return { next: () => iterator.next(), stop: () => stream.destroy() }
}
