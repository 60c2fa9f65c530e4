// `reply.renderRequest`. A synchronous template goes from here to `reply.send` with no promise.
import type { FastifyReply } from 'fastify'
import type { PluginOptions, RenderOptions } from '../../types/index.js'
import { errors, messageOf } from '../base/errors.js'
import { isRecord } from '../base/option-rules.js'
import type { LoadedEngine } from '../engine/engine.js'
import { addHeaders } from '../render/answer-headers.js'
import { renderAnswer, type Answer } from '../render/answer.js'
import type { Engine, Render } from '../render/call-state.js'
import { beginRender, CALL_RULES } from '../render/run-template.js'
import type { Endpoint } from '../store/route-table.js'
import { bodyOf } from './capture/hooks.js'
import { viewOf } from './request-message.js'

/** The arguments of one call, kept where it must wait. */
type Call = [engine: Engine, reply: FastifyReply, name: string | Endpoint, data: object | undefined, options: RenderOptions | undefined]

export type RenderReply = (this: FastifyReply, name: string | Endpoint, data?: object, options?: RenderOptions) => FastifyReply

export function replyRenderer (engine: LoadedEngine, locals: PluginOptions['locals']): RenderReply {
  let hasWarned = false
  return function (name, data, options) {
    if (locals !== undefined) {
      renderWithLocals(locals, [engine, this, name, data, options])
      return this
    }
    const unseen = (this as { locals?: unknown }).locals
    if (!hasWarned && isRecord(unseen) && Object.keys(unseen).length > 0) {
      hasWarned = true
      engine.log.warn({}, 'Templates do not see reply.locals. To pass it on, set the option locals: (request, reply) => reply.locals')
    }
    renderReply(engine, this, name, data, options)
    return this
  }
}

function renderWithLocals (locals: NonNullable<PluginOptions['locals']>, call: Call): void {
  const [engine, reply, name, data, options] = call
  function render (given: unknown): void {
    if (!isRecord(given ?? {})) throw new errors.FST_RENDER_INVALID_CONFIG('"locals" must give an object')
    renderReply(engine, reply, name, withLocals(given as object | undefined, data), options)
  }
  try {
    const given = locals(reply.request, reply)
    if (typeof (given as Partial<Promise<object>> | undefined)?.then === 'function') failLater(Promise.resolve(given).then(render), call)
    else render(given)
  } catch (error) {
    fail(error, call)
  }
}

function withLocals (locals: object | undefined, data: object = {}): object {
  const merged = { ...locals, ...data }
  if (data === null || Object.getPrototypeOf(data) === Object.prototype) return merged
  // The getters and methods of a class are not copied, and may need the object itself for its private fields.
  return new Proxy(merged, {
    get (_, key) {
      const value: unknown = Reflect.get(key in data ? data : merged, key)
      return typeof value === 'function' && key in data ? value.bind(data) : value
    }
  })
}

function renderReply (...call: Call): void {
  const { refresh } = call[0]
  try {
    const sent = refresh === undefined ? renderAndSend(...call) : sendAfter(refresh(), call)
    if (sent !== undefined) failLater(sent, call)
  } catch (error) {
    fail(error, call)
  }
}

async function sendAfter (ready: Promise<unknown>, call: Call): Promise<void> {
  await ready
  await renderAndSend(...call)
}

function failLater (sent: Promise<void>, call: Call): void {
  sent.catch((error: unknown) => fail(error, call)).catch((err: unknown) => logUnsent(call[1], err))
}

function fail (error: unknown, call: Call): void {
  const [, reply] = call
  const capture = bodyOf(reply.request)?.content
  if (capture?.wanted === true && error instanceof errors.FST_RENDER_NO_REQUEST) {
    // A streaming parser has left the body to the handler. With this reply, nobody else will want it.
    sendAfter(new Promise<void>((resolve) => capture.drainUnlessHeld(resolve)), call)
      .catch((error: unknown) => { reply.send(error) })
      .catch((err: unknown) => logUnsent(reply, err))
  } else {
    // Fastify would send anything but an Error as a normal payload.
    reply.send(error instanceof Error ? error : Object.assign(new Error(messageOf(error)), isRecord(error) ? error : {}))
  }
}

function logUnsent (reply: FastifyReply, err: unknown): void {
  reply.log.error({ err }, 'A rendered reply could not be sent')
}

function renderAndSend (engine: Engine, reply: FastifyReply, name: string | Endpoint, data?: object, options?: RenderOptions): Promise<void> | undefined {
  const render = beginRender(engine, viewOf(reply.request, engine.config), options, CALL_RULES)
  const answer = renderAnswer(render, name, data, options, reply.getHeader('content-type')?.toString())
  if (answer instanceof Promise) return sendLater(reply, render, answer)
  send(reply, render, answer)
  return undefined
}

async function sendLater (reply: FastifyReply, render: Render, answer: Promise<Answer>): Promise<void> {
  send(reply, render, await answer)
}

function send (reply: FastifyReply, render: Render, { body, type, status }: Answer): void {
  // Also over a type that was set while the template awaited.
  reply.type(type)
  if (status !== undefined) reply.code(status)
  addHeaders(reply, render)
  reply.send(body)
}
