// Renders a whole HTTP answer: the choice among formats, the status and the headers. A host only has to send it.
import type { Awaitable, Format, RenderOptions } from '../../types/core.js'
import { CONTENT_TYPES, ESCAPED_FOR, formatOfType, impliedFormat } from '../base/formats.js'
import { Memo } from '../base/memo.js'
import type { Template } from '../compiler/template.js'
import { declaredEncoding, isUtf8Label } from '../data/charset.js'
import { parseContentType } from '../data/content-type.js'
import { View } from '../message/view.js'
import { variantFor } from '../store/catalog.js'
import { Endpoint } from '../store/route-table.js'
import type { Render } from './call-state.js'
import { needsTextXml, negotiateVariant, TEXT_XML } from './negotiate.js'
import { invalidOutput } from './render-errors.js'
import { callLayouts, renderPage, requireVariant, type Page } from './run-template.js'

export interface Answer {
  body: string | Buffer
  type: string
  status: number | undefined
}

const NOT_LIKE_ASCII = /^(?:utf-?(?:7|16|32)|ucs|(?:cs)?unicode(?!.*utf)|iso-10646|ebcdic|(?:ibm|cp)(?:037|500|1047))/i

const formatsOfTypes = new Memo<Format | null>()

/** `presetType` is a Content-Type that the app has already set. It makes no promise unless a template or the transform does. */
export function renderAnswer (
  render: Render, name: string | Endpoint, data: object | undefined, options: RenderOptions | undefined, presetType?: string
): Awaitable<Answer> {
  const { config } = render.engine
  const variants = name instanceof Endpoint ? name.variants : render.catalog.require(name)
  const presetFormat = presetType === undefined ? undefined : formatOf(presetType)

  let template = variants[0]
  if (options?.format !== undefined) template = requireVariant(name as string, variants, options.format)
  else if (variants.length > 1) template = chooseVariant(render, variants, presetFormat)

  const format = template.format ?? options?.format ?? impliedFormat(presetFormat) ?? config.defaultFormat
  const layouts = callLayouts(render, variants, options?.layouts, format) ?? (format === 'html' ? config.layouts : undefined)
  const page = renderPage(render, template, format, data, layouts)
  return page instanceof Promise ? answerLater(render, template, page, presetType) : toAnswer(render, template, page, presetType)
}

function chooseVariant (render: Render, variants: readonly Template[], presetFormat: Format | undefined): Template {
  if (presetFormat !== undefined) return variantFor(variants, presetFormat) ?? variants[0]
  render.variesByFormat = true
  return negotiateVariant(variants, acceptOf(render), render.engine.config.defaultFormat)
}

async function answerLater (render: Render, template: Template, page: Promise<Page>, presetType: string | undefined): Promise<Answer> {
  return toAnswer(render, template, await page, presetType)
}

function toAnswer (render: Render, template: Template, page: Page, presetType: string | undefined): Answer {
  const { response } = render
  const status = response?.statusCode ?? template.status
  if (response?.payload !== undefined) return { ...response.payload, status }

  const type = presetType ?? template.type
  if (type !== undefined) return { body: page.text, type: fitType(type, page, template), status }
  if (page.format !== 'xml' || !needsTextXml(acceptOf(render))) return { body: page.text, type: CONTENT_TYPES[page.format], status }
  render.variesByFormat = true
  return { body: page.text, type: TEXT_XML, status }
}

function acceptOf ({ request }: Render): string | undefined {
  return request && View.messageOf(request).headers.accept
}

function formatOf (contentType: string): Format | undefined {
  const known = formatsOfTypes.get(contentType)
  return (known === undefined ? formatsOfTypes.keep(contentType, formatOfType(contentType) ?? null) : known) ?? undefined
}

/** The reader goes by the Content-Type, so the output must be escaped and encoded for that. */
function fitType (contentType: string, { format, text }: Page, template: Template): string {
  const readAs = formatOf(contentType)
  if (readAs !== undefined && ESCAPED_FOR[readAs]?.includes(format) === false) {
    throw invalidOutput(template, `is ${format}, which is not escaped for the Content-Type "${contentType}". Give the template the format ${readAs}`)
  }
  const { charset } = parseContentType(contentType)
  if (!isUtf8Label(charset) && (NOT_LIKE_ASCII.test(charset as string) ? text !== '' : !isAscii(text))) {
    throw invalidOutput(template, `is UTF-8, and the Content-Type "${contentType}" names another charset`)
  }
  // With no charset in the header, the reader goes by the XML declaration.
  const declared = charset === undefined ? declaredEncoding(text) : undefined
  const isMislabelled = !isUtf8Label(declared) && (NOT_LIKE_ASCII.test(declared as string) || !isAscii(text))
  return isMislabelled ? `${contentType}; charset=utf-8` : contentType
}

function isAscii (text: string): boolean {
  return Buffer.byteLength(text) === text.length
}
