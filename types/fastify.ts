import type { FastifyRequest } from 'fastify'
import type {
  Formats, FormatsOptions, Output, OutputOptions, OutputType, RenderOptions, RequestOption
} from './calls.js'
import type { MessageView } from './message.js'
import type { Format } from './options.js'
import type { CallArguments, ReplyArguments, TemplateName } from './template-data.js'
import type { Templates } from './templates.js'

/** The view of a request that Fastify handles. */
export interface RequestView<Json = unknown> extends MessageView<Json> {
  readonly original: FastifyRequest
}

declare module 'fastify' {
  interface FastifyReply {
    /**
     * Renders a template over this request and sends it. A failure goes to the error handler.
     *
     * @example app.get('/hello', (request, reply) => reply.renderRequest('greeting'))
     */
    renderRequest<Name extends string = string> (
      name: TemplateName<Name>, ...rest: ReplyArguments<Name, RenderOptions>
    ): this
  }

  interface FastifyRequest {
    /**
     * Renders a template over this request and sends nothing.
     *
     * @example const tenant = await request.renderRequest('tenant-id', {}, { as: 'int' })
     */
    renderRequest<As extends OutputType = 'string', Name extends string = string> (
      name: TemplateName<Name>, ...rest: CallArguments<Name, OutputOptions<As> & RequestOption>
    ): Promise<Output<As>>
    /**
     * Renders every format of one name.
     *
     * @example const { html, txt } = await request.renderFormats('mail/welcome', user, { required: ['html'] })
     */
    renderFormats<Needed extends Format = never, Name extends string = string> (
      name: TemplateName<Name>, ...rest: CallArguments<Name, FormatsOptions<Needed> & RequestOption>
    ): Promise<Formats<Needed>>
    /**
     * The view that templates know as `request`. `Json` types its `json`, and nothing checks that.
     *
     * @example const { bytes, xml } = request.extractRequest()
     */
    extractRequest<Json = unknown> (): RequestView<Json>
  }

  interface FastifyInstance {
    /**
     * Renders a template over `options.request`, else over the request being
     * handled. Outside a request, it renders a template that does not read one.
     *
     * @example const line = await fastify.renderRequest('audit-line', { action: 'refund' })
     */
    renderRequest<As extends OutputType = 'string', Name extends string = string> (
      name: TemplateName<Name>, ...rest: CallArguments<Name, OutputOptions<As> & RequestOption>
    ): Promise<Output<As>>
    /**
     * Renders every format of one name, and finds its request as `renderRequest` does.
     *
     * @example const { html, txt } = await fastify.renderFormats('mail/digest', { news }, { locale: 'de' })
     */
    renderFormats<Needed extends Format = never, Name extends string = string> (
      name: TemplateName<Name>, ...rest: CallArguments<Name, FormatsOptions<Needed> & RequestOption>
    ): Promise<Formats<Needed>>
    /** Changes and inspects the templates. */
    templates: Templates
  }

  interface FastifyContextConfig {
    /**
     * `false` keeps no copy of this route's body, so templates cannot read it.
     *
     * @default true
     */
    captureBody?: boolean
    /** On the route of a template, that template's name without its format. */
    template?: string
  }
}
