// Renders a whole HTTP answer: the choice among formats, the body, its type and the status. A host only has to send it.
import type { Awaitable, Format, RenderOptions } from '../../types/core.js'
import { CONTENT_TYPES, impliedFormat } from '../base/formats.js'
import type { Template } from '../compiler/template.js'
import { View } from '../message/view.js'
import { variantFor } from '../store/catalog.js'
import { Endpoint } from '../store/route-table.js'
import type { Render } from './call-state.js'
import { fitType, formatOf } from './content-type.js'
import { needsTextXml, negotiateVariant, TEXT_XML } from './negotiate.js'
import { callLayouts, renderPage, requireVariant, type Page, type Plan } from './run-template.js'
import type { StreamBody } from './stream-body.js'

export interface AnswerPlan extends Plan {
  /** A Content-Type that the app has already set. */
  presetType: string | undefined
}

export interface Answer {
  /** It knows the headers. */
  render: Render
  body: string | Buffer | StreamBody
  type: string
  status: number | undefined
}

const STATUSES_WITHOUT_BODY = [204, 205, 304]

export function planAnswer (
  render: Render, name: string | Endpoint, options: RenderOptions | undefined, presetType?: string
): AnswerPlan {
  const { config } = render.engine
  const variants = name instanceof Endpoint ? name.variants : render.catalog.require(name)
  const presetFormat = presetType === undefined ? undefined : formatOf(presetType)

  let template = variants[0]
  if (options?.format !== undefined) template = requireVariant(name as string, variants, options.format)
  else if (variants.length > 1) template = chooseVariant(render, variants, presetFormat)

  const format = template.format ?? options?.format ?? impliedFormat(presetFormat) ?? config.defaultFormat
  const usualLayouts = format === 'html' ? config.layouts : undefined
  const layouts = callLayouts(render, variants, options?.layouts, format) ?? usualLayouts
  return { render, template, format, layouts, presetType }
}

/** It makes no promise unless a template or the transform does. */
export function renderAnswer (plan: AnswerPlan, data: object | undefined): Awaitable<Answer> {
  const page = renderPage(plan, data)
  return page instanceof Promise ? answerLater(plan, page) : toAnswer(plan, page)
}

export function carriesBody (method: string | undefined, status: number): boolean {
  return method !== 'HEAD' && !STATUSES_WITHOUT_BODY.includes(status)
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
  const status = render.response?.statusCode ?? template.status
  const payload = render.response?.payload
  if (payload !== undefined) return { render, body: payload.body, type: payload.type, status }
  return { render, body: page.text, type: contentTypeOf(plan, page), status }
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
