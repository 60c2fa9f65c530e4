import type { ReadConfig } from '../base/config.js'
import { blameUpstream, errors } from '../base/errors.js'
import { Body, toContent, UpstreamBody } from './body.js'
import { findHeader, joinHeaders } from './headers.js'
import type { Message } from './message.js'
import { openMessage, type Opened } from './message-kinds.js'
import { assertWithin } from './read-bytes.js'
import { View } from './view.js'

/** Whether it is a view, or a request in the plugin's scope. */
export function hasView (message: unknown): message is Pick<View, 'extractRequest'> {
  return (message as Partial<View> | null | undefined)?.extractRequest?.() instanceof View
}

/** The view of any kind of message. `path` names the argument, for an error. */
export async function readView (original: unknown, config: ReadConfig, path: string): Promise<View> {
  if (hasView(original)) return original.extractRequest()

  const opened = openMessage(original, path)
  const { status, hostRequest, method = 'GET', url = '/', protocol = 'http', ip = '', params = {}, cookies, rawHeaders } = opened
  const headers = joinHeaders(rawHeaders)
  const host = opened.host ?? headers.host ?? headers[':authority'] ?? 'localhost'
  const body = await readBody(opened, config).catch((error: unknown) => { throw status === undefined ? error : blameUpstream(error) })
  return new View({
    ...{ original, hostRequest, status, method, url, host, protocol, ip, params, cookies, rawHeaders, headers },
    get body () {
      // Only a template that reads the body is in trouble.
      if (typeof body === 'string') throw new errors.FST_RENDER_NO_REQUEST(`The body has already been read. ${body}`)
      return body
    }
  }, config)
}

/** A view of the same message that reads its body under other options. */
export function withConfig (view: View, config: ReadConfig): View {
  const message = View.messageOf(view)
  const body = message.body && bodyOf(message.body.content.bytes, message.status, view.headers['content-type'], config)
  return new View(Object.create(message, { body: { value: body } }) as Message, config)
}

async function readBody ({ read, status, contentType, rawHeaders }: Opened, config: ReadConfig): Promise<Body | string> {
  const bytes = await read(config.bodyLimit)
  return typeof bytes === 'string' ? bytes : bodyOf(bytes, status, contentType ?? findHeader(rawHeaders, 'content-type'), config)
}

function bodyOf (bytes: Buffer, status: number | undefined, contentType: string | undefined, config: ReadConfig): Body {
  assertWithin(bytes.length, config.bodyLimit)
  const Kind = status === undefined ? Body : UpstreamBody
  return new Kind(toContent(bytes, config.bodyLimit), contentType ?? '', config)
}
