// `fastify.stubs`.
import { AsyncResource } from 'node:async_hooks'
import type { FastifyInstance, FastifyRequest, preHandlerHookHandler, preParsingHookHandler } from 'fastify'
import type { Stubs } from '../../../types/index.js'
import type { Engine } from '../../render/call-state.js'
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

/** The calls that wait for a stub's delay, each as the function that ends its wait. */
type Delays = Map<() => void, Stub>

// A stub is chosen before there is an answer.
const { status, pending, ...VALIDATORS } = FILTER_VALIDATORS

export function addStubs (fastify: FastifyInstance, engine: Engine, rendererWith: RendererWith): void {
  const stubs = new Set<Stub>()
  const delays: Delays = new Map()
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
      // Otherwise the route would run in the middle of the next test.
      for (const [end, stub] of delays) if (stub.filter.includes(filter)) end()
    }
  }
  fastify.decorate('stubs', api)
  fastify.addHook('preClose', async () => api.clear())
  answerWithStubs(fastify, stubs, delays, engine)
}

function answerWithStubs (fastify: FastifyInstance, stubs: Set<Stub>, delays: Delays, { config }: Engine): void {
  /** The route on which each request began. A guard that calls `callNotFound` moves it, and that is a refusal. */
  const firstRoutes = new WeakMap<FastifyRequest, object | undefined>()

  function take (request: FastifyRequest): Stub | undefined {
    const sent = sentRequestOf(request, config)
    const stub = [...stubs].findLast(({ filter }) => filter.matches(sent))
    if (stub !== undefined && --stub.timesLeft === 0) stubs.delete(stub)
    // A path with no route has no parameters of its own for a template to read.
    if (stub?.send !== undefined && request.is404) request.params = stub.filter.paramsOf(sent.path) ?? {}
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

      // The wait may be ended from a test's own context, which is not the request's.
      const end = AsyncResource.bind(() => {
        clearTimeout(timer)
        delays.delete(end)
        send(reply)
      })
      const timer = setTimeout(end, delay)
      delays.set(end, stub)
    })
  })

  const prepare: preParsingHookHandler = (request, _reply, _payload, done) => {
    firstRoutes.set(request, contextOf(request))
    addLastPreHandler(request, answer)
    done()
  }
  fastify.addHook('preParsing', ownHook(prepare))
}
