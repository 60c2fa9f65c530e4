// Renders a chosen template into its finished output.
import type { Awaitable, Format, RenderOptions } from '../../types/core.js'
import { checkOptions, isString, isStrings, oneOf, type Rule } from '../base/option-rules.js'
import { errors } from '../base/errors.js'
import { Refusal } from '../escape/place.js'
import { FORMATS } from '../base/formats.js'
import type { Config } from '../base/config.js'
import { isHelpers } from '../helpers/reserved-names.js'
import { formatNotFound, variantFor } from '../store/catalog.js'
import { formatOfName } from '../base/template-names.js'
import type { Template } from '../compiler/template.js'
import { assertJson, assertXml, endOf, isRightlyEmpty } from './validate-output.js'
import { blameMessage } from './blame-message.js'
import { invalidOutput } from './render-errors.js'
import { Frame } from './template-frame.js'
import { Render, type Engine } from './call-state.js'
import { applyTransform } from './transform.js'

export interface Page {
  text: string
  /** That of the outermost layout. */
  format: Format
}

export const CALL_RULES: Readonly<Record<keyof RenderOptions, Rule>> = {
  format: oneOf(FORMATS), layouts: isStrings, locale: isString, helpers: isHelpers
}

export function beginRender (
  engine: Engine, request: Render['request'], options: RenderOptions | undefined, rules: Readonly<Record<string, Rule>>
): Render {
  if (engine.isClosed) throw new errors.FST_RENDER_CLOSED('render')
  if (options !== undefined) checkOptions('options', options, rules)
  return new Render(engine, request, options)
}

/** The variant for a call's `format`. A format in the name or the front matter wins over it. */
export function requireVariant (name: string, variants: readonly Template[], format: Format): Template {
  const template = variantFor(variants, format) ?? (formatOfName(name) !== undefined || variants[0].name === name ? variants[0] : undefined)
  if (template === undefined) throw formatNotFound(name, format, variants)
  return template
}

/** Of a name with several formats, each is wrapped only in the layouts that have its format. */
export function layoutsFor (render: Render, layouts: readonly string[], format: Format): readonly string[] {
  return layouts.filter((name) => variantFor(render.catalog.require(name), format) !== undefined)
}

/** The layouts that a call names, for the variant that it renders. */
export function callLayouts (
  render: Render, variants: readonly Template[], layouts: readonly string[] | undefined, format: Format
): readonly string[] | undefined {
  return layouts !== undefined && variants.length > 1 ? layoutsFor(render, layouts, format) : layouts
}

/** It makes no promise unless a template or the transform does. */
export function renderPage (
  render: Render, template: Template, format: Format, data: object | undefined, layouts: readonly string[] | undefined
): Awaitable<Page> {
  const page = new Frame(render, template, format, data ?? {})
  if (template.format === undefined && format !== render.engine.config.defaultFormat) page.compiled.checkAs(format)
  if (layouts !== undefined) page.chain = layouts
  try {
    const outermost = page.run()
    return outermost instanceof Frame ? finish(outermost, template) : finishLater(outermost, page)
  } catch (error) {
    throw explain(error, page)
  }
}

async function finishLater (outermost: Promise<Frame>, page: Frame): Promise<Page> {
  try {
    return await finish(await outermost, page.template)
  } catch (error) {
    throw explain(error, page)
  }
}

function explain (error: unknown, { render, template, it }: Frame): unknown {
  const coded = error instanceof Refusal ? invalidOutput(template, `is refused: ${error.message}`, error) : error
  return blameMessage(coded, render, it)
}

function finish (outermost: Frame, template: Template): Awaitable<Page> {
  const { out, format, render: { engine: { config }, response } } = outermost
  const text = out.finish()
  if (response?.payload !== undefined) return { text, format }

  const isUnchecked = format === 'json' ? config.checkJson && !out.place.isProven : format === 'xml' && config.strict
  if (isUnchecked && !isRightlyEmpty(text, response?.statusCode ?? template.status)) {
    if (format === 'json') assertJson(text, template, (offset) => out.locate(offset) ?? endOf(outermost.template))
    else assertXml(text, template)
  }
  return config.transform[format] === undefined ? { text, format } : transformed(text, format, config, template)
}

function transformed (text: string, format: Format, config: Config, template: Template): Awaitable<Page> {
  const result = applyTransform(text, format, config, template)
  return typeof result === 'string' ? { text: result, format } : result.then((text) => ({ text, format }))
}
