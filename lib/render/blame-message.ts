// A template that fails on an odd message is not at fault. The status should tell whose mistake it was.
import { blameUpstream, errors, Misuse, withLocationOf } from '../base/errors.js'
import type { DocumentKind } from '../message/body-use.js'
import { View } from '../message/view.js'
import type { Render } from './call-state.js'

/** The failures that a body of the wrong kind can cause. */
const SYMPTOMS = [errors.FST_RENDER_EXECUTION_FAILED, errors.FST_RENDER_INVALID_OUTPUT, errors.FST_RENDER_INVALID_BODY]
const MEDIA_TYPES: Record<DocumentKind, string> = { JSON: 'application/json', XML: 'application/xml' }
const METHODS_WITH_BODY = ['POST', 'PUT', 'PATCH']

/** `data` may hold more views, such as that of an upstream's response. */
export function blameMessage (error: unknown, { request, began, hasUsedRequest }: Render, data: object): unknown {
  const views = SYMPTOMS.some((Symptom) => error instanceof Symptom) ? viewsAmong(request, data) : []
  for (const view of views) {
    const wanted = View.bodyUseOf(view).missedSince(began)
    const fault = wanted && wrongBody(view, wanted, error as Error)
    if (fault !== undefined) return blameSender(withLocationOf(error, fault), view)
  }
  // A value that a helper cannot read has no label. It is an upstream's if the render has read nothing of the client's.
  const onlySource = hasUsedRequest ? undefined : views.find((view) => View.bodyUseOf(view).wasFoundSince(began))
  return blameSender(error, onlySource ?? request)
}

function blameSender (error: unknown, view: View | undefined): unknown {
  const isResponse = view?.status !== undefined
  return isResponse ? blameUpstream(error) : error
}

/** It runs none of the data's getters. */
function viewsAmong (request: View | undefined, data: object): View[] {
  const values = Object.values(Object.getOwnPropertyDescriptors(data)).map(({ value }) => value as unknown)
  return [request, ...values].filter((value) => value instanceof View)
}

function wrongBody (view: View, wanted: DocumentKind, cause: Error): Error | undefined {
  const { body, status, method } = View.messageOf(view)
  const statusNote = status === undefined ? '' : `, with the status ${status}`
  const describe = (fact: string): string => {
    return `The template reads ${wanted} (${MEDIA_TYPES[wanted]}), and the body ${fact}${statusNote}`
  }

  if (body !== undefined && !body.content.isEmpty) {
    const { mediaType } = body.document.type
    const fact = mediaType === '' ? 'has no Content-Type' : `is ${mediaType.slice(0, 100)}`
    return new errors.FST_RENDER_WRONG_BODY_TYPE(describe(fact), { cause })
  }

  const needsBody = status !== undefined || METHODS_WITH_BODY.includes(method)
  // A template may take its body as optional, so not every failure counts.
  if (!needsBody || !mayComeOfMissingValue(cause.cause)) return undefined
  return new errors.FST_RENDER_INVALID_BODY(describe('is empty'), { cause })
}

function mayComeOfMissingValue (thrown: unknown): boolean {
  return thrown instanceof TypeError && !(thrown instanceof Misuse)
}
