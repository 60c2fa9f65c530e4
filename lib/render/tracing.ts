// One trace for each call. The events come in the order of Fastify's own channel, `fastify.request.handler`.
import { tracingChannel } from 'node:diagnostics_channel'
import type { Awaitable, Format } from '../../types/core.js'
import { View } from '../message/view.js'

interface Trace {
  /** The full name, or the name in the call where that stands for no single template. */
  template: string
  format: Format | undefined
  /** Fastify's request, or else the view. */
  request: object | undefined
  async: boolean
  error: unknown
}

/** Test `hasSubscribers` before `traceRender`, so that a call pays for nothing else. */
export const channel = tracingChannel<unknown, Trace>('fastify-render-request.render')

export function traceRender<Result> (
  template: string, format: Format | undefined, view: View | undefined, work: () => Awaitable<Result>
): Awaitable<Result> {
  const trace = createTrace(template, format, view)
  return channel.start.runStores(trace, () => {
    try {
      const result = work()
      if (!(result instanceof Promise)) return result
      trace.async = true
      return traceLater(trace, result)
    } catch (error) {
      publishError(trace, error)
      throw error
    } finally {
      channel.end.publish(trace)
    }
  })
}

/** The trace of a call that failed before its template could run. */
export function traceEarlyFailure (name: string, view: View | undefined, error: unknown): void {
  if (!channel.hasSubscribers) return
  const trace = createTrace(name, undefined, view)
  channel.start.runStores(trace, () => {
    publishError(trace, error)
    channel.end.publish(trace)
  })
}

function createTrace (template: string, format: Format | undefined, view: View | undefined): Trace {
  const request = view && (View.messageOf(view).hostRequest ?? view)
  return { template, format, request, async: false, error: undefined }
}

async function traceLater<Result> (trace: Trace, result: Promise<Result>): Promise<Result> {
  try {
    return await result
  } catch (error) {
    publishError(trace, error)
    throw error
  } finally {
    channel.asyncStart.publish(trace)
    channel.asyncEnd.publish(trace)
  }
}

function publishError (trace: Trace, error: unknown): void {
  trace.error = error
  channel.error.publish(trace)
}
