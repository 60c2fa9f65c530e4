// The calls that give their result back, on a request, on the instance and on a renderer.
import type {
  Awaitable, Format, Formats, FormatsOptions, OutputOptions, RenderOptions, RequestOption
} from '../../types/core.js'
import { isFormat } from '../base/formats.js'
import { validator, type Validator, type Validators } from '../base/validators.js'
import type { Template } from '../template/template.js'
import { readView } from '../message/read-view.js'
import type { View } from '../message/view.js'
import { formatNotFound } from '../store/catalog.js'
import { planAnswer, renderAnswer } from './answer.js'
import type { Engine, Render } from './call-state.js'
import { toResponse } from './fetch-response.js'
import { streamOf } from './response-draft.js'
import {
  beginRender, CALL_VALIDATORS, callLayouts, layoutsFor, renderPage, requireVariant, type Page, type Plan
} from './render-page.js'
import { channel, traceEarlyFailure, traceRender } from './tracing.js'
import { convert, isOutputType, payloadBytes } from './typed-output.js'

/** A call that has chosen its template. The choice comes first, so that a trace can name it from the start. */
interface PlannedCall<Result> {
  /** `undefined` where the call renders several templates. */
  plan?: Plan
  run (): Awaitable<Result>
}

// `readView` checks it.
const isRequest: Validator = () => {}
const isFormatList = validator('a list of formats', (value) => Array.isArray(value) && value.every(isFormat))
const { format, fragment, ...FOR_EACH_FORMAT } = CALL_VALIDATORS

const OUTPUT_VALIDATORS = { ...CALL_VALIDATORS, as: isOutputType, request: isRequest }
const FORMATS_VALIDATORS = { ...FOR_EACH_FORMAT, required: isFormatList, request: isRequest }
const RESPOND_VALIDATORS = { ...CALL_VALIDATORS, request: isRequest }

export function renderOutput (
  engine: Engine, current: View | undefined, name: string, data?: object, options?: OutputOptions & RequestOption
): Promise<unknown> {
  return call(engine, current, name, options, OUTPUT_VALIDATORS, (render) => {
    const plan = planOutput(render, name, options)
    return { plan, run: () => andThen(renderPage(plan, data), (page) => toOutput(page, plan, options)) }
  })
}

export function renderFormats (
  engine: Engine, current: View | undefined, name: string, data?: object, options?: FormatsOptions & RequestOption
): Promise<Formats> {
  return call(engine, current, name, options, FORMATS_VALIDATORS, (render) => {
    const templates = templatesByFormat(render, name, options)
    return { run: () => renderEachFormat(render, templates, data, options) }
  })
}

export function respond (
  engine: Engine, name: string, data?: object, options?: RenderOptions & RequestOption
): Promise<Response> {
  return call(engine, undefined, name, options, RESPOND_VALIDATORS, (render) => {
    const plan = planAnswer(render, name, options)
    return { plan, run: () => andThen(renderAnswer(plan, data), toResponse) }
  })
}

/** What the three calls share: reading the request, checking the options, and the trace. */
async function call<Result> (
  engine: Engine,
  request: View | undefined,
  name: string,
  options: (RenderOptions & RequestOption) | undefined,
  validators: Validators,
  planCall: (render: Render) => PlannedCall<Result>
): Promise<Result> {
  let planned: PlannedCall<Result>
  try {
    if (options?.request !== undefined) request = await readView(options.request, engine.config, 'options.request')
    if (engine.refresh !== undefined) await engine.refresh()
    planned = planCall(beginRender(engine, request, options, validators))
  } catch (error) {
    traceEarlyFailure(name, request, error)
    throw error
  }

  const { plan, run } = planned
  return channel.hasSubscribers ? traceRender(plan?.template.name ?? name, plan?.format, request, run) : run()
}

/** Like `then`, but it makes no promise for a value that is already there. */
function andThen<Value, Result> (value: Awaitable<Value>, next: (value: Value) => Result): Awaitable<Result> {
  return value instanceof Promise ? value.then(next) : next(value)
}

function planOutput (render: Render, name: string, options: OutputOptions | undefined): Plan {
  const variants = render.catalog.require(name)
  const template = options?.format === undefined ? variants[0] : requireVariant(name, variants, options.format)
  const format = template.format ?? options?.format ?? render.engine.config.defaultFormat
  return { render, template, format, layouts: callLayouts(render, variants, options?.layouts, format) }
}

function toOutput ({ text }: Page, { render, template }: Plan, options: OutputOptions | undefined): unknown {
  const { response, engine: { config } } = render
  if (options?.as === 'buffer' && response?.payload !== undefined) {
    return payloadBytes(response.payload.body, template, config.limits.outputBytes)
  }
  streamOf(response)?.cancel()
  return options?.as === undefined ? text : convert(text, options.as, template, config.exactNumbers)
}

function templatesByFormat (render: Render, name: string, options: FormatsOptions | undefined): Map<Format, Template> {
  render.catalog.isHeld = true
  const { defaultFormat } = render.engine.config
  const variants = render.catalog.require(name)
  const templates = new Map(variants.map((template) => [template.format ?? defaultFormat, template]))
  const missing = options?.required?.find((format) => !templates.has(format))
  if (missing !== undefined) throw formatNotFound(name, missing, variants)
  return templates
}

async function renderEachFormat (
  render: Render, templates: Map<Format, Template>, data: object | undefined, options: FormatsOptions | undefined
): Promise<Formats> {
  const outputs: Formats = {}
  for (const [format, template] of templates) {
    const layouts = layoutsFor(render, options?.layouts ?? [], format)
    const page = renderPage({ render, template, format, layouts }, data)
    outputs[format] = (page instanceof Promise ? await page : page).text
    streamOf(render.response)?.cancel()
    render.parts = undefined
  }
  return outputs
}
