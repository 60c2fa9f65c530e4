// Renders a chosen template into its finished output.
import type { Awaitable, Format, RenderOptions } from '../../types/core.js'
import type { Config } from '../base/config.js'
import { errors, messageOf } from '../base/errors.js'
import { FORMATS } from '../base/formats.js'
import { checkOptions, isString, isStrings, oneOf, type Validator, type Validators } from '../base/validators.js'
import { formatOfName } from '../base/template-names.js'
import { withoutPaths } from '../template/faults.js'
import type { Template } from '../template/template.js'
import { Refusal } from '../template/escape/escaping-context.js'
import { isHelpers } from './helpers/reserved-names.js'
import { formatNotFound, variantFor } from '../store/catalog.js'
import { blameMessage } from './blame-message.js'
import { joinSnippets } from './capture.js'
import { Render, type Engine } from './call-state.js'
import { invalidOutput } from './render-errors.js'
import { streamOf } from './response-draft.js'
import { Frame } from './frame.js'
import { applyTransform } from './transform.js'
import { assertJson, assertXml, endOf, isRightlyEmpty } from './validate-output.js'

/** What a call has chosen to render. */
export interface Plan {
  render: Render
  template: Template
  format: Format
  layouts: readonly string[] | undefined
}

export interface Page {
  text: string
  /** The format of the outermost layout. */
  format: Format
}

export const CALL_VALIDATORS: Readonly<Record<keyof RenderOptions, Validator>> = {
  format: oneOf(FORMATS), layouts: isStrings, fragment: isString, locale: isString, helpers: isHelpers
}

export function beginRender (
  engine: Engine, request: Render['request'], options: RenderOptions | undefined, validators: Validators
): Render {
  if (engine.isClosed) throw new errors.FST_RENDER_CLOSED('render')
  if (options !== undefined) checkOptions('options', options, validators)
  return new Render(engine, request, options)
}

/** The variant for a call's `format`. A format in the name or the front matter wins over it. */
export function requireVariant (name: string, variants: readonly Template[], format: Format): Template {
  const variant = variantFor(variants, format)
  if (variant !== undefined) return variant
  const isFullName = formatOfName(name) !== undefined || variants[0].name === name
  if (isFullName) return variants[0]
  throw formatNotFound(name, format, variants)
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
export function renderPage ({ render, template, format, layouts }: Plan, data: object | undefined): Awaitable<Page> {
  const { pageObservers } = render.engine
  if (pageObservers !== undefined) for (const observe of pageObservers) observe(render, template)
  const page = new Frame(render, template, format, data ?? {})
  if (template.format === undefined && format !== render.engine.config.defaultFormat) page.compiled.checkAs(format)
  if (layouts !== undefined) page.chain = layouts
  try {
    const outermost = page.run()
    return outermost instanceof Frame ? finish(outermost, page) : finishLater(outermost, page)
  } catch (error) {
    fail(error, page)
  }
}

async function finishLater (outermost: Promise<Frame>, page: Frame): Promise<Page> {
  try {
    return await finish(await outermost, page)
  } catch (error) {
    fail(error, page)
  }
}

function fail (error: unknown, page: Frame): never {
  const { render, template } = page
  streamOf(render.response)?.cancel()
  const coded = error instanceof Refusal ? invalidOutput(template, `is refused: ${error.message}`, error) : error
  throw blameMessage(coded, render, page)
}

function finish (wrapped: Frame, page: Frame): Awaitable<Page> {
  const outermost = page.render.parts === undefined ? wrapped : withParts(wrapped, page)
  const { out, format, render: { engine: { config }, response } } = outermost
  const text = out.finish()
  if (response?.payload !== undefined) {
    const stream = streamOf(response)
    if (stream !== undefined) stream.explain = explainStreamFailure.bind(undefined, page)
    return { text, format }
  }

  validate(text, outermost, page.template)
  return config.transform[format] === undefined ? { text, format } : transformed(text, format, config, page.template)
}

/** The frame whose output is the answer, where a template has used fragments or blocks. */
function withParts (outermost: Frame, page: Frame): Frame {
  const { template, render: { response } } = page
  const parts = page.render.ownParts()
  if (parts.chosen === undefined) {
    parts.assertNoneLost()
    return outermost
  }
  if (parts.chosen.name === '' || response?.payload !== undefined) return page
  const snippets = parts.snippetsOfChosen()
  // A redirect may end the template before its fragment.
  const needsText = !isRightlyEmpty('', response?.statusCode ?? template.status)
  if (snippets.length === 0 && needsText) throw parts.chosenNotMet(template)
  page.out = joinSnippets(page, snippets)
  return page
}

function validate (text: string, outermost: Frame, template: Template): void {
  const { out, format, render: { engine: { config }, response } } = outermost
  const checksJson = format === 'json' && config.checkJson && !out.context.isProven
  const checksXml = format === 'xml' && config.strict
  if (!(checksJson || checksXml) || isRightlyEmpty(text, response?.statusCode ?? template.status)) return
  if (checksJson) assertJson(text, template, (offset) => out.locate(offset) ?? endOf(outermost.template))
  else assertXml(text, template)
}

function transformed (text: string, format: Format, config: Config, template: Template): Awaitable<Page> {
  const result = applyTransform(text, format, config, template)
  return typeof result === 'string' ? { text: result, format } : result.then((text) => ({ text, format }))
}

/** An error that has left one of the page's own functions has a line. One from any other source has none. */
function explainStreamFailure (page: Frame, cause: unknown): unknown {
  const { render, template } = page
  return blameMessage(page.hasNoted(cause) ? page.explain(cause, 0) : streamFailed(template, cause), render, page)
}

function streamFailed ({ name }: Template, cause: unknown): Error {
  if (cause instanceof Error && 'statusCode' in cause) return cause
  const message = `The stream of template "${name}" failed: ${withoutPaths(messageOf(cause))}`
  return Object.assign(new errors.FST_RENDER_EXECUTION_FAILED(message, { cause }), { template: name })
}
