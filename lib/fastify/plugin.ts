import type { FastifyInstance, FastifyPluginAsync, FastifyRequest, RegisterOptions } from 'fastify'
import fp from 'fastify-plugin'
import type { FormatsOptions, OutputOptions, PluginOptions, RequestView } from '../../types/index.js'
import { loadEngine, type LoadedEngine } from '../engine/engine.js'
import type { Engine } from '../render/call-state.js'
import { logNearMisses } from '../render/near-misses.js'
import { renderFormats, renderOutput } from '../render/returning-calls.js'
import { addCaptureHooks } from './capture/hooks.js'
import { addParsers } from './capture/parsers.js'
import { trackCurrentRequest, type CurrentRequest } from './current-request.js'
import type { RecordBuffer } from './journal/record-buffer.js'
import { addDebugHooks } from './debug.js'
import { resolveOptions } from './options.js'
import { OpenStreams } from './reply-stream.js'
import { replyRenderer, type BeforeSend, type RenderReply } from './reply.js'
import { viewOf } from './request-message.js'
import { addTemplateRoutes } from './routes/template-routes.js'

type CallOptions = OutputOptions & FormatsOptions

/** What one registration is made of. The package does not export it. */
export interface PluginParts {
  engine: LoadedEngine
  /** Set with the option `journal`. */
  records: RecordBuffer | undefined
}

const METADATA = {
  // The peer range. Earlier versions count a body's length after decoding it, and fail on JSON that holds U+FFFD.
  fastify: '^5.12.10',
  name: 'fastify-render-request'
}

async function install (fastify: FastifyInstance, options: PluginOptions): Promise<PluginParts> {
  const config = resolveOptions(options, fastify)
  // With logging off, Fastify's logger is a stand-in that has no level.
  const engine = await loadEngine(config, fastify.log.level === undefined ? undefined : fastify.log)

  const current = config.currentRequest ? trackCurrentRequest(fastify) : undefined
  addCaptureHooks(fastify, config, current)
  addParsers(fastify, config)
  if (config.debug === true) {
    addDebugHooks(fastify, engine)
    logNearMisses(engine)
  }
  addReturningCalls(fastify, engine, current)
  const streams = new OpenStreams()
  const rendererWith = (beforeSend?: BeforeSend): RenderReply => {
    return replyRenderer(engine, streams, config.locals, beforeSend)
  }
  const render = rendererWith()
  fastify.decorateReply('renderRequest', render)
  fastify.decorate('templates', engine.templates)

  // An app that has neither option does not load their code.
  const { journalSize, stubs } = config
  const records = journalSize === undefined
    ? undefined
    : (await import('./journal/journal.js')).addJournal(fastify, engine, journalSize)
  if (stubs) (await import('./stubs/stubs.js')).addStubs(fastify, engine, rendererWith)

  fastify.addHook('onReady', async () => await engine.start())
  fastify.addHook('preClose', async () => streams.close())
  fastify.addHook('onClose', async () => engine.close())

  const { routes: table } = engine.store
  const { logLevel, logSerializers } = options as RegisterOptions
  if (table !== undefined) {
    await addTemplateRoutes(fastify, { table, render, log: engine.log, logLevel, logSerializers })
  }
  return { engine, records }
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

async function renderRequestPlugin (fastify: FastifyInstance, options: PluginOptions): Promise<void> {
  await install(fastify, options)
}

/**
 * Renders Eta templates over the incoming request.
 *
 * @example
 * await app.register(parserPlugin, { templates: { greeting: 'Hello <%= query("name") %>!' } })
 * app.get('/', (request, reply) => reply.renderRequest('greeting'))
 */
export const parserPlugin: FastifyPluginAsync<PluginOptions> = fp(renderRequestPlugin, METADATA)

/** Like `app.register(parserPlugin, options)`, for a command that also needs the plugin's parts. */
export async function registerPlugin (app: FastifyInstance, options: PluginOptions): Promise<PluginParts> {
  let parts: PluginParts | undefined
  const plugin: FastifyPluginAsync<PluginOptions> = async (fastify, given) => { parts = await install(fastify, given) }
  await app.register(fp(plugin, METADATA), options)
  return parts as PluginParts
}
