// Renders a whole HTTP answer: the choice among formats, the body, its type and the status. A host only has to send it.
import type { Awaitable, Format, RenderOptions } from '../../types/core.js'
import { CONTENT_TYPES, formatOfType, impliedFormat, mediaTypeOf } from '../base/formats.js'
import { formatOfName } from '../base/template-names.js'
import type { Template } from '../template/template.js'
import { View } from '../message/view.js'
import { variantFor } from '../store/catalog.js'
import { Endpoint } from '../store/routes/route-table.js'
import type { Render } from './call-state.js'
import { fitType } from './content-type.js'
import { needsTextXml, negotiateVariant, TEXT_XML } from './negotiate.js'
import { invalidOutput } from './render-errors.js'
import { streamOf } from './response-draft.js'
import { callLayouts, renderPage, requireVariant, type Page, type Plan } from './render-page.js'
import {
  http2Problem, sendableHeaders, trimBlanks, validHeaders, type Header, type HeaderSource
} from './sendable-headers.js'
import { StreamBody } from './stream-body.js'
import { hasNoContent } from './validate-output.js'

export interface AnswerPlan extends Plan {
  /** A Content-Type that the app has already set. */
  presetType: string | undefined
  /** Its headers share HTTP/2's limit with the template's. */
  reply: HeaderSource | undefined
}

export interface Answer {
  /** Tells how the format and the language were chosen, for `Vary`. */
  render: Render
  body: string | Buffer | StreamBody
  type: string
  status: number | undefined
  /** Those that the template has set. */
  headers: readonly Header[]
}

const NO_HEADERS: readonly Header[] = []
const PAGE_TYPES = ['text/html', 'application/xhtml+xml']

export function planAnswer (
  render: Render, name: string | Endpoint, options: RenderOptions | undefined, presetType?: string, reply?: HeaderSource
): AnswerPlan {
  const { config } = render.engine
  const variants = name instanceof Endpoint ? name.variants : render.catalog.require(name)
  const presetFormat = presetType === undefined ? undefined : formatOfType(presetType)

  let template = variants[0]
  if (options?.format !== undefined) template = requireVariant(name as string, variants, options.format)
  else if (variants.length > 1) template = chooseVariant(render, variants, presetFormat)

  const format = template.format ?? options?.format ?? impliedFormat(presetFormat) ?? config.defaultFormat
  const isPage = format === 'html' && (pageFormat(template, options, presetType) ?? config.defaultFormat) === 'html'
  const usualLayouts = isPage ? config.layouts : undefined
  const layouts = callLayouts(render, variants, options?.layouts, format) ?? usualLayouts
  return { render, template, format, layouts, presetType, reply }
}

/** The format that decides on the plugin's layouts. A fragment's type has no say: it only asks for escaping. */
function pageFormat (template: Template, options: RenderOptions | undefined, presetType?: string): Format | undefined {
  const { name, meta, type } = template
  const isByFragmentType = isFragmentType(type) && meta.format === undefined && formatOfName(name) === undefined
  const given = (isByFragmentType ? undefined : template.format) ?? options?.format
  if (given !== undefined || presetType === undefined || isFragmentType(presetType)) return given
  return impliedFormat(formatOfType(presetType))
}

/** Whether it is HTML that is no whole page, such as a Turbo Stream. */
function isFragmentType (type: string | undefined): boolean {
  return type !== undefined && formatOfType(type) === 'html' && !PAGE_TYPES.includes(mediaTypeOf(type))
}

/** It makes no promise unless a template or the transform does. */
export function renderAnswer (plan: AnswerPlan, data: object | undefined): Awaitable<Answer> {
  const page = renderPage(plan, data)
  return page instanceof Promise ? answerLater(plan, page) : toAnswer(plan, page)
}

export function carriesBody (method: string | undefined, status: number): boolean {
  return method !== 'HEAD' && status !== 304 && !hasNoContent(status)
}

function chooseVariant (render: Render, variants: readonly Template[], presetFormat: Format | undefined): Template {
  if (presetFormat !== undefined) return variantFor(variants, presetFormat) ?? variants[0]
  render.variesByFormat = true
  return negotiateVariant(variants, acceptOf(render), render.engine.config.defaultFormat)
}

async function answerLater (plan: AnswerPlan, page: Promise<Page>): Promise<Answer> {
  return toAnswer(plan, await page)
}

function toAnswer (plan: AnswerPlan, page: Page): Answer {
  const { render, template } = plan
  const { response } = render
  const status = response?.statusCode ?? template.status
  const payload = response?.payload
  const body = payload?.body ?? page.text
  const type = payload === undefined ? contentTypeOf(plan, page) : trimBlanks(payload.type)
  const headers = response === undefined ? NO_HEADERS : ownHeaders(plan, response.headers, type)
  // Fastify would announce the length of a body that it does not send, for which HTTP/2 resets the stream.
  const isDropped = hasNoContent(status) && !(body instanceof StreamBody)
  return { render, body: isDropped ? '' : body, type, status, headers }
}

function ownHeaders ({ render, template, reply }: AnswerPlan, given: readonly Header[], type: string): Header[] {
  const { request, response } = render
  const isHttp2 = request !== undefined && View.messageOf(request).isHttp2 === true
  const headers = sendableHeaders(given, isHttp2)
  if (!isHttp2) return headers

  const held = validHeaders(reply?.getHeaders() ?? {})
  const problem = http2Problem([...held, ['content-type', type], ...headers])
  if (problem === undefined) return headers
  streamOf(response)?.cancel()
  throw invalidOutput(template, problem)
}

function contentTypeOf ({ render, template, presetType }: AnswerPlan, page: Page): string {
  const type = presetType ?? template.type
  if (type !== undefined) return fitType(type, page, template)
  if (page.format !== 'xml' || !needsTextXml(acceptOf(render))) return CONTENT_TYPES[page.format]
  render.variesByFormat = true
  return TEXT_XML
}

function acceptOf ({ request }: Render): string | undefined {
  return request && View.messageOf(request).headers.accept
}
