import type { ReadConfig } from '../base/config.js'
import { blameUpstream, errors } from '../base/errors.js'
import { Body, toContent, UpstreamBody } from './body.js'
import { findHeader, joinHeaders } from './headers.js'
import type { NormalizedMessage } from './normalized-message.js'
import { openMessage, type AlreadyRead, type OpenedMessage } from './open-message.js'
import { assertWithin, isTimeout } from './read-bytes.js'
import { View } from './view.js'

/** Whether it is a view, or a request in the plugin's scope. */
export function hasView (message: unknown): message is Pick<View, 'extractRequest'> {
  return (message as Partial<View> | null | undefined)?.extractRequest?.() instanceof View
}

/** The view of any kind of message. `path` names the argument, for an error. */
export async function readView (original: unknown, config: ReadConfig, path: string): Promise<View> {
  if (hasView(original)) return original.extractRequest()

  const opened = openMessage(original, path)
  const { status, isHttp2, hostRequest, cookies, rawHeaders } = opened
  const { method = 'GET', url = '/', protocol = 'http', ip = '', params = {} } = opened
  const headers = joinHeaders(rawHeaders)
  const host = opened.host ?? headers.host ?? headers[':authority'] ?? 'localhost'
  const body = await readBody(opened, config).catch((error: unknown) => {
    throw status === undefined ? error : upstreamFailure(error)
  })
  const head = { original, hostRequest, status, method, url, host, protocol, ip, params, cookies, rawHeaders, headers }
  return new View({
    ...head,
    isHttp2,
    get body () {
      // The error waits until here, so that a template which ignores the body still renders.
      if (body instanceof Body) return body
      throw new errors.FST_RENDER_NO_REQUEST(`The body has already been read. ${body.advice}`)
    }
  }, config)
}

/** A view of the same message that reads its body under other options. */
export function withConfig (view: View, config: ReadConfig): View {
  const message = View.messageOf(view)
  const { body: held, status } = message
  // Not the header's type, since a body that was given as text is UTF-8 by now.
  const body = held && bodyOf(held.content.bytes, status, held.contentType, config)
  return new View(Object.create(message, { body: { value: body } }) as NormalizedMessage, config)
}

/** A 502, or a 504 for a response that stalled. */
function upstreamFailure (error: unknown): unknown {
  const failure = blameUpstream(error)
  if (failure instanceof errors.FST_RENDER_BAD_UPSTREAM && isTimeout(error)) failure.statusCode = 504
  return failure
}

async function readBody (opened: OpenedMessage, config: ReadConfig): Promise<Body | AlreadyRead> {
  const bytes = await opened.read(config.bodyLimit)
  if (!Buffer.isBuffer(bytes)) return bytes
  return bodyOf(bytes, opened.status, opened.contentType ?? findHeader(opened.rawHeaders, 'content-type'), config)
}

function bodyOf (bytes: Buffer, status: number | undefined, type: string | undefined, config: ReadConfig): Body {
  assertWithin(bytes.length, config.bodyLimit)
  const Kind = status === undefined ? Body : UpstreamBody
  return new Kind(toContent(bytes, config.bodyLimit), type ?? '', config)
}
