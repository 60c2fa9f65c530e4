// A streamed reply: how it starts, and how it ends when its source fails, the client leaves or the app closes.
import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { FastifyReply } from 'fastify'
import type { StreamBody } from '../render/stream-body.js'

// Once the app closes, events get this long to end by themselves. An EventSource then connects again elsewhere.
const END_EVENTS_AFTER_MS = 1000
// After this, a stream that is still open is cut, also one whose client has stopped reading.
const CUT_AFTER_MS = 5000

/** The streamed replies of one registration. */
export class OpenStreams {
  readonly #replies = new Map<FastifyReply, StreamBody>()
  #isClosing = false

  /** Gives the payload once the source has started. If that fails first, the client can still get an error's status. */
  async open (reply: FastifyReply, body: StreamBody): Promise<Readable> {
    this.#track(reply, body)
    const first = body.read()
    if (body.kind === 'events') {
      // The first event may be far off, and an EventSource is not open until it has the headers.
      await Promise.race([first, nextTurn()])
      reply.raw.once('pipe', () => reply.raw.flushHeaders())
    } else {
      await first
    }
    return toReadable(reply, body, first)
  }

  /** For the `preClose` hook. The server waits for every open response, and a stream may never end. */
  close (): void {
    this.#isClosing = true
    for (const [reply, body] of this.#replies) endSoon(reply, body)
  }

  /** However the response ends, the source is cancelled, also where a hook has sent something else in its place. */
  #track (reply: FastifyReply, body: StreamBody): void {
    if (hasEnded(reply)) return body.cancel()
    // A pipelined response that waits for its turn is not told when the client leaves.
    const queuedOn = reply.raw.socket === null ? reply.request.raw.socket : undefined

    const release = (): void => {
      queuedOn?.off('close', release)
      this.#replies.delete(reply)
      body.cancel()
    }
    reply.raw.once('close', release)
    queuedOn?.once('close', release)
    this.#replies.set(reply, body)
    if (this.#isClosing) endSoon(reply, body)
  }
}

function hasEnded ({ raw, request }: FastifyReply): boolean {
  // Under HTTP/2, a closed response has no socket, and that of the request stands for its stream.
  return raw.writableEnded || raw.destroyed || request.raw.socket.destroyed
}

function endSoon ({ raw, request }: FastifyReply, body: StreamBody): void {
  const timers = [setTimeout(() => cut(raw, new Error('The app is closing')), CUT_AFTER_MS).unref()]
  if (body.kind === 'events') timers.push(setTimeout(() => body.cancel(), END_EVENTS_AFTER_MS).unref())
  raw.once('close', () => timers.forEach(clearTimeout))

  // The server has already closed its idle connections, and would wait for this one until its keep-alive ends.
  const { socket, httpVersionMajor } = request.raw
  if (httpVersionMajor === 1) raw.once('finish', () => socket.destroySoon?.())
}

function toReadable (reply: FastifyReply, body: StreamBody, first: Promise<Uint8Array | undefined>): Readable {
  let started: typeof first | undefined = first

  async function fail (err: unknown): Promise<void> {
    reply.log.error({ err }, 'The stream of a template failed, so its response was cut off')
    // The chunks before it are still on their way to the socket.
    await nextTurn()
    cut(reply.raw, err as Error)
    readable.destroy()
  }

  const readable: Readable = new Readable({
    highWaterMark: 0,
    read () {
      const next = started ?? body.read()
      started = undefined
      next.then((chunk) => readable.push(chunk ?? null), fail)
    }
  })
  return readable
}

/** Ends a response so that the client knows it to be incomplete. HTTP/2 says so only if it is given an error. */
export function cut (response: FastifyReply['raw'], reason: Error): void {
  response.destroy(response.req.httpVersionMajor === 2 ? reason : undefined)
}
