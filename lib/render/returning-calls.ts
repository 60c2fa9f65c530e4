// The calls that give their result back, on a request, on the instance and on a renderer.
import type {
  Awaitable, Format, Formats, FormatsOptions, OutputOptions, RenderOptions, RequestOption
} from '../../types/core.js'
import { isFormat } from '../base/formats.js'
import { rule, type Rule } from '../base/option-rules.js'
import type { Template } from '../template/template.js'
import { readView } from '../message/read-message.js'
import type { View } from '../message/view.js'
import { formatNotFound } from '../store/catalog.js'
import { planAnswer, renderAnswer, type Answer, type AnswerPlan } from './answer.js'
import type { Engine, Render } from './call-state.js'
import { toResponse } from './fetch-response.js'
import { streamOf } from './response-draft.js'
import {
  beginRender, CALL_RULES, callLayouts, layoutsFor, renderPage, requireVariant, type Page, type Plan
} from './run-template.js'
import { channel, traceEarlyFailure, traceRender } from './tracing.js'
import { convert, isOutputType, payloadBytes } from './typed-output.js'

/** A kind of call, in steps, so that its trace can name the template from the start. */
interface CallKind<Options, Planned, Rendered, Result> {
  rules: Readonly<Record<string, Rule>>
  plan (render: Render, name: string, options: Options | undefined): Planned
  run (plan: Planned, data: object | undefined, options: Options | undefined): Awaitable<Rendered>
  finish (rendered: Rendered, plan: Planned, options: Options | undefined): Awaitable<Result>
}

interface AnyPlan extends Partial<Plan> {
  render: Render
}

interface FormatsPlan extends AnyPlan {
  templates: Map<Format, Template>
}

// `readView` checks it.
const isRequest: Rule = () => {}
const isFormatList = rule('a list of formats', (value) => Array.isArray(value) && value.every(isFormat))
const { format, ...RULES_BUT_FORMAT } = CALL_RULES

const OUTPUT: CallKind<OutputOptions, Plan, Page, unknown> = {
  rules: { ...CALL_RULES, as: isOutputType, request: isRequest },
  plan: planOutput,
  run: renderPage,
  finish: toOutput
}

const FORMATS: CallKind<FormatsOptions, FormatsPlan, Formats, Formats> = {
  rules: { ...RULES_BUT_FORMAT, required: isFormatList, request: isRequest },
  plan: planFormats,
  run: renderEachFormat,
  finish: (outputs) => outputs
}

const RESPONSE: CallKind<RenderOptions, AnswerPlan, Answer, Response> = {
  rules: { ...CALL_RULES, request: isRequest },
  plan: planAnswer,
  run: renderAnswer,
  finish: toResponse
}

export function renderOutput (
  engine: Engine, current: View | undefined, name: string, data?: object, options?: OutputOptions & RequestOption
): Promise<unknown> {
  return call(OUTPUT, engine, current, name, data, options)
}

export function renderFormats (
  engine: Engine, current: View | undefined, name: string, data?: object, options?: FormatsOptions & RequestOption
): Promise<Formats> {
  return call(FORMATS, engine, current, name, data, options)
}

export function respond (
  engine: Engine, name: string, data?: object, options?: RenderOptions & RequestOption
): Promise<Response> {
  return call(RESPONSE, engine, undefined, name, data, options)
}

async function call<Options extends RenderOptions, Planned extends AnyPlan, Rendered, Result> (
  kind: CallKind<Options, Planned, Rendered, Result>,
  engine: Engine,
  request: View | undefined,
  name: string,
  data: object | undefined,
  options: (Options & RequestOption) | undefined
): Promise<Result> {
  let plan: Planned
  try {
    if (options?.request !== undefined) request = await readView(options.request, engine.config, 'options.request')
    if (engine.refresh !== undefined) await engine.refresh()
    plan = kind.plan(beginRender(engine, request, options, kind.rules), name, options)
  } catch (error) {
    traceEarlyFailure(name, request, error)
    throw error
  }

  if (channel.hasSubscribers) return await runTraced(kind, plan, name, data, options)
  const rendered = kind.run(plan, data, options)
  return kind.finish(rendered instanceof Promise ? await rendered : rendered, plan, options)
}

/** The same last steps in a trace, which is async only if one of them is. */
function runTraced<Options, Planned extends AnyPlan, Rendered, Result> (
  kind: CallKind<Options, Planned, Rendered, Result>,
  plan: Planned,
  name: string,
  data: object | undefined,
  options: Options | undefined
): Awaitable<Result> {
  const finish = (rendered: Rendered): Awaitable<Result> => kind.finish(rendered, plan, options)
  return traceRender(plan.template?.name ?? name, plan.format, plan.render.request, () => {
    const rendered = kind.run(plan, data, options)
    return rendered instanceof Promise ? rendered.then(finish) : finish(rendered)
  })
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

function planFormats (render: Render, name: string, options: FormatsOptions | undefined): FormatsPlan {
  render.catalog.isHeld = true
  const { defaultFormat } = render.engine.config
  const variants = render.catalog.require(name)
  const templates = new Map(variants.map((template) => [template.format ?? defaultFormat, template]))
  const missing = options?.required?.find((format) => !templates.has(format))
  if (missing !== undefined) throw formatNotFound(name, missing, variants)
  return { render, templates }
}

async function renderEachFormat (
  { render, templates }: FormatsPlan, data: object | undefined, options: FormatsOptions | undefined
): Promise<Formats> {
  const outputs: Formats = {}
  for (const [format, template] of templates) {
    const layouts = layoutsFor(render, options?.layouts ?? [], format)
    const page = renderPage({ render, template, format, layouts }, data)
    outputs[format] = (page instanceof Promise ? await page : page).text
    streamOf(render.response)?.cancel()
  }
  return outputs
}
