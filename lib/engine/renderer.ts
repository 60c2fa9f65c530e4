// The engine with no host around it.
import type { Logger, Message, MessageView, ReadOptions, Renderer, RendererOptions } from '../../types/core.js'
import { prepareLibraries } from '../base/libraries.js'
import { checkOptions, validator } from '../base/validators.js'
import { hasView, readView, withConfig } from '../message/read-view.js'
import { renderFormats, renderOutput, respond } from '../render/returning-calls.js'
import { loadEngine } from './engine.js'
import { READ_VALIDATORS, TEMPLATE_VALIDATORS, toConfig, toReadConfig } from './options.js'

const isLogger = validator('an object with the methods warn and error', (value) => {
  return typeof (value as Partial<Logger> | null)?.warn === 'function' && typeof (value as Logger).error === 'function'
})
const VALIDATORS = { ...TEMPLATE_VALIDATORS, ...READ_VALIDATORS, logger: isLogger }

/**
 * Loads templates for use with no Fastify: in a test, a job, or another server.
 *
 * @example
 * const renderer = await createRenderer({ root: './templates' })
 * await renderer.renderRequest('push', {}, { request: { body: { ref: 'main' } } })
 */
export async function createRenderer (options: RendererOptions = {}): Promise<Renderer> {
  checkOptions('', options, VALIDATORS)
  const engine = await loadEngine(toConfig(options), options.logger)
  await engine.start()
  return {
    renderRequest: renderOutput.bind(undefined, engine, undefined) as Renderer['renderRequest'],
    renderFormats: renderFormats.bind(undefined, engine, undefined) as Renderer['renderFormats'],
    respond: respond.bind(undefined, engine),
    templates: engine.templates,
    close: async () => engine.close()
  }
}

/**
 * Reads a request or a response into the view that templates know as `request`.
 * `Json` types its `json`, and nothing checks that.
 *
 * @example reply.renderRequest('order.json', { upstream: await readMessage(await fetch(url)) })
 */
export async function readMessage<Json = unknown> (
  message: Message, options: ReadOptions = {}
): Promise<MessageView<Json>> {
  checkOptions('options', options, READ_VALIDATORS)
  await prepareLibraries()
  const config = toReadConfig(options)
  const view = await readView(message, config, 'message')
  return (hasView(message) && Object.keys(options).length > 0 ? withConfig(view, config) : view) as MessageView<Json>
}
