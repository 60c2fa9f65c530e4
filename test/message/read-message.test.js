import { createServer } from 'node:http'
import { PassThrough, Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import { errors, readMessage } from 'fastify-render-request/core'
import { test } from 'tap'
import { build, failure, listening, standalone } from '../helper.js'
import { bare, binary, JSON_TYPE, XML } from './support.js'

const incoming = (stream, headers = {}) => Object.assign(stream, { method: 'POST', url: '/', headers })

test('a plain message has defaults, and sends its body by its kind', async (t) => {
  t.has(await readMessage({}), { method: 'GET', url: '/', host: 'localhost', protocol: 'http', body: '', status: undefined })
  t.has(await readMessage({ body: { id: 2n ** 64n } }), { method: 'POST', json: { id: 2n ** 64n }, headers: { 'content-type': JSON_TYPE } })
  t.has(await readMessage({ body: new URLSearchParams({ a: 'é &' }) }), { form: { a: 'é &' } })
  for (const body of [Buffer.from('ab'), new Uint8Array([0, 97, 98]).subarray(1), new TextEncoder().encode('ab').buffer, 'ab']) t.equal((await readMessage({ body })).body, 'ab')
  t.has(await readMessage({ method: 'put', url: new URL('https://a.example:8/é?n=Zoë#top'), params: { id: 7 }, headers: { 'X-A': [1, '2'], none: undefined } }), {
    method: 'PUT', protocol: 'https', host: 'a.example:8', url: '/%C3%A9?n=Zo%C3%AB', query: { n: 'Zoë' }, params: { id: 7 }, headersAll: { 'x-a': ['1', '2'] }
  })
  t.has(await readMessage({ url: 'a?b=c d', headers: new Headers({ cookie: 'c=1' }) }), { path: '/a', query: { b: 'c d' }, cookies: { c: '1' } })
})

test('a body given as text keeps its characters, whatever charset it names', async (t) => {
  const view = await readMessage({ headers: { 'content-type': XML }, body: '<?xml version="1.0" encoding="ISO-8859-1"?><a>é€</a>' })
  t.equal(view.xml.a, 'é€')
  t.equal((await readMessage({ headers: { 'content-type': `${XML}; charset=utf-16` }, body: '<a>b</a>' })).xml.a, 'b')
})

test("readMessage's options also hold for a request that has a view already", async (t) => {
  const app = await build(t)
  app.post('/', async (request) => [String((await readMessage(request, { exactNumbers: true })).json), (await failure(readMessage(request, { bodyLimit: 3 }))).statusCode, await readMessage(request) === request.extractRequest()])
  t.strictSame((await app.inject({ method: 'POST', url: '/', headers: { 'content-type': JSON_TYPE }, payload: '10.50' })).json(), ['10.50', 413, true])
})

test('a body that was given as text stays the same when its view is read under other options', async (t) => {
  for (const [type, body] of [
    ['text/plain; charset=ISO-8859-1', 'Zoë'],
    ['text/plain; charset=utf-16', 'Zoe'],
    [XML, '<?xml version="1.0" encoding="ISO-8859-1"?><a>Zoë</a>']
  ]) {
    const view = await readMessage({ headers: { 'content-type': type }, body })
    t.equal((await readMessage(view, { exactNumbers: true })).body, body, type)
  }
})

test('what is no message is an error that lists what is accepted', async (t) => {
  const renderer = await standalone(t, { templates: { a: '' } })
  for (const message of ['<a/>', null, 7, [], Buffer.alloc(1), new Map(), { json: {} }, Promise.resolve()]) {
    const expected = { code: 'FST_RENDER_INVALID_CONFIG', message: /FastifyRequest, a view, a Fetch Request or Response, a Node IncomingMessage, or \{ method\?/ }
    t.match(await failure(readMessage(message)), expected)
    t.match(await failure(renderer.renderRequest('a', {}, { request: message })), expected)
  }
  t.match(await failure(readMessage(Promise.resolve())), { message: /await it/ })
  t.match(await failure(readMessage({ query: {} })), { message: /the key "query"/ })
  t.match(await failure(readMessage({ body: new FormData() })), { message: /in a Fetch Request/ })
  t.match(await failure(readMessage({}, { limit: 1 })), { message: /"options.limit"/ })
})

test('the body of a Fetch message can still be read afterwards', async (t) => {
  const form = new FormData()
  form.set('a', 'é')
  const [request, response] = [new Request('https://a.example/', { method: 'POST', body: form }), Response.json([1], { status: 202 })]
  t.has(await readMessage(request), { form: { a: 'é' }, original: request })
  t.has(await readMessage(response), { status: 202, json: [1] })
  t.strictSame([(await request.formData()).get('a'), await response.json()], ['é', [1]])

  const late = await readMessage(response)
  t.equal(late.status, 202)
  t.throws(() => late.json, { code: 'FST_RENDER_NO_REQUEST', message: /already been read/ })
})

test('a message past bodyLimit is refused without reading the rest', async (t) => {
  let chunks = 0
  function * endless () {
    for (;;) yield Buffer.alloc(1000, chunks++)
  }
  const messages = [
    () => incoming(Readable.from(endless(), { highWaterMark: 1 })),
    () => new Request('http://a.example', { method: 'POST', body: ReadableStream.from(endless()), duplex: 'half' }),
    () => incoming(Readable.from(endless()), { 'content-length': '5001' }),
    () => ({ body: Buffer.alloc(5001) }),
    () => ({ headers: { 'content-encoding': 'gzip' }, body: gzipSync(Buffer.alloc(1e6)) })
  ]
  for (const create of messages) {
    chunks = 0
    t.match(await failure(readMessage(create(), { bodyLimit: 5000 })), { statusCode: 413, message: /bodyLimit \(5000 bytes\)/ })
    t.ok(chunks < 12)
  }
  t.equal((await readMessage({ body: Buffer.alloc(2 ** 20) })).bytes.length, 2 ** 20)
  t.match(await failure(readMessage({ body: Buffer.alloc(2 ** 20 + 1) })), { statusCode: 413 })
})

test('a server can answer 413 for a stream that it has stopped reading', async (t) => {
  const origin = await listening(t, createServer((request, response) => {
    readMessage(request, { bodyLimit: 10 }).catch(({ statusCode }) => response.writeHead(statusCode, { connection: 'close' }).end())
  }))
  t.equal((await fetch(origin, { method: 'POST', body: ReadableStream.from([Buffer.alloc(11)]), duplex: 'half' })).status, 413)
})

test('a request is inflated, and may be read many times', async (t) => {
  const message = incoming(Readable.from([brotliCompressSync(gzipSync('a'))]), { 'content-encoding': 'gzip, identity, BR' })
  t.strictSame((await Promise.all([readMessage(message), readMessage(message)])).map(({ body }) => body), ['a', 'a'])
  for (const [encoding, message] of [['gzip', /not valid gzip/], ['compress', /not supported/], ['br,br,br,br', /more than 3/]]) {
    t.match(await failure(readMessage({ headers: { 'content-encoding': encoding }, body: 'a' })), { message })
  }
})

test('a stream that a platform has read gives its rawBody, or says that it is gone', async (t) => {
  const message = incoming(Readable.from(['<a>1</a>']), { 'content-type': XML })
  const rawBody = await buffer(message)
  const gone = await readMessage(message)
  t.throws(() => gone.xml, { code: 'FST_RENDER_NO_REQUEST', message: /rawBody/ })
  t.has(await readMessage(Object.assign(message, { rawBody, originalUrl: '/app/a', params: { id: '7' } })), { xml: { a: '1' }, path: '/app/a', params: { id: '7' } })
  t.match(await failure(readMessage(incoming(new PassThrough()).destroy(new Error('reset')))), { statusCode: 400, message: /did not arrive whole: reset/ })
})

test("a request outside the plugin's scope gives all but a body that nothing has kept", async (t) => {
  const app = bare(t).all('/:id', async (request) => {
    const view = await readMessage(request)
    return [view.params.id, view.body]
  })
  t.strictSame((await app.inject('/7')).json(), ['7', ''])
  t.match((await app.inject({ method: 'POST', url: '/7', payload: {} })).json(), { code: 'FST_RENDER_NO_REQUEST', message: /outside the plugin's scope/ })
})

test("an upstream's SOAP reply, in ISO-8859-1 and gzipped, is reshaped by a template", async (t) => {
  const envelope = binary('<?xml version="1.0" encoding="ISO-8859-1"?><s:Envelope xmlns:s="urn:s"><s:Body><Name>Ren\xe9</Name></s:Body></s:Envelope>')
  const origin = await listening(t, createServer((_request, response) => response.writeHead(200, { 'content-type': 'text/xml', 'content-encoding': 'gzip' }).end(gzipSync(envelope))))
  const app = await build(t, { templates: { 'a.json': '[<%= it.upstream.status %>, <%= xmlText(it.upstream.xml, "Envelope/Body/Name") %>]' } })
  app.get('/', async (_request, reply) => reply.renderRequest('a', { upstream: await readMessage(await fetch(origin)) }))
  t.equal((await app.inject('/')).body, '[200, "René"]')
})

test('a broken upstream body is a 502 that names the cause', async (t) => {
  const renderer = await standalone(t, {
    templates: { own: '<%= request.xml.a.b %>', data: '<%= it.upstream.xml.a.b %>', json: '<%= request.json %>', form: '<%= form("a") %>', text: '<%= request.body %>' }
  })
  const response = (body, type, status = 200) => new Response(body, { status, headers: { 'content-type': type } })
  const cases = [
    ['own', response('<a><b></a>', XML), /expected <\/b>/],
    ['own', response('<html>', 'text/html', 503), /reads XML.*is text\/html, with the status 503/],
    ['own', response(null, XML, 204), /is empty, with the status 204/],
    ['json', response('{', JSON_TYPE), /not valid JSON/],
    ['text', response(binary('\xe9'), 'text/plain'), /not valid UTF-8/],
    ['form', response('a=%E9', 'application/x-www-form-urlencoded'), /not valid UTF-8/],
    ['text', response('a', 'text/plain; charset=nope'), /"nope"/],
    ['text', response(Buffer.alloc(2 ** 20 + 1), 'text/plain'), /bodyLimit/]
  ]
  for (const [name, request, message] of cases) {
    const expected = { code: 'FST_RENDER_BAD_UPSTREAM', statusCode: 502, message }
    t.match(await failure(renderer.renderRequest(name, {}, { request })), expected)
    if (name === 'own') t.match(await failure(renderer.renderRequest('data', { upstream: await readMessage(request) }, { request: {} })), expected)
  }

  const upstream = await readMessage(response('a=%E9', 'application/x-www-form-urlencoded'))
  t.throws(() => upstream.form.a, { statusCode: 502 })
  await renderer.templates.update('needs', '<%= required(it.id, "id") %>')
  t.match(await failure(renderer.renderRequest('needs', { upstream, id: upstream.json })), { statusCode: 400 }, "the handler's own look at the reply is not the template's")

  const origin = await listening(t, createServer((_request, response) => response.writeHead(200, { 'content-length': 9 }).write('a', () => response.destroy())))
  const cut = await failure(fetch(origin).then(readMessage))
  t.ok(cut instanceof errors.FST_RENDER_BAD_UPSTREAM)
  t.match(cut.message, /did not arrive whole: other side closed/)
})
