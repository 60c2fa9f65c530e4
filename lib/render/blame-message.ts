// A template that fails on an odd message is not at fault. The status should tell whose mistake it was.
import { blameUpstream, errors, messageOf } from '../base/errors.js'
import { View } from '../message/view.js'
import type { Render } from './call-state.js'

const FAILURES = /^FST_RENDER_(?:EXECUTION_FAILED|INVALID_OUTPUT|INVALID_BODY)$/

/** `data` may hold more views, such as that of an upstream's response. */
export function blameMessage (error: unknown, { request, began }: Render, data: object): unknown {
  const { code, template, line, excerpt } = Object(error) as InstanceType<typeof errors.FST_RENDER_EXECUTION_FAILED>
  const views = [request, ...Object.values(Object.getOwnPropertyDescriptors(data)).map(({ value }) => value as unknown)]
  for (const view of FAILURES.test(code) ? views.filter((item) => item instanceof View) : []) {
    const fault = wrongBody(view, began, error)
    if (fault === undefined) continue
    Object.assign(fault, { template, line, excerpt })
    return view.status === undefined ? fault : blameUpstream(fault)
  }
  return request?.status === undefined ? error : blameUpstream(error)
}

function wrongBody (view: View, since: number, cause: unknown): Error | undefined {
  const wanted = View.missSince(view, since)
  if (wanted === undefined) return undefined
  const { body, status, method } = View.messageOf(view)
  const reads = `The template reads ${wanted} (${wanted === 'JSON' ? 'application/json' : 'application/xml'})`
  const after = status === undefined ? '' : `, with the status ${status}`

  if (body === undefined || body.content.isEmpty) {
    // A template may take its body as optional, so only a failure over a missing value counts.
    const isExpected = status !== undefined || ['POST', 'PUT', 'PATCH'].includes(method)
    return isExpected && messageOf(cause).includes('undefined') ? new errors.FST_RENDER_INVALID_BODY(`${reads}, and the body is empty${after}`, { cause }) : undefined
  }
  const { mediaType } = body.document.type
  return new errors.FST_RENDER_WRONG_BODY_TYPE(`${reads}, and the body ${mediaType === '' ? 'has no Content-Type' : `is ${mediaType.slice(0, 100)}`}${after}`, { cause })
}
