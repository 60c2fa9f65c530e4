import type { FastifyBaseLogger, FastifyInstance, FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify'
import fp from 'fastify-plugin'
import type { FormatsOptions, OutputOptions, PluginOptions, RenderOptions, RequestOption, RequestView } from '../../types/index.js'
import { loadEngine } from '../engine/engine.js'
import { resolveOptions } from './options.js'
import { renderFormats, renderOutput } from '../render/returning-calls.js'
import type { Engine } from '../render/call-state.js'
import { renderReply } from './reply.js'
import { trackCurrentRequest, type CurrentRequest } from './current-request.js'
import { addCaptureHooks } from './capture-hooks.js'
import { addParsers } from './parsers.js'
import { viewOf } from './request-message.js'

async function renderRequestPlugin (fastify: FastifyInstance, options: PluginOptions): Promise<void> {
  const config = resolveOptions(options, fastify.initialConfig.bodyLimit)
  const engine = await loadEngine(config, fastify.log)

  const current = config.currentRequest ? trackCurrentRequest(fastify) : undefined
  addCaptureHooks(fastify, config, current)
  addParsers(fastify, config)
  decorate(fastify, engine, current)
  fastify.decorate('templates', engine.templates)

  fastify.addHook('onReady', async () => {
    warnOfMissingLayouts(engine, fastify.log)
    await engine.watch()
  })
  fastify.addHook('onClose', async () => engine.close())
}

/** It does not stop the start, because an update or a watched folder may still bring the layout. */
function warnOfMissingLayouts ({ config, store }: Engine, log: FastifyBaseLogger): void {
  for (const layout of config.layouts.filter((name) => store.catalog.find(name) === undefined)) {
    log.warn({ layout }, `The layout "${layout}" is not among the templates, and html replies fail until it is`)
  }
}

function decorate (fastify: FastifyInstance, engine: Engine, current: CurrentRequest | undefined): void {
  fastify.decorateReply('renderRequest', function (this: FastifyReply, name: string, data?: object, options?: RenderOptions) {
    renderReply(engine, this, name, data, options)
    return this
  })

  fastify.decorateRequest('extractRequest', function (this: FastifyRequest) {
    return viewOf(this, engine.config) as RequestView
  })

  for (const [call, render] of Object.entries({ renderRequest: renderOutput, renderFormats })) {
    fastify.decorateRequest(call, function (this: FastifyRequest, name: string, data?: object, options?: OutputOptions & FormatsOptions & RequestOption) {
      return render(engine, viewOf(options?.request ?? this, engine.config), name, data, options)
    })
    fastify.decorate(call, (name: string, data?: object, options?: OutputOptions & FormatsOptions & RequestOption) => {
      const request = options?.request ?? current?.getStore()
      return render(engine, request && viewOf(request, engine.config), name, data, options)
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
