// An answer as a Fetch `Response`, with the headers that Fastify would give it.
import { parseContentType } from '../data/content-type.js'
import { addHeaders, headerTarget } from './answer-headers.js'
import { carriesBody, type Answer } from './answer.js'
import { StreamBody } from './stream-body.js'

export function toResponse (answer: Answer): Response {
  const { render, body, type, status = 200 } = answer
  const isStream = body instanceof StreamBody
  const headers = new Headers()
  if (status !== 204) {
    headers.set('content-type', typeof body === 'string' ? withJsonCharset(type) : type)
    if (!isStream) headers.set('content-length', String(Buffer.byteLength(body)))
  }
  addHeaders(headerTarget(headers), answer)

  if (carriesBody(render.request?.method, status)) {
    return new Response(isStream ? toWebStream(body) : body as string | Uint8Array<ArrayBuffer>, { status, headers })
  }
  if (isStream) body.cancel()
  return new Response(null, { status, headers })
}

function withJsonCharset (type: string): string {
  const { mediaType, charset } = parseContentType(type)
  return mediaType.includes('json') && charset === undefined ? `${type}; charset=utf-8` : type
}

function toWebStream (body: StreamBody): ReadableStream<Uint8Array> {
  let isCancelled = false
  return new ReadableStream({
    async pull (controller) {
      const chunk = await body.read()
      if (isCancelled) return
      if (chunk === undefined) controller.close()
      else controller.enqueue(chunk)
    },
    cancel () {
      isCancelled = true
      body.cancel()
    }
  }, { highWaterMark: 0 })
}
