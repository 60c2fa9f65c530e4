import type { FastifyInstance, FastifyPluginAsync, FastifyRequest, RegisterOptions } from 'fastify'
import fp from 'fastify-plugin'
import type { FormatsOptions, OutputOptions, PluginOptions, RequestView } from '../../types/index.js'
import { loadEngine } from '../engine/engine.js'
import type { Engine } from '../render/call-state.js'
import { renderFormats, renderOutput } from '../render/returning-calls.js'
import { addCaptureHooks } from './capture/hooks.js'
import { addParsers } from './capture/parsers.js'
import { trackCurrentRequest, type CurrentRequest } from './current-request.js'
import { addJournal } from './journal/journal.js'
import { addDebugHooks } from './debug.js'
import { resolveOptions } from './options.js'
import { endOpenStreams } from './reply-stream.js'
import { replyRenderer } from './reply.js'
import { viewOf } from './request-message.js'
import { addTemplateRoutes, routeTables } from './routes/template-routes.js'

type CallOptions = OutputOptions & FormatsOptions

async function renderRequestPlugin (fastify: FastifyInstance, options: PluginOptions): Promise<void> {
  const config = resolveOptions(options, fastify)
  // With logging off, Fastify's logger is a stand-in that has no level.
  const engine = await loadEngine(config, fastify.log.level === undefined ? undefined : fastify.log)

  const current = config.currentRequest ? trackCurrentRequest(fastify) : undefined
  addCaptureHooks(fastify, config, current)
  addParsers(fastify, config)
  if (config.debug === true) addDebugHooks(fastify, engine)
  if (config.journalSize !== undefined) addJournal(fastify, config.journalSize, config)
  addReturningCalls(fastify, engine, current)
  const renderReply = replyRenderer(engine, config.locals)
  fastify.decorateReply('renderRequest', renderReply)
  fastify.decorate('templates', engine.templates)

  fastify.addHook('onReady', async () => await engine.start())
  fastify.addHook('preClose', async () => endOpenStreams(engine))
  fastify.addHook('onClose', async () => engine.close())

  const { routes } = engine.store
  if (routes === undefined) return
  routeTables.set(engine.templates, routes)
  const { logLevel, logSerializers } = options as RegisterOptions
  await addTemplateRoutes(fastify, { table: routes, render: renderReply, log: engine.log, logLevel, logSerializers })
}

/** The calls that give their output, and send nothing. */
function addReturningCalls (fastify: FastifyInstance, engine: Engine, current: CurrentRequest | undefined): void {
  const { config } = engine
  fastify.decorateRequest('extractRequest', function<Json> (this: FastifyRequest) {
    return viewOf(this, config) as RequestView<Json>
  })

  for (const [call, render] of Object.entries({ renderRequest: renderOutput, renderFormats })) {
    fastify.decorateRequest(call, function (this: FastifyRequest, name: string, data?: object, options?: CallOptions) {
      return render(engine, viewOf(this, config), name, data, options)
    })
    fastify.decorate(call, (name: string, data?: object, options?: CallOptions) => {
      const request = current?.getStore()
      return render(engine, request && viewOf(request, config), name, data, options)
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
export const parserPlugin: FastifyPluginAsync<PluginOptions> = fp(renderRequestPlugin, {
  // The peer range. Earlier versions count a body's length after decoding it, and fail on JSON that holds U+FFFD.
  fastify: '^5.12.10',
  name: 'fastify-render-request'
})
