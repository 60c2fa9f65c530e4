// The calls that give their result back, on a request, on the instance and on a renderer.
import type { Format, Formats, FormatsOptions, OutputOptions, RenderOptions, RequestOption } from '../../types/core.js'
import { rule, type Rule } from '../base/option-rules.js'
import { isFormat } from '../base/formats.js'
import { readView } from '../message/read-message.js'
import type { View } from '../message/view.js'
import { formatNotFound } from '../store/catalog.js'
import { renderAnswer } from './answer.js'
import { toResponse } from './fetch-response.js'
import { convert, isOutputType } from './typed-output.js'
import { beginRender, CALL_RULES, callLayouts, layoutsFor, renderPage, requireVariant } from './run-template.js'
import type { Engine } from './call-state.js'

// `readView` checks it.
const isRequest: Rule = () => {}
const RESPOND_RULES = { ...CALL_RULES, request: isRequest }
const OUTPUT_RULES = { ...CALL_RULES, as: isOutputType, request: isRequest }
const { format, ...SHARED_RULES } = CALL_RULES
const FORMATS_RULES = {
  ...SHARED_RULES, required: rule('a list of formats', (value) => Array.isArray(value) && value.every(isFormat)), request: isRequest
}

export async function renderOutput (
  engine: Engine, current: View | undefined, name: string, data?: object, options?: OutputOptions & RequestOption
): Promise<unknown> {
  const request = options?.request === undefined ? current : await requestOf(engine, options)
  if (engine.refresh !== undefined) await engine.refresh()
  const render = beginRender(engine, request, options, OUTPUT_RULES)
  const variants = render.catalog.require(name)
  const template = options?.format === undefined ? variants[0] : requireVariant(name, variants, options.format)
  const format = template.format ?? options?.format ?? engine.config.defaultFormat
  const page = renderPage(render, template, format, data, callLayouts(render, variants, options?.layouts, format))
  const { text } = page instanceof Promise ? await page : page
  if (options?.as === 'buffer' && render.response?.payload !== undefined) return render.response.payload.body
  return options?.as === undefined ? text : convert(text, options.as, template, engine.config.exactNumbers)
}

export async function renderFormats (
  engine: Engine, current: View | undefined, name: string, data?: object, options?: FormatsOptions & RequestOption
): Promise<Formats> {
  const request = await requestOf(engine, options) ?? current
  if (engine.refresh !== undefined) await engine.refresh()
  const render = beginRender(engine, request, options, FORMATS_RULES)
  render.catalog.isHeld = true
  const variants = render.catalog.require(name)
  const templates = new Map(variants.map((template) => [template.format ?? engine.config.defaultFormat, template]))
  const missing = options?.required?.find((format) => !templates.has(format))
  if (missing !== undefined) throw formatNotFound(name, missing, variants)

  const outputs: Partial<Record<Format, string>> = {}
  for (const [format, template] of templates) {
    outputs[format] = (await renderPage(render, template, format, data, layoutsFor(render, options?.layouts ?? [], format))).text
  }
  return outputs
}

export async function respond (engine: Engine, name: string, data?: object, options?: RenderOptions & RequestOption): Promise<Response> {
  const request = await requestOf(engine, options)
  if (engine.refresh !== undefined) await engine.refresh()
  const render = beginRender(engine, request, options, RESPOND_RULES)
  return toResponse(render, await renderAnswer(render, name, data, options))
}

async function requestOf ({ config }: Engine, options: RequestOption | undefined): Promise<View | undefined> {
  return options?.request === undefined ? undefined : await readView(options.request, config, 'options.request')
}
