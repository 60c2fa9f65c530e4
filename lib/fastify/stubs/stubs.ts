// `fastify.stubs`.
import { setTimeout as sleep } from 'node:timers/promises'
import type { FastifyInstance, FastifyRequest, preHandlerHookHandler, preParsingHookHandler } from 'fastify'
import type { Stubs } from '../../../types/index.js'
import type { Engine } from '../../render/call-state.js'
import { closingSignal } from '../closing-signal.js'
import { addLastPreHandler, contextOf, ownHook } from '../internals.js'
import { FILTER_VALIDATORS, RequestFilter } from '../request-filter.js'
import { kOnStubbed, NEVER_STUBBED, readIgnoredBody, sentRequestOf, type Stubbable } from '../sent-request.js'
import { checkAnswer, senderOf, type RendererWith, type Send } from './answer.js'

interface Stub {
  filter: RequestFilter
  send: Send | undefined
  delay: number
  timesLeft: number
}

// A stub is chosen before there is an answer.
const { status, pending, ...VALIDATORS } = FILTER_VALIDATORS

export function addStubs (fastify: FastifyInstance, engine: Engine, rendererWith: RendererWith): void {
  const stubs = new Set<Stub>()
  const filterOf = (given: unknown): RequestFilter => new RequestFilter(given, engine, VALIDATORS).refuseDoubts()

  const api: Stubs = {
    add (given, answer) {
      const filter = filterOf(given)
      checkAnswer(answer, engine)
      const { delay = 0, times = Infinity } = answer
      const stub = { filter, send: senderOf(answer, rendererWith), delay, timesLeft: times }
      stubs.add(stub)
      return () => { stubs.delete(stub) }
    },

    clear (given = {}) {
      const filter = filterOf(given)
      for (const stub of stubs) if (stub.filter.includes(filter)) stubs.delete(stub)
    }
  }
  fastify.decorate('stubs', api)
  answerWithStubs(fastify, stubs, engine)
}

function answerWithStubs (fastify: FastifyInstance, stubs: Set<Stub>, { config }: Engine): void {
  const closing = closingSignal(fastify)
  /** The route on which each request began. A guard that calls `callNotFound` moves it, and that is a refusal. */
  const firstRoutes = new WeakMap<FastifyRequest, object | undefined>()

  function take (request: FastifyRequest): Stub | undefined {
    const sent = sentRequestOf(request, config)
    const stub = [...stubs].findLast(({ filter }) => filter.matches(sent))
    if (stub !== undefined && --stub.timesLeft === 0) stubs.delete(stub)
    return stub
  }

  const answer: preHandlerHookHandler = ownHook((request: Stubbable, reply, done) => {
    const isOpen = firstRoutes.get(request) === contextOf(request) && !(NEVER_STUBBED in request.routeOptions.config)
    if (stubs.size === 0 || !isOpen) return done()

    readIgnoredBody(request, reply.statusCode, config, () => {
      const stub = take(request)
      if (stub === undefined) return done()
      const { send = () => done(), delay } = stub
      if (stub.send !== undefined) request[kOnStubbed]?.()
      if (delay === 0) return send(reply)
      // An app that closes cuts the delay short.
      sleep(delay, undefined, { signal: closing }).catch(() => {}).then(() => send(reply)).catch(done)
    })
  })

  const prepare: preParsingHookHandler = (request, _reply, _payload, done) => {
    firstRoutes.set(request, contextOf(request))
    addLastPreHandler(request, answer)
    done()
  }
  fastify.addHook('preParsing', ownHook(prepare))
}
