// `reply.renderRequest`. A synchronous template goes from here to `reply.send` with no promise.
import type { FastifyReply } from 'fastify'
import type { Format, RenderOptions } from '../../types/index.js'
import { isUtf8Label } from '../charset.js'
import { errors } from '../errors.js'
import { CONTENT_TYPES, formatOfType } from '../formats.js'
import { Memo } from '../memo.js'
import { parseContentType } from '../request/content-type.js'
import { bodyOf } from '../request/hooks.js'
import { variantFor } from '../templates/catalog.js'
import type { Template } from '../templates/template.js'
import { invalidOutput } from './failure.js'
import { negotiateVariant } from './negotiate.js'
import { beginRender, CALL_RULES, layoutsFor, renderPage, requireVariant, type Page } from './page.js'
import type { Engine, Render } from './render.js'

/** The formats that may be sent under a type whose content is parsed or run. */
const ESCAPED_FOR: Partial<Record<Format, readonly Format[]>> = { html: ['html'], xml: ['xml', 'html'], json: ['json'], js: ['js', 'json'] }

const formatsOfTypes = new Memo<Format | null>()

export function renderReply (engine: Engine, reply: FastifyReply, name: string, data?: object, options?: RenderOptions): void {
  if (engine.refresh === undefined) return attempt(engine, reply, name, data, options, true)
  engine.refresh().then(() => attempt(engine, reply, name, data, options, true)).catch((err: unknown) => logUnsent(reply, err))
}

function attempt (engine: Engine, reply: FastifyReply, name: string, data: object | undefined, options: RenderOptions | undefined, mayRetry: boolean): void {
  const retry = (): void => attempt(engine, reply, name, data, options, false)
  try {
    renderAndSend(engine, reply, name, data, options)
      ?.catch((error: unknown) => fail(reply, error, mayRetry && retry))
      .catch((err: unknown) => logUnsent(reply, err))
  } catch (error) {
    fail(reply, error, mayRetry && retry)
  }
}

function fail (reply: FastifyReply, error: unknown, retry: (() => void) | false): void {
  const capture = bodyOf(reply.request)?.capture
  // A streaming parser has left the body to the handler. With this reply, nobody else will want it.
  if (retry !== false && capture?.wanted === true && error instanceof errors.FST_RENDER_NO_REQUEST) capture.drainUnlessHeld(retry)
  else reply.send(error)
}

function logUnsent (reply: FastifyReply, err: unknown): void {
  reply.log.error({ err }, 'A rendered reply could not be sent')
}

function renderAndSend (engine: Engine, reply: FastifyReply, name: string, data?: object, options?: RenderOptions): Promise<void> | undefined {
  const { config } = engine
  const render = beginRender(engine, reply.request, options, CALL_RULES)
  const variants = render.catalog.require(name)
  const presetType = reply.getHeader('content-type')?.toString()
  const presetFormat = presetType === undefined ? undefined : formatOf(presetType)

  const isNegotiated = variants.length > 1 && options?.format === undefined && presetFormat === undefined
  let template = variants[0]
  if (isNegotiated) template = negotiateVariant(variants, reply.request.raw.headers.accept, config.defaultFormat)
  else if (options?.format !== undefined) template = requireVariant(name, variants, options.format)
  else if (presetFormat !== undefined) template = variantFor(variants, presetFormat) ?? template

  const format = template.format ?? options?.format ?? presetFormat ?? config.defaultFormat
  let layouts = options?.layouts ?? (format === 'html' ? config.layouts : undefined)
  if (options?.layouts !== undefined && variants.length > 1) layouts = layoutsFor(render, options.layouts, format)

  const page = renderPage(render, template, format, data, layouts)
  if (page instanceof Promise) return page.then((finished) => send(reply, render, template, finished, presetType, isNegotiated))
  send(reply, render, template, page, presetType, isNegotiated)
  return undefined
}

function send (reply: FastifyReply, render: Render, template: Template, page: Page, presetType: string | undefined, isNegotiated: boolean): void {
  const type = presetType ?? template.type
  if (type !== undefined) assertFits(type, page, template)
  if (presetType === undefined) reply.header('content-type', type ?? CONTENT_TYPES[page.format])

  const { response, locale } = render
  const status = response?.statusCode ?? template.status
  if (status !== undefined) reply.code(status)
  if (response !== undefined) for (const [name, value] of response.headers) reply.header(name, value)
  if (locale !== undefined && render.languages.options !== undefined && !reply.hasHeader('content-language')) {
    reply.header('content-language', locale.language)
  }
  if (isNegotiated) addVary(reply, 'Accept')
  if (render.variesByLanguage) addVary(reply, 'Accept-Language')
  reply.send(page.text)
}

function formatOf (contentType: string): Format | undefined {
  const known = formatsOfTypes.get(contentType)
  return (known === undefined ? formatsOfTypes.keep(contentType, formatOfType(contentType) ?? null) : known) ?? undefined
}

/** The reader goes by the Content-Type, so the output must be escaped and encoded for that. */
function assertFits (contentType: string, { format, text }: Page, template: Template): void {
  const readAs = formatOf(contentType)
  if (readAs !== undefined && ESCAPED_FOR[readAs]?.includes(format) === false) {
    throw invalidOutput(template, `is ${format}, which is not escaped for the Content-Type "${contentType}". Give the template the format ${readAs}`)
  }
  if (!isUtf8Label(parseContentType(contentType).charset) && Buffer.byteLength(text) !== text.length) {
    throw invalidOutput(template, `is UTF-8, and the Content-Type "${contentType}" names another charset`)
  }
}

function addVary (reply: FastifyReply, field: string): void {
  const held = reply.getHeader('vary')?.toString()
  if (held === undefined) reply.header('vary', field)
  else if (!held.split(',').some((item) => ['*', field.toLowerCase()].includes(item.trim().toLowerCase()))) reply.header('vary', `${held}, ${field}`)
}
