// A template that fails on an odd message is not at fault. The status should tell whose mistake it was.
import { blameUpstream, errors, Misuse, withLocationOf } from '../base/errors.js'
import type { DocumentKind } from '../message/body-reads.js'
import { View } from '../message/view.js'
import { REQUEST, type Senders } from '../template/analysis/blame.js'
import { ANY_FIELD } from '../template/analysis/paths.js'
import type { Render, RunningTemplate } from './call-state.js'

/** The failures that a body of the wrong kind can cause. */
const SYMPTOMS = [errors.FST_RENDER_EXECUTION_FAILED, errors.FST_RENDER_INVALID_OUTPUT, errors.FST_RENDER_INVALID_BODY]
const MEDIA_TYPES: Record<DocumentKind, string> = { JSON: 'application/json', XML: 'application/xml' }
const METHODS_WITH_BODY = ['POST', 'PUT', 'PATCH']

/** The page's data may hold more views, such as that of an upstream's response. */
export function blameMessage (error: unknown, render: Render, page: RunningTemplate): unknown {
  const { request, earlierReads, hasUsedRequest, upstreamFault, failedFrame = page } = render
  const isSymptom = SYMPTOMS.some((Symptom) => error instanceof Symptom)
  const views = isSymptom ? [request ?? [], viewsNamedBy(failedFrame)].flat() : []
  for (const view of views) {
    const wanted = View.bodyReadsOf(view)?.missedSince(view === request ? earlierReads : 0)
    const fault = wanted && wrongBody(view, wanted, error as Error)
    if (fault === undefined) continue
    withLocationOf(error, fault)
    return isResponse(view) ? blameUpstream(fault) : fault
  }

  // Some values cannot be traced, such as one that the handler took from an upstream.
  const hasReadOnlyUpstream = !hasUsedRequest && views.some((view) => {
    return isResponse(view) && View.bodyReadsOf(view)?.wasFoundSince(0)
  })
  return error === upstreamFault || hasReadOnlyUpstream || isResponse(request) ? blameUpstream(error) : error
}

/** Whether a value from these senders is an upstream's, and owes nothing to the client. */
export function isFromUpstream (frame: RunningTemplate, senders: Senders): boolean {
  const views: View[] = []
  let fields = senders
  // A partial or a layout has what it was passed, and all that its parent had.
  for (let link: RunningTemplate | undefined = frame; link !== undefined; link = link.parent) {
    if (fields.includes(REQUEST)) return false
    const { it } = link
    views.push(...fields.flatMap((field) => viewsAt(it, field)))
    const passed = link.parent?.compiled.sendersOfPassedData
    const untraced = fields.filter((field) => field === ANY_FIELD || viewsAt(it, field).length === 0)
    fields = [...new Set(untraced.flatMap((field) => passed?.get(field) ?? [field, ...passed?.get(ANY_FIELD) ?? []]))]
  }
  return views.length > 0 && views.every(isResponse)
}

function isResponse (view: View | undefined): boolean {
  return view?.status !== undefined
}

/** The views in `it` that a template names, or one of those that run it. A handler may have read the others. */
function viewsNamedBy ({ it, compiled: { dataReads }, parent }: RunningTemplate): View[] {
  const fields = dataReads.hasUnknown ? [ANY_FIELD] : dataReads.known
  return [...fields.flatMap((field) => viewsAt(it, field)), ...parent === undefined ? [] : viewsNamedBy(parent)]
}

/** It runs none of the data's getters. */
function viewsAt (data: object, field: string): View[] {
  const keys = field === ANY_FIELD ? Object.getOwnPropertyNames(data) : [field]
  const values = keys.map((key) => Object.getOwnPropertyDescriptor(data, key)?.value as unknown)
  return values.filter((value) => value instanceof View)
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
