import { once } from 'node:events'
import { connect } from 'node:net'
import { PassThrough, Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import { test } from 'tap'
import { build, eventually, failure } from '../../helper.js'

const MIB = 2 ** 20
const JSON_TYPE = { 'content-type': 'application/json' }
const templates = {
  'order.json': '---\nroute: POST /orders\nstatus: 201\n---\n<%= request.json.id %>',
  'users/one.txt': '---\nroute: GET /users/:id\n---\nhello'
}

const mock = (t, journal = true, server = {}) => build(t, { templates, routes: true, journal }, server)
const listen = (app) => app.listen({ host: '127.0.0.1', port: 0 })
const post = (app, url, payload, headers = JSON_TYPE) => app.inject({ method: 'POST', url, payload, headers })
const urlsOf = (app, filter) => app.journal.list(filter).map(({ url }) => url)

test('an entry has what was sent, and how it was answered', async (t) => {
  const app = await mock(t)
  const origin = await listen(app)
  const body = '{"id": 12345678901234567890, "name": "Zoë"}'
  const before = Date.now()
  await fetch(`${origin}/orders?a=1`, { method: 'POST', headers: { ...JSON_TYPE, 'X-Id': '7' }, body })

  const [{ time, ms, headers, response, ...entry }] = app.journal.list()
  const json = { id: 12345678901234567890n, name: 'Zoë' }
  const sent = { method: 'POST', url: '/orders?a=1', query: { a: '1' }, params: {}, body, json }
  t.strictSame(entry, { ...sent, status: 201, template: 'order', notes: [] })
  t.strictSame(response, {
    headers: { 'content-type': 'application/json; charset=utf-8', 'content-length': '20' },
    body: '12345678901234567890',
    json: json.id
  })
  t.match(headers, { 'x-id': '7', ...JSON_TYPE })
  t.ok(Date.parse(time) >= before - 1 && Date.parse(time) <= Date.now() && ms > 0)

  app.journal.list()[0].json.name = 'changed'
  t.strictSame(app.journal.list()[0].json, json, 'a caller gets a copy')
})

test('a body is listed whether or not anything matched, parsed or read it', async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  app.addHook('onRequest', async (request, reply) => { if (request.url === '/locked') return reply.code(401).send() })
  await app.register(parserPlugin, { templates, routes: true, journal: true })
  app.post('/own', async () => 'ok')
  const origin = await listen(app)

  const binary = Buffer.from([0xff, 0, 0xfe])
  const zipped = gzipSync('{}')
  for (const [url, type, body, status, expected] of [
    ['/orders', 'application/json', '{oops', 400, { body: '{oops' }],
    ['/own', 'application/json', '{oops', 400, { body: '{oops' }],
    ['/own', 'text/plain', '{"a":1}', 200, { body: '{"a":1}', json: { a: 1 } }],
    ['/own', 'image/png', binary, 415, { base64: '/wD+' }],
    ['/own', 'text/xml; charset=latin1', Buffer.from('<é/>', 'latin1'), 200, { body: '<é/>' }],
    ['/nowhere', 'application/json', 'null', 404, { body: 'null', json: null }],
    ['/nowhere', 'application/json', '['.repeat(300) + ']'.repeat(300), 404, { body: '['.repeat(300) + ']'.repeat(300) }],
    ['/nowhere', 'application/gzip', zipped, 404, { base64: zipped.toString('base64') }],
    ['/nowhere', 'application/x-other', 'a'.repeat(300_000), 404, { body: 'a'.repeat(300_000) }],
    ['/nowhere', 'text/plain', '', 404, { body: '' }],
    ['/locked', 'application/json', '[1]', 401, { body: '[1]', json: [1] }]
  ]) {
    await fetch(origin + url, { method: 'POST', headers: { 'content-type': type }, body })
    const { time, ms, headers, template, query, params, response, error, notes, ...entry } = app.journal.list().at(-1)
    t.strictSame(entry, { method: 'POST', url, ...expected, status }, `${url}, ${type}`)
  }

  await app.inject({ url: '/users/1', payload: 'asked', headers: { 'content-type': 'text/plain' } })
  t.match(app.journal.list().at(-1), { method: 'GET', body: 'asked', status: 200 })
})

test('a body that cannot be kept is left out, and its request is listed', async (t) => {
  const app = await mock(t, true, { bodyLimit: 10 })
  app.post('/secret', { config: { captureBody: false } }, async () => 'ok')
  app.post('/unlisted', { config: { journal: false } }, async () => 'ok')
  const { port } = new URL(await listen(app))
  for (const url of ['/orders', '/nowhere']) await post(app, url, '"more than ten bytes"')
  for (const url of ['/secret', '/unlisted']) await post(app, url, '1')
  await post(app, '/nowhere', Readable.from(['more than ', 'ten bytes']), { 'content-type': 'image/png' })

  const socket = connect(port, '127.0.0.1')
  socket.write('POST /cut HTTP/1.1\r\nhost: a\r\ncontent-type: image/png\r\ncontent-length: 9\r\n\r\nabc')
  await once(app.server, 'request')
  socket.destroy()
  await eventually(() => app.journal.list().length === 5)

  t.strictSame(urlsOf(app), ['/orders', '/nowhere', '/secret', '/nowhere', '/cut'])
  t.strictSame(app.journal.list().filter((entry) => 'body' in entry || 'base64' in entry), [])
})

test('it takes no body away from a handler that streams it', async (t) => {
  const app = await mock(t)
  app.addContentTypeParser('application/x-stream', (request, payload, done) => done(null, payload))
  app.post('/echo', (request, reply) => reply.send(request.body))
  const response = await post(app, '/echo', 'all of it', { 'content-type': 'application/x-stream' })
  t.equal(response.body, 'all of it')
  t.strictSame(urlsOf(app), ['/echo'])
})

test('hijacked, slow and open replies are listed, in the order of arrival', async (t) => {
  const app = await mock(t)
  const slow = new PassThrough()
  const open = new PassThrough()
  app.get('/slow', async () => String(await once(slow, 'data')))
  app.get('/hijacked', (request, reply) => { reply.hijack().raw.writeHead(202).end() })
  app.get('/open', async () => open)
  app.get('/cached', { onSend: async (request, reply) => { reply.code(304) } }, async () => '')
  const origin = await listen(app)

  const waiting = fetch(`${origin}/slow`)
  await once(app.server, 'request')
  open.write('first')
  for (const path of ['/hijacked', '/cached', '/open']) await fetch(origin + path)
  slow.end('done')
  await waiting
  const listed = app.journal.list().map(({ status, url }) => `${status} ${url}`)
  t.strictSame(listed, ['200 /slow', '202 /hijacked', '304 /cached', '200 /open'])
  open.end()
  app.server.closeAllConnections()
})

test('a filter picks entries, and a wrong one is refused', async (t) => {
  const app = await mock(t)
  await post(app, '/orders', '{"id": 1}')
  for (const url of ['/users/1?a', '/users/Zo%C3%AB', '/orders']) await app.inject(url)

  t.strictSame(urlsOf(app, { method: 'post' }), ['/orders'])
  t.strictSame(urlsOf(app, { path: '/users/1' }), ['/users/1?a'])
  for (const path of ['/users/Zoë', '/users/Zo%C3%AB']) t.strictSame(urlsOf(app, { path }), ['/users/Zo%C3%AB'])
  t.strictSame(urlsOf(app, { template: 'users/one' }), ['/users/1?a', '/users/Zo%C3%AB'])
  t.strictSame(app.journal.list({ path: '/orders', status: 404 }).map(({ method }) => method), ['GET'])

  t.throws(() => app.journal.list({ url: '/orders' }), /unknown option "filter.url"/)
  t.throws(() => app.journal.list({ status: '404' }), /"filter.status" must be a status/)
  t.throws(() => app.journal.list({ path: '/users/1?a' }), /"filter.path" must be a path with no query/)
  app.journal.clear()
  t.strictSame(app.journal.list(), [])
})

test('it keeps the latest requests, up to its size', async (t) => {
  for (const [journal, size] of [[{ size: 2 }, 2], [true, 1000]]) {
    const app = await mock(t, journal)
    for (let i = 0; i <= size; i++) await app.inject(`/users/${i}`)
    t.strictSame([urlsOf(app).length, urlsOf(app)[0]], [size, '/users/1'])
  }
})

test('bodies, headers and URLs all count towards its 32 MiB', async (t) => {
  const app = await mock(t, true, { bodyLimit: 40 * MIB })
  const large = 'a'.repeat(7 * MIB)
  for (const request of [
    { method: 'POST', url: '/none', payload: large, headers: { 'content-type': 'text/plain' } },
    { url: '/none', headers: { large } },
    { url: `/none?${large}` }
  ]) {
    app.journal.clear()
    for (let i = 0; i < 5; i++) await app.inject(request)
    t.equal(app.journal.list().length, 4)
  }

  await post(app, '/huge', Buffer.alloc(33 * MIB), { 'content-type': 'image/png' })
  t.equal(app.journal.list().length, 5, 'a body that cannot fit pushes nothing out')
  t.notOk('body' in app.journal.list({ path: '/huge' })[0])
})

test('each scope has its own, and there is none unless it is asked for', async (t) => {
  const app = Fastify()
  const scopes = {}
  for (const [name, journal] of Object.entries({ a: true, b: {}, c: undefined })) {
    app.register(async (scope) => {
      scopes[name] = scope
      await scope.register(parserPlugin, { journal })
      scope.get(`/${name}`, async () => name)
    })
  }
  t.teardown(() => app.close())
  for (const url of ['/a', '/b', '/c']) await app.inject(url)
  t.strictSame([urlsOf(scopes.a), urlsOf(scopes.b), scopes.c.journal], [['/a'], ['/b'], undefined])

  t.match(await failure(mock(t, 5)), { message: /"journal" must be true, false or \{ size \}/ })
  t.match(await failure(mock(t, { size: 0 })), { message: /"journal.size" must be an integer of 1 or more/ })
})

test('a refusal is not held back for a body that never comes', async (t) => {
  const app = await mock(t, true, { forceCloseConnections: true })
  app.addHook('onRequest', async (_request, reply) => reply.code(401).send())
  await listen(app)
  const socket = connect(app.server.address().port, '127.0.0.1')
  socket.write('POST /orders HTTP/1.1\r\nHost: a\r\nContent-Length: 10\r\n\r\n')
  t.match(String(await once(socket, 'data')), /^HTTP\/1.1 401/)
  socket.destroy()
  t.strictSame(app.journal.list().map(({ status, body }) => [status, body]), [[401, undefined]])
})

test('a path is found as the router reads it', async (t) => {
  for (const useSemicolonDelimiter of [true, false]) {
    const app = await mock(t, true, { routerOptions: { useSemicolonDelimiter } })
    await app.inject('/p;x=1')
    t.strictSame(urlsOf(app, { path: '/p' }), useSemicolonDelimiter ? ['/p;x=1'] : [])
    t.strictSame(urlsOf(app, { path: '/p;x=1' }), useSemicolonDelimiter ? [] : ['/p;x=1'])
  }
})

test('a request in absolute form is found by its path', async (t) => {
  const app = await mock(t)
  const { port } = new URL(await listen(app))
  const socket = connect(port, '127.0.0.1').resume()
  socket.write('GET http://localhost/users/7?a HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n')
  await once(socket, 'close')
  t.strictSame(urlsOf(app, { path: '/users/7' }), ['http://localhost/users/7?a'])
})
