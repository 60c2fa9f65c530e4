import { once } from 'node:events'
import { connect } from 'node:net'
import { Readable } from 'node:stream'
import { deserialize, serialize } from 'node:v8'
import Fastify from 'fastify'
import { build } from '../helper.js'

export const JSON_TYPE = 'application/json'
export const XML = 'application/xml'
export const FORM = 'application/x-www-form-urlencoded'
export const MULTIPART = 'multipart/form-data; boundary=b'

/** Bytes from a string of `\xNN` escapes. */
export const binary = (text) => Buffer.from(text, 'latin1')
export const utf16le = (text) => Buffer.from(text, 'utf16le')
export const utf16be = (text) => utf16le(text).swap16()

/** An app without the plugin, for a test that registers things in its own order. */
export function bare (t, options) {
  const app = Fastify({ forceCloseConnections: true, ...options })
  t.teardown(() => app.close())
  return app
}

/** `/view/<field>` answers with that field of the view, and `/view/parsed` with Fastify's `request.body`. */
export function addViewRoute (app, options = {}) {
  app.all('/view/:field', options, (request, reply) => {
    const { field } = request.params
    // Unlike JSON, this carries bytes, bigints and `undefined`.
    reply.send(serialize(field === 'parsed' ? request.body : request.extractRequest()[field]))
  })
  return app
}

export async function viewApp (t, options, serverOptions) {
  return addViewRoute(await build(t, options, { forceCloseConnections: true, ...serverOptions }))
}

/** A list as `payload` is sent chunk by chunk, with no Content-Length. */
export function post (app, url, type, payload, headers) {
  const isChunked = Array.isArray(payload)
  return app.inject({
    method: 'POST',
    url,
    headers: { 'content-type': type, ...(isChunked && { 'transfer-encoding': 'chunked' }), ...headers },
    payload: isChunked ? Readable.from(payload) : payload
  })
}

export function fieldOf (response) {
  if (response.statusCode !== 200) throw new Error(`expected 200, got ${response.body}`)
  return deserialize(response.rawPayload)
}

export async function read (app, field, type, payload, headers) {
  return fieldOf(await post(app, `/view/${field}`, type, payload, headers))
}

const STATUS = { INVALID_BODY: 400, BODY_LIMIT: 413, UNSUPPORTED_CHARSET: 415, NO_REQUEST: 500 }

export function refused (t, response, code, message) {
  t.equal(response.statusCode, STATUS[code])
  t.match(JSON.parse(response.body), { code: `FST_RENDER_${code}`, message })
}

/** A body for `MULTIPART`. A part is what follows `form-data; ` in its headers, and its content. */
export function multipart (...parts) {
  return Buffer.concat([
    ...parts.flatMap(([headers, content]) => ['--b\r\nContent-Disposition: form-data; ', headers, '\r\n\r\n', content, '\r\n']),
    '--b--\r\n'
  ].map((piece) => Buffer.from(piece)))
}

export function listen (app) {
  return app.listen({ host: '127.0.0.1', port: 0 })
}

/** A socket to a listening app. `socket.answer` is all that the server writes until it closes. */
export async function dial (app) {
  const socket = connect(app.server.address().port, '127.0.0.1').setNoDelay()
  const chunks = []
  socket.on('data', (chunk) => chunks.push(chunk))
  socket.answer = once(socket, 'close').then(() => Buffer.concat(chunks).toString())
  await once(socket, 'connect')
  return socket
}

export function head (line, ...headers) {
  return [`${line} HTTP/1.1`, 'Host: localhost', ...headers, '', ''].join('\r\n')
}

export async function answerBody (socket) {
  const answer = await socket.answer
  return answer.slice(answer.indexOf('\r\n\r\n') + 4)
}
