// `reply.renderRequest`. A synchronous template goes from here to `reply.send` with no promise.
import type { FastifyReply } from 'fastify'
import type { Format, RenderOptions } from '../../types/index.js'
import { isUtf8Label } from '../data/charset.js'
import { errors } from '../base/errors.js'
import { CONTENT_TYPES, formatOfType } from '../base/formats.js'
import { Memo } from '../base/memo.js'
import { parseContentType } from '../data/content-type.js'
import { bodyOf } from './capture-hooks.js'
import { variantFor } from '../store/catalog.js'
import type { Template } from '../compiler/template.js'
import { invalidOutput } from '../render/render-errors.js'
import { negotiateVariant } from '../render/negotiate.js'
import { beginRender, CALL_RULES, callLayouts, renderPage, requireVariant, type Page } from '../render/run-template.js'
import type { Engine, Render } from '../render/call-state.js'

/** The formats that may be sent under a type whose content is parsed or run. */
const ESCAPED_FOR: Partial<Record<Format, readonly Format[]>> = { html: ['html'], xml: ['xml', 'html'], json: ['json'], js: ['js', 'json'] }

const formatsOfTypes = new Memo<Format | null>()

/** The arguments of one call, kept where it must wait. */
type Call = [engine: Engine, reply: FastifyReply, name: string, data: object | undefined, options: RenderOptions | undefined]

export function renderReply (...call: Call): void {
  const { refresh } = call[0]
  try {
    const sent = refresh === undefined ? renderAndSend(...call) : sendAfter(refresh(), call)
    if (sent !== undefined) failLater(sent, call)
  } catch (error) {
    fail(error, call)
  }
}

async function sendAfter (ready: Promise<unknown>, call: Call): Promise<void> {
  await ready
  await renderAndSend(...call)
}

function failLater (sent: Promise<void>, call: Call): void {
  sent.catch((error: unknown) => fail(error, call)).catch((err: unknown) => logUnsent(call[1], err))
}

function fail (error: unknown, call: Call): void {
  const [, reply] = call
  const capture = bodyOf(reply.request)?.capture
  if (capture?.wanted === true && error instanceof errors.FST_RENDER_NO_REQUEST) {
    // A streaming parser has left the body to the handler. With this reply, nobody else will want it.
    sendAfter(new Promise<void>((resolve) => capture.drainUnlessHeld(resolve)), call)
      .catch((error: unknown) => { reply.send(error) })
      .catch((err: unknown) => logUnsent(reply, err))
  } else {
    reply.send(error)
  }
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

  let template = variants[0]
  if (options?.format !== undefined) template = requireVariant(name, variants, options.format)
  else if (variants.length > 1) template = chooseVariant(render, variants, presetFormat)

  const format = template.format ?? options?.format ?? presetFormat ?? config.defaultFormat
  const layouts = callLayouts(render, variants, options?.layouts, format) ?? (format === 'html' ? config.layouts : undefined)
  const page = renderPage(render, template, format, data, layouts)
  if (page instanceof Promise) return sendLater(reply, render, template, page, presetType)
  send(reply, render, template, page, presetType)
  return undefined
}

function chooseVariant (render: Render, variants: readonly Template[], presetFormat: Format | undefined): Template {
  if (presetFormat !== undefined) return variantFor(variants, presetFormat) ?? variants[0]
  render.variesByFormat = true
  return negotiateVariant(variants, render.request?.raw.headers.accept, render.engine.config.defaultFormat)
}

async function sendLater (reply: FastifyReply, render: Render, template: Template, page: Promise<Page>, presetType: string | undefined): Promise<void> {
  send(reply, render, template, await page, presetType)
}

function send (reply: FastifyReply, render: Render, template: Template, page: Page, presetType: string | undefined): void {
  const type = presetType ?? template.type
  if (type !== undefined) assertFits(type, page, template)
  // Also over a type that was set while the template awaited.
  reply.type(type ?? CONTENT_TYPES[page.format])

  const status = render.response?.statusCode ?? template.status
  if (status !== undefined) reply.code(status)
  addHeaders(reply, render)
  reply.send(page.text)
}

function addHeaders (reply: FastifyReply, { response, locale, languages, variesByFormat, variesByLanguage }: Render): void {
  if (response !== undefined) for (const [name, value] of response.headers) reply.header(name, value)
  if (locale !== undefined && languages.options !== undefined && !reply.hasHeader('content-language')) {
    reply.header('content-language', locale.language)
  }
  if (variesByFormat) addVary(reply, 'Accept')
  if (variesByLanguage) addVary(reply, 'Accept-Language')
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
