// `reply.renderRequest`. A synchronous template goes from here to `reply.send` with no promise and no closure.
import { isDeepStrictEqual } from 'node:util'
import type { FastifyReply } from 'fastify'
import type { Awaitable, PluginOptions, RenderOptions } from '../../types/index.js'
import { errors, toError } from '../base/errors.js'
import { isRecord } from '../base/validators.js'
import { addHeaders } from '../render/answer-headers.js'
import { carriesBody, planAnswer, renderAnswer, type Answer, type AnswerPlan } from '../render/answer.js'
import type { Engine } from '../render/call-state.js'
import { beginRender, CALL_VALIDATORS } from '../render/render-page.js'
import { http2Problem, sendableHeaders, validHeaders, type Header } from '../render/sendable-headers.js'
import { StreamBody } from '../render/stream-body.js'
import { channel, traceEarlyFailure, traceRender } from '../render/tracing.js'
import { Endpoint } from '../store/routes/route-table.js'
import { capturedBodyOf } from './capture/hooks.js'
import { withLocals } from './reply-locals.js'
import type { OpenStreams } from './reply-stream.js'
import { viewOf } from './request-message.js'

interface ReplyCall {
  engine: Engine
  streams: OpenStreams
  reply: FastifyReply
  name: string | Endpoint
  data: object | undefined
  options: RenderOptions | undefined
  beforeSend: BeforeSend | undefined
}

/** It has the last word on the status and the headers of an answer that has rendered. */
export type BeforeSend = (reply: FastifyReply) => void

export type RenderReply = (
  this: FastifyReply, name: string | Endpoint, data?: object, options?: RenderOptions
) => FastifyReply

const UNSEEN_LOCALS =
  'Templates do not see reply.locals. To pass it on, set the option locals: (request, reply) => reply.locals'

export function replyRenderer (
  engine: Engine, streams: OpenStreams, locals: PluginOptions['locals'], beforeSend?: BeforeSend
): RenderReply {
  let hasWarned = false
  return function (name, data, options) {
    if (locals === undefined && !hasWarned && hasOwnLocals(this)) {
      hasWarned = true
      engine.log.warn({}, UNSEEN_LOCALS)
    }
    prepare({ engine, streams, reply: this, name, data, options, beforeSend }, locals)
    return this
  }
}

/** Whether the app has filled `reply.locals`, as it would for `@fastify/view`. */
function hasOwnLocals (reply: FastifyReply): boolean {
  const { locals } = reply as { locals?: unknown }
  return isRecord(locals) && Object.keys(locals).length > 0
}

function prepare (call: ReplyCall, locals: PluginOptions['locals']): void {
  const { engine, reply } = call
  try {
    const shared = locals?.(reply.request, reply)
    if (isThenable(shared) || engine.refresh !== undefined) {
      prepareLater(call, shared).catch(logUnsent.bind(undefined, reply))
      return
    }
    if (locals !== undefined) call.data = withLocals(shared, call.data)
  } catch (error) {
    return failEarly(call, error)
  }
  renderAndSend(call)
}

/** Like `prepare`, where the locals or a check of the files must be waited for. */
async function prepareLater (call: ReplyCall, shared: unknown): Promise<void> {
  try {
    if (shared !== undefined) call.data = withLocals(await shared, call.data)
    if (call.engine.refresh !== undefined) await call.engine.refresh()
  } catch (error) {
    return failEarly(call, error)
  }
  renderAndSend(call)
}

function isThenable (value: unknown): boolean {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function'
}

function renderAndSend (call: ReplyCall): void {
  let plan: AnswerPlan
  try {
    plan = planReply(call)
  } catch (error) {
    return failEarly(call, error)
  }

  try {
    const answer = channel.hasSubscribers ? runTraced(call, plan) : run(call, plan)
    if (answer instanceof Promise || answer.body instanceof StreamBody) sendLater(call, answer)
    else send(call, answer, answer.body)
  } catch (error) {
    sendError(call.reply, error)
  }
}

function planReply ({ engine, reply, name, options }: ReplyCall): AnswerPlan {
  const render = beginRender(engine, viewOf(reply.request, engine.config), options, CALL_VALIDATORS)
  return planAnswer(render, name, options, reply.getHeader('content-type')?.toString(), reply)
}

function failEarly ({ engine, reply, name }: ReplyCall, error: unknown): void {
  const template = name instanceof Endpoint ? name.variants[0].name : name
  traceEarlyFailure(template, viewOf(reply.request, engine.config), error)
  sendError(reply, error)
}

function runTraced (call: ReplyCall, plan: AnswerPlan): Awaitable<Answer> {
  return traceRender(plan.template.name, plan.format, plan.render.request, () => run(call, plan))
}

function run (call: ReplyCall, plan: AnswerPlan): Awaitable<Answer> {
  try {
    const answer = renderAnswer(plan, call.data)
    return answer instanceof Promise ? answer.catch(retryWithBody.bind(undefined, call)) : answer
  } catch (error) {
    return retryWithBody(call, error)
  }
}

/**
 * A streaming parser, such as that of @fastify/multipart, leaves the body unread for the handler.
 * If the template failed because it needs that body, this reads the body and renders again.
 */
function retryWithBody (call: ReplyCall, error: unknown): Promise<Answer> {
  const tap = capturedBodyOf(call.reply.request)?.content
  if (tap?.wanted !== true || !(error instanceof errors.FST_RENDER_NO_REQUEST)) throw error
  const drained = new Promise<void>((resolve) => tap.drainUnlessHeld(resolve))
  return drained.then(() => renderAnswer(planReply(call), call.data))
}

/** It never rejects. */
async function sendLater (call: ReplyCall, pending: Awaitable<Answer>): Promise<void> {
  const { reply, streams } = call
  try {
    const answer = await pending
    const { body, status = reply.statusCode } = answer
    if (!(body instanceof StreamBody)) return send(call, answer, body)
    if (!carriesBody(reply.request.method, status)) body.cancel()
    send(call, answer, await streams.open(reply, body))
  } catch (error) {
    try {
      sendError(reply, error)
    } catch (err) {
      logUnsent(reply, err)
    }
  }
}

function send ({ reply, beforeSend }: ReplyCall, answer: Answer, payload: unknown): void {
  const { type, status } = answer
  // Also over a type that was set while the template awaited.
  reply.type(type)
  if (status !== undefined) reply.code(status)
  addHeaders(reply, answer)
  beforeSend?.(reply)
  reply.send(payload)
}

function sendError (reply: FastifyReply, error: unknown): void {
  const sent = toError(error)
  reply.send(reply.request.raw.httpVersionMajor === 2 ? fitHeadersToHttp2(sent, reply) : sent)
}

/** Fastify sends an error's `headers`. Those of an HTTP client's error are an upstream's, with its `keep-alive`. */
function fitHeadersToHttp2 (error: Error & { headers?: unknown }, reply: FastifyReply): Error {
  const given = Object(error.headers) as object
  const held = validHeaders(reply.getHeaders())
  const fitting: Header[] = []
  for (const header of sendableHeaders(validHeaders(given), true)) {
    if (http2Problem([...held, ...fitting, header]) === undefined) fitting.push(header)
  }

  const asGiven = Object.entries(given).map(([name, value]) => {
    return [name.toLowerCase(), typeof value === 'number' ? String(value) : value]
  })
  if (isDeepStrictEqual(fitting, asGiven)) return error
  const headers = { value: Object.fromEntries(fitting) }
  // A frozen error cannot be changed, so an heir stands in for it.
  return Reflect.defineProperty(error, 'headers', headers) ? error : Object.create(error, { headers }) as Error
}

function logUnsent (reply: FastifyReply, err: unknown): void {
  reply.log.error({ err }, 'A rendered reply could not be sent')
}
