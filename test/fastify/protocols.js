// Runs a test over HTTP/1.1 and over HTTP/2, through real sockets.
import { once } from 'node:events'
import { request as requestHttp1 } from 'node:http'
import { connect } from 'node:http2'
import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { test } from 'tap'
import { build } from '../helper.js'

/** Each gives the response as a stream, with its `statusCode` and `headers`. */
const CLIENTS = {
  async 'HTTP/1.1' (url, { method, headers, body } = {}) {
    const [response] = await once(requestHttp1(url, { method, headers, agent: false }).end(body), 'response')
    return response
  },
  async 'HTTP/2' (url, { method = 'GET', headers, body } = {}) {
    const { origin, pathname, search } = new URL(url)
    const session = connect(origin).on('error', () => {})
    const stream = session.request({ ':method': method, ':path': pathname + search, ...headers }, { endStream: false })
    stream.end(body).once('close', () => session.destroy())
    const [{ ':status': statusCode, ...received }] = await once(stream, 'response')
    return Object.assign(stream, { statusCode, headers: received })
  }
}

/** As much of `fetch` as the tests need. */
function fetchWith (request) {
  return async (url, { signal, ...init } = {}) => {
    const response = await request(url, init)
    signal?.addEventListener('abort', () => response.destroy())
    const status = response.statusCode
    const body = [204, 205, 304].includes(status) ? response.resume() && null : Readable.toWeb(response)
    return new Response(body, { status, headers: Object.entries(response.headers) })
  }
}

/** Like `build`, but the app's `inject` goes through a socket. */
function buildWith (request, http2) {
  return async (t, options, serverOptions) => {
    const app = await build(t, options, { http2, forceCloseConnections: true, ...serverOptions })
    let origin
    app.inject = async (given) => {
      const { url, query = {}, ...init } = typeof given === 'string' ? { url: given } : given
      const target = new URL(url, app.server.listening ? app.listeningOrigin : await (origin ??= listen(app)))
      for (const [name, value] of Object.entries(query)) target.searchParams.append(name, value)
      const response = await request(target, init)
      const body = await text(response)
      return { statusCode: response.statusCode, headers: response.headers, body, json: () => JSON.parse(body) }
    }
    return app
  }
}

function listen (app) {
  return app.listen({ host: '127.0.0.1', port: 0 })
}

/** `run` gets `t` and `{ build, request, fetch, isHttp2 }`. */
export function overBothProtocols (name, run) {
  for (const [protocol, request] of Object.entries(CLIENTS)) {
    const isHttp2 = protocol === 'HTTP/2'
    const tools = { build: buildWith(request, isHttp2), request, fetch: isHttp2 ? fetchWith(request) : fetch, isHttp2 }
    test(`${protocol}: ${name}`, (t) => run(t, tools))
  }
}
