import type {
  Formats, FormatsOptions, Output, OutputOptions, OutputType, RenderOptions, RequestOption
} from './calls.js'
import type { MessageView } from './message.js'
import type { Format, Limits, Logger, TemplateOptions } from './options.js'
import type { CallArguments, TemplateName } from './template-data.js'
import type { Templates } from './templates.js'

export interface ReadOptions {
  /**
   * The most bytes that a body may have, also once inflated. Reading stops there.
   *
   * @default 1048576 (1 MiB)
   */
  bodyLimit?: number
  /** Bounds on what a message can make the server do. */
  limits?: Limits
  /**
   * Keeps a JSON number such as `10.50` as it was sent.
   *
   * @default false
   */
  exactNumbers?: boolean
}

export interface RendererOptions extends TemplateOptions<MessageView>, ReadOptions {
  /**
   * Takes warnings and failed reloads.
   *
   * @default process warnings
   */
  logger?: Logger
}

/** Templates that render over any message, with no Fastify. */
export interface Renderer {
  /**
   * Renders a template over `options.request`.
   *
   * @example await renderer.renderRequest('push', {}, { request: { body: { ref: 'main' } } })
   */
  renderRequest<As extends OutputType = 'string', Name extends string = string> (
    name: TemplateName<Name>, ...rest: CallArguments<Name, OutputOptions<As> & RequestOption>
  ): Promise<Output<As>>
  /**
   * Renders every format of one name.
   *
   * @example const { html, txt } = await renderer.renderFormats('mail/welcome', user)
   */
  renderFormats<Needed extends Format = never, Name extends string = string> (
    name: TemplateName<Name>, ...rest: CallArguments<Name, FormatsOptions<Needed> & RequestOption>
  ): Promise<Formats<Needed>>
  /**
   * Gives the answer that `reply.renderRequest` would send. It rejects with an error that has a `statusCode`.
   *
   * @example hono.post('/push', (c) => renderer.respond('push', {}, { request: c.req.raw }))
   */
  respond<Name extends string = string> (
    name: TemplateName<Name>, ...rest: CallArguments<Name, RenderOptions & RequestOption>
  ): Promise<Response>
  /** Changes and inspects the templates. */
  templates: Templates
  /** Stops watching. Later renders fail. */
  close (): Promise<void>
}
