// The gateway of the SOAP guide, as the manual has it, against a service that misbehaves.
import { createServer, get } from 'node:http'
import { once } from 'node:events'
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import Fastify from 'fastify'
import parserPlugin, { readMessage } from 'fastify-render-request'
import t from 'tap'
import { failure, listening } from '../helper.js'
import { sectionsOf } from './pages.js'

const AsyncFunction = (async () => {}).constructor
const XML = { 'content-type': 'text/xml' }
const section = sectionsOf('docs/guides/soap.md').get('JSON in, SOAP out, JSON back')
const files = [...section.matchAll(/^`templates\/(.+)`:\n\n```eta\n([^]*?)^```$/gm)]
const root = t.testdir(Object.fromEntries(files.map(([, name, source]) => [name, source])))

let serve
const origin = await listening(t, createServer((_request, response) => serve(response)))

/** Runs the guide's code with another service and another timeout. */
async function gateway (timeoutMs) {
  const code = /^```js\n([^]*?)^```$/m.exec(section)[1]
    .replace(/^import .*/, '')
    .replace("'./templates'", JSON.stringify(root))
    .replace('app.listeningOrigin', JSON.stringify(origin))
    .replace('timeout(5000)', `timeout(${timeoutMs})`)
  const app = Fastify()
  t.teardown(() => app.close())
  await new AsyncFunction('app', 'parserPlugin', 'readMessage', code)(app, parserPlugin, readMessage)
  return async (service, payload = { sku: 'MUG' }) => {
    serve = service
    const response = await app.inject({ method: 'POST', url: '/stock', payload })
    return [response.statusCode, response.json()]
  }
}

const ask = await gateway(60_000)
const askImpatiently = await gateway(200)
const answering = (status, body, headers = XML) => (response) => response.writeHead(status, headers).end(body)
const envelope = (content) => `<e:Envelope xmlns:e="urn:e"><e:Body>${content}</e:Body></e:Envelope>`
const stalling = (response) => response.writeHead(200, XML).write('<e:Envelope')

t.test('a number may have leading zeros', async (t) => {
  t.strictSame(await ask(answering(200, envelope('<Qty> 007 </Qty>'))), [200, { quantity: 7 }])
})

t.test('a fault of either version gives its reason, and tells whose it is', async (t) => {
  const old = (code) => `<faultcode>e:${code}</faultcode><faultstring>No "CUP"</faultstring>`
  const recent = (code) => {
    return `<e:Code><e:Value>e:${code}</e:Value></e:Code><e:Reason><e:Text xml:lang="en">No "CUP"</e:Text></e:Reason>`
  }
  const faults = [[old('Client'), 422], [old('Server'), 502], [recent('Sender'), 422], [recent('Receiver'), 502]]
  for (const [fault, status] of faults) {
    const service = answering(500, envelope(`<e:Fault>${fault}</e:Fault>`), { 'content-type': 'application/soap+xml' })
    t.strictSame(await ask(service), [status, { error: 'No "CUP"' }], fault)
  }
})

t.test('an answer that is no SOAP is a 502', async (t) => {
  for (const [service, message] of [
    [answering(503, '<error>busy</error>'), /503 without SOAP/],
    [answering(503, '<h1>Busy</h1>', { 'content-type': 'text/html' }), /text\/html, with the status 503/],
    [answering(204, ''), /empty, with the status 204/],
    [answering(200, '<a><b></a>'), /not well-formed/],
    [(response) => response.writeHead(200, XML).write('<a>', () => response.destroy()), /did not arrive whole/],
    [(response) => response.destroy(), /did not answer/]
  ]) t.match(await ask(service), [502, { message }], String(message))
})

t.test("a value that cannot be read is the service's fault", async (t) => {
  t.match(await ask(answering(200, envelope('<Qty>many</Qty>'))), [502, { message: /not a number/ }])
  t.match(await ask(answering(200, envelope('<Other/>'))), [502, { message: /"Qty" is required/ }])
})

t.test("a bad request is still the client's fault", async (t) => {
  t.match(await ask(stalling, {}), [400, { message: /"sku" is required/ }])
})

t.test('a service that is silent or stalls is a 504', async (t) => {
  t.match(await askImpatiently(() => {}), [504, {}])
  t.match(await askImpatiently(stalling), [504, {}])
})

async function throughNode (service, options = {}) {
  serve = service
  const [response] = await once(get(origin, options).on('error', () => {}), 'response')
  return response
}

t.test('readMessage gives 504 for a timeout in mid-body, and 502 for any other abort', async (t) => {
  const byFetch = (service, options) => {
    serve = service
    return fetch(origin, options)
  }
  for (const call of [byFetch, throughNode]) {
    for (const [name, statusCode] of [['TimeoutError', 504], ['AbortError', 502]]) {
      const controller = new AbortController()
      const reading = failure(readMessage(await call(stalling, { signal: controller.signal })))
      controller.abort(new DOMException('stopped', name))
      t.match(await reading, { code: 'FST_RENDER_BAD_UPSTREAM', statusCode }, `${call.name}: ${name}`)
    }
  }
})

t.test('deflate is read with or without its wrapper, as fetch does', async (t) => {
  const deflated = (bytes) => throughNode(answering(200, bytes, { ...XML, 'content-encoding': 'deflate' }))
  for (const compress of [deflateRawSync, deflateSync, gzipSync]) {
    for (const level of [0, 9]) {
      t.equal((await readMessage(await deflated(compress('<a>é</a>', { level })))).xml.a, 'é', compress.name)
    }
  }
  const [cut, bomb] = [deflateRawSync('<a>some text</a>').subarray(0, 5), deflateRawSync(Buffer.alloc(2e6))]
  t.match(await failure(readMessage(await deflated(cut))), { statusCode: 502, message: /not valid deflate/ })
  t.match(await failure(readMessage(await deflated(bomb))), { statusCode: 502, message: /bodyLimit/ })
})
