// An answer as a Fetch `Response`, with the headers that Fastify would give it.
import { parseContentType } from '../data/content-type.js'
import { addHeaders, headerTarget } from './answer-headers.js'
import type { Answer } from './answer.js'
import type { Render } from './call-state.js'

const STATUSES_WITHOUT_BODY = [204, 205, 304]

export function toResponse (render: Render, { body, type, status = 200 }: Answer): Response {
  const headers = new Headers()
  if (status !== 204) {
    headers.set('content-type', typeof body === 'string' ? withJsonCharset(type) : type)
    headers.set('content-length', status === 205 ? '0' : String(Buffer.byteLength(body)))
  }
  addHeaders(headerTarget(headers), render)

  const isEmpty = STATUSES_WITHOUT_BODY.includes(status) || render.request?.method === 'HEAD'
  return new Response(isEmpty ? null : body as string | Uint8Array<ArrayBuffer>, { status, headers })
}

function withJsonCharset (type: string): string {
  const { mediaType, charset } = parseContentType(type)
  return mediaType.includes('json') && charset === undefined ? `${type}; charset=utf-8` : type
}
