// The calls that give their output back: `renderRequest` and `renderFormats` on the request and the instance.
import type { Format, Formats, FormatsOptions, OutputOptions } from '../../types/core.js'
import { isRecord, rule } from '../base/option-rules.js'
import { isFormat } from '../base/formats.js'
import type { View } from '../message/view.js'
import { formatNotFound } from '../store/catalog.js'
import { convert, isOutputType } from './typed-output.js'
import { beginRender, CALL_RULES, callLayouts, layoutsFor, renderPage, requireVariant } from './run-template.js'
import type { Engine } from './call-state.js'

const isRequest = rule('a FastifyRequest', (value) => isRecord(value) && isRecord(value.raw))
const OUTPUT_RULES = { ...CALL_RULES, as: isOutputType, request: isRequest }
const { format, ...SHARED_RULES } = CALL_RULES
const FORMATS_RULES = {
  ...SHARED_RULES, required: rule('a list of formats', (value) => Array.isArray(value) && value.every(isFormat)), request: isRequest
}

export async function renderOutput (
  engine: Engine, request: View | undefined, name: string, data?: object, options?: OutputOptions
): Promise<unknown> {
  if (engine.refresh !== undefined) await engine.refresh()
  const render = beginRender(engine, request, options, OUTPUT_RULES)
  const variants = render.catalog.require(name)
  const template = options?.format === undefined ? variants[0] : requireVariant(name, variants, options.format)
  const format = template.format ?? options?.format ?? engine.config.defaultFormat
  const page = renderPage(render, template, format, data, callLayouts(render, variants, options?.layouts, format))
  const { text } = page instanceof Promise ? await page : page
  return options?.as === undefined ? text : convert(text, options.as, template)
}

export async function renderFormats (
  engine: Engine, request: View | undefined, name: string, data?: object, options?: FormatsOptions
): Promise<Formats> {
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
