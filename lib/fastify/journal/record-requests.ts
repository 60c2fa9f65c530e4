// The hooks that fill the journal.
import type { FastifyInstance, FastifyReply, FastifyRequest, preValidationHookHandler } from 'fastify'
import { View } from '../../message/view.js'
import type { Engine } from '../../render/call-state.js'
import { observeNearMisses } from '../../render/near-misses.js'
import { describeFinding } from '../../template/findings/finding.js'
import { announcesBody } from '../capture/hooks.js'
import { addFirstHook, ownHook } from '../internals.js'
import { readIgnoredBody } from '../sent-request.js'
import type { RecordBuffer } from './record-buffer.js'
import { Recording } from './recording.js'

export function recordRequests (fastify: FastifyInstance, records: RecordBuffer, engine: Engine): void {
  const { config } = engine
  const kRecording = Symbol('fastify-render-request.recording')
  type Recorded = FastifyRequest & { [kRecording]?: Recording }
  let lastId = 0

  /** Any hook may begin it, since a scope that is older than the plugin misses the first one. */
  function recordingOf (request: Recorded, reply: FastifyReply): Recording | undefined {
    if (request[kRecording] === undefined && request.routeOptions.config.journal !== false) {
      request[kRecording] = new Recording(++lastId, reply, records, config)
    }
    return request[kRecording]
  }

  // Before the app's own hooks, which may be slow.
  addFirstHook(fastify, (request, reply, done) => {
    const recording = recordingOf(request, reply)
    if (!announcesBody(request)) recording?.arrived()
    done()
  }, 'journal')

  const onBody: preValidationHookHandler = (request, reply, done) => {
    const recording = recordingOf(request, reply)
    if (recording === undefined) return done()
    readIgnoredBody(request, reply.statusCode, config, () => {
      recording.arrived()
      done()
    })
  }
  fastify.addHook('preValidation', ownHook(onBody))

  fastify.addHook('onError', (request, reply, error, done) => {
    recordingOf(request, reply)?.failed(error)
    done()
  })

  // Before the answer leaves, so that a client which has its answer also finds its entry.
  fastify.addHook('onSend', (request, reply, _payload, done) => {
    const recording = recordingOf(request, reply)
    if (recording === undefined) return done()
    // Fastify stops at a guard that has answered only if the reply counts as sent. So it does while it is held here.
    Object.defineProperty(reply, 'sent', { value: true, configurable: true })
    readIgnoredBody(request, reply.statusCode, config, () => {
      Reflect.deleteProperty(reply, 'sent')
      recording.answered()
      done()
    })
  })

  fastify.addHook('onResponse', (request, reply, done) => {
    const recording = recordingOf(request, reply)
    // HTTP/2 also runs this hook for a stream that was reset before any answer.
    if (reply.raw.headersSent) recording?.answered()
    done()
  })

  observeNearMisses(engine, (misses, view) => {
    const request = View.messageOf(view).hostRequest as Recorded | undefined
    request?.[kRecording]?.noted(misses.map(describeFinding))
  })
}
