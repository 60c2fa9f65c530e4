import { AsyncLocalStorage } from 'node:async_hooks'
import type { FastifyInstance, FastifyPluginAsync, FastifyReply, FastifyRequest, preHandlerHookHandler } from 'fastify'
import fp from 'fastify-plugin'
import type { FormatsOptions, OutputOptions, PluginOptions, RenderOptions, RequestOption } from '../types/index.js'
import { loadEngine } from './engine.js'
import { resolveOptions } from './options.js'
import { renderFormats, renderOutput } from './render/output.js'
import type { Engine } from './render/render.js'
import { renderReply } from './render/reply.js'
import { addCaptureHooks, bodyOf } from './request/hooks.js'
import { addParsers } from './request/parsers.js'
import { kView, viewOf } from './request/view.js'

type CurrentRequest = AsyncLocalStorage<FastifyRequest> | undefined

async function renderRequestPlugin (fastify: FastifyInstance, options: PluginOptions): Promise<void> {
  const config = resolveOptions(options)
  const engine = await loadEngine(config, fastify.log)
  const current: CurrentRequest = config.currentRequest ? new AsyncLocalStorage() : undefined

  addCaptureHooks(fastify, config)
  addParsers(fastify, config)
  addBindingHooks(fastify, current)
  decorate(fastify, engine, current)
  fastify.decorate('templates', engine.templates)

  fastify.addHook('onReady', async () => await engine.watch())
  fastify.addHook('onClose', async () => {
    engine.close()
    current?.disable()
  })
}

function addBindingHooks (fastify: FastifyInstance, current: CurrentRequest): void {
  // It binds again after onRequest, because a hook in between may have called back from another request's context.
  // lib/request/internals.ts knows the preHandler hooks by their names.
  fastify.addHook('preHandler', function renderRequestPreHandler (request, _reply, done) {
    const body = bodyOf(request)
    if (body !== undefined) body.parsed = request.body
    if (current === undefined) done()
    else current.run(request, done)
  })
  if (current === undefined) return

  fastify.addHook('onRequest', (request, { raw }, done) => {
    // A pipelined response waits for the socket, and would finish in the context of the one before it.
    if (raw.socket === null) {
      const emit = raw.emit.bind(raw)
      raw.emit = (event: string | symbol, ...args: unknown[]) => current.run(request, emit, event, ...args)
    }
    current.run(request, done)
  })

  // The app's later preHandler hooks can lose the context too, and only a route's own hook runs after them.
  const bind: preHandlerHookHandler = function renderRequestBind (request, _reply, done) { current.run(request, done) }
  fastify.addHook('onRoute', (route) => { route.preHandler = [route.preHandler ?? [], bind].flat() })
}

function decorate (fastify: FastifyInstance, engine: Engine, current: CurrentRequest): void {
  fastify.decorateReply('renderRequest', function (this: FastifyReply, name: string, data?: object, options?: RenderOptions) {
    renderReply(engine, this, name, data, options)
    return this
  })

  if (!fastify.hasRequestDecorator(kView)) fastify.decorateRequest(kView, undefined)
  fastify.decorateRequest('extractRequest', function (this: FastifyRequest) {
    return viewOf(this, engine.config.limits.fields)
  })

  for (const [call, render] of Object.entries({ renderRequest: renderOutput, renderFormats })) {
    fastify.decorateRequest(call, function (this: FastifyRequest, name: string, data?: object, options?: OutputOptions & FormatsOptions) {
      return render(engine, this, name, data, options)
    })
    fastify.decorate(call, (name: string, data?: object, options?: OutputOptions & FormatsOptions & RequestOption) => {
      return render(engine, options?.request ?? current?.getStore(), name, data, options)
    })
  }
}

/**
 * Renders Eta templates over the incoming request.
 *
 * @example
 * await app.register(parserPlugin, { templates: { greeting: 'Hello <%= query("name") %>!' } })
 * app.get('/', (request, reply) => reply.renderRequest('greeting'))
 */
export const parserPlugin: FastifyPluginAsync<PluginOptions> = fp(renderRequestPlugin, { fastify: '5.x', name: 'fastify-render-request' })
