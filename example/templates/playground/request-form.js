import { find } from './find.js'

/** @typedef {{ method: string, url: string, headers: Record<string, string>, body?: string }} Draft */
/** @typedef {{ header: string, secret: string }} Signing */

const method = find('#method', HTMLSelectElement)
const url = find('#url', HTMLInputElement)
const headers = find('#headers', HTMLTextAreaElement)
const body = find('#body', HTMLTextAreaElement)

function allowBody () {
  body.disabled = method.value === 'GET' || method.value === 'HEAD'
}

function headerLines () {
  return headers.value.split('\n').filter((line) => line.trim() !== '')
}

/** @type {(line: string) => [name: string, value: string]} */
function parseHeader (line) {
  const [, name, value] = /^\s*([^\s:]+)\s*:(.*)$/.exec(line) ?? []
  if (name === undefined) throw new Error(`Write each header as "name: value", not "${line}".`)
  return [name, value.trim()]
}

/** @param {Draft} request */
export function fillForm (request) {
  method.value = request.method
  url.value = request.url
  headers.value = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}`).join('\n')
  body.value = request.body ?? ''
  allowBody()
}

/** The request that the form describes. It throws where a browser would send something else. */
export function readForm () {
  const target = new URL(url.value, window.location.origin)
  if (target.origin !== window.location.origin) throw new Error('The URL must be a path on this server, such as /greeting.')

  const fields = new Headers(headerLines().map(parseHeader))
  // A textarea turns every line break into LF, and multipart needs CRLF.
  const text = /^multipart\//i.test(fields.get('content-type') ?? '') ? body.value.replaceAll('\n', '\r\n') : body.value
  const request = new Request(target, { method: method.value, headers: fields, body: body.disabled ? null : text, cache: 'no-store' })

  const dropped = [...fields.keys()].find((name) => !request.headers.has(name))
  if (dropped !== undefined) throw new Error(`A browser does not let a page set "${dropped}". Use curl for that header.`)
  return request
}

/**
 * Replaces the signature header with one for the body as it stands.
 *
 * @param {Signing} signing
 */
export async function signForm ({ header, secret }) {
  const encoder = new TextEncoder()
  const key = await crypto.subtle.importKey('raw', encoder.encode(secret), { name: 'HMAC', hash: 'SHA-256' }, false, ['sign'])
  const digest = new Uint8Array(await crypto.subtle.sign('HMAC', key, encoder.encode(body.value)))
  const hex = Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('')
  const others = headerLines().filter((line) => parseHeader(line)[0].toLowerCase() !== header)
  headers.value = [...others, `${header}: sha256=${hex}`].join('\n')
}

method.addEventListener('change', allowBody)
