import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer, get } from 'node:http'
import { connect as connectHttp2 } from 'node:http2'
import { promisify } from 'node:util'
import { serve } from '@hono/node-server'
import fc from 'fast-check'
import { createRenderer, readMessage } from 'fastify-render-request/core'
import { Hono } from 'hono'
import { test } from 'tap'
import { build, eventually, failure, listening, standalone } from '../helper.js'
import { folder, write } from '../store/loaders/helper.js'
import { listen, multipart, MULTIPART } from '../message/support.js'

test('a renderer renders with no app, over a message or over none', async (t) => {
  const templates = {
    'push.json': '{"ref": <%= request.json.ref %>}',
    'mail.html': '<b><%= it.n %></b>',
    'mail.txt': '<%= it.n %>'
  }
  const renderer = await standalone(t, { templates })
  const request = { body: { ref: 'main' } }
  t.strictSame(await renderer.renderRequest('push', {}, { request, as: 'json' }), { ref: 'main' })
  t.strictSame(await renderer.renderFormats('mail', { n: '&' }, { request: {} }), { html: '<b>&amp;</b>', txt: '&' })
  t.match(await failure(renderer.renderRequest('push')), { code: 'FST_RENDER_NO_REQUEST' })
  await renderer.close()
  t.match(await failure(renderer.respond('mail')), { code: 'FST_RENDER_CLOSED' })
})

test('a renderer checks its options, and takes none that need Fastify', async (t) => {
  for (const options of [{ routes: true }, { parsers: {} }, { logger: {} }, { bodyLimit: 0 }]) {
    const error = await failure(createRenderer(options))
    t.match(error, { code: 'FST_RENDER_INVALID_CONFIG', message: `"${Object.keys(options)}"` })
  }
})

test('a renderer follows its folder, and reports to its logger', async (t) => {
  const root = folder(t, { 'a.txt': 'one' })
  const errors = []
  const logger = { warn () {}, error: ({ err }) => errors.push(err) }
  const renderer = await standalone(t, { root, watch: true, logger })
  write(root, { 'a.txt': 'two', 'b.txt': '<% if ( %>' })
  await eventually(async () => await renderer.renderRequest('a') === 'two' && errors.length > 0)
  t.match(errors, [{ template: 'b.txt' }])
})

test('the core entry loads no Fastify, and a plain template no library of a feature', async (t) => {
  const script = `import { createRequire } from 'node:module'
    const { createRenderer } = await import('fastify-render-request/core')
    const renderer = await createRenderer({ templates: { a: '<%= request.json.a %>' } })
    await renderer.renderRequest('a', {}, { request: { body: { a: 1 } } })
    const paths = Object.keys(createRequire(import.meta.url).cache)
    console.log(paths.flatMap((path) => /.*node_modules.((?:@[^/]+.)?[^/]+)/.exec(path)?.[1] ?? []).join())`
  const env = { ...process.env, NODE_OPTIONS: '' }
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { env })
  const { dependencies } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url)))
  const alwaysLoaded = ['@fastify/error', 'fast-decode-uri-component', 'quick-lru']
  const optional = ['fastify', ...Object.keys(dependencies)].filter((name) => !alwaysLoaded.includes(name))
  t.strictSame(optional.filter((name) => stdout.trim().split(',').includes(name)), ['eslint-scope'])
})

test('respond gives the status, headers, negotiation and layouts of a reply', async (t) => {
  const setHeaders = "response.header('set-cookie', 'a=1').header('set-cookie', 'b=2')" +
    ".header('x-a', 1).header('x-a', [2, 3])"
  const options = {
    layouts: ['base'],
    i18n: {
      defaultLocale: 'en',
      translations: { en: { hi: 'Hi' }, de: { hi: 'Hallo' } },
      locale: (request) => request.extractRequest().query.lang
    },
    templates: {
      'base.html': '<main><%~ it.body %></main>',
      'a.html': `---\nstatus: 201\n---\n<% ${setHeaders} %><%= T('hi') %>`,
      'a.json': '---\ntype: application/problem+json\n---\n<%= T("hi") %>',
      'a.xml': '---\ntype: application/atom+xml\n---\n<a/>',
      'none.json': '<% response.status(204) %>',
      png: "<% response.bytes(Buffer.from([137, 80]), 'image/png') %>"
    }
  }
  const [renderer, origin] = [await standalone(t, options), await listen(await build(t, options))]
  const transportHeaders = ['date', 'connection', 'keep-alive', 'content-length']
  async function describe (response) {
    const headers = [...response.headers].filter(([name]) => !transportHeaders.includes(name))
    return [response.status, await response.text(), headers]
  }
  for (const [name, query, init] of [
    ['a', '', { headers: { 'accept-language': 'de' } }],
    ['a', '?lang=de', { headers: { accept: 'application/json' } }],
    ['a', '', { headers: { accept: 'application/xml' } }],
    ['a', '', { method: 'HEAD' }], ['none', '', {}], ['png', '', {}]
  ]) {
    const request = new Request(`${origin}/render/${name}${query}`, init)
    const responded = await describe(await renderer.respond(name, {}, { request }))
    t.strictSame(responded, await describe(await fetch(request)), `${name} ${JSON.stringify(init)}`)
  }
})

test('a template serves through node:http and through Hono', async (t) => {
  const echo = '---\nstatus: 201\n---\n{"id": <%= xmlText(request.xml, "a/id") %>, "q": <%= query("q") %>}'
  const renderer = await standalone(t, { templates: { 'echo.json': echo } })
  const plain = await listening(t, createServer(async (request, response) => {
    const answer = await renderer.respond('echo', {}, { request })
    response.writeHead(answer.status, [...answer.headers].flat()).end(Buffer.from(await answer.arrayBuffer()))
  }))
  const hono = new Hono().post('/', (c) => renderer.respond('echo', {}, { request: c.req.raw }))
  const server = serve({ fetch: hono.fetch, port: 0, hostname: '127.0.0.1', overrideGlobalObjects: false })
  t.teardown(() => server.close().closeAllConnections())
  await once(server, 'listening')

  for (const origin of [plain, `http://127.0.0.1:${server.address().port}`]) {
    const post = { method: 'POST', headers: { 'content-type': 'text/xml' }, body: '<a><id>007</id></a>' }
    const response = await fetch(`${origin}/?q=%22`, post)
    const answer = [response.status, response.headers.get('content-type'), await response.json()]
    t.strictSame(answer, [201, 'application/json; charset=utf-8', { id: '007', q: '"' }])
  }
})

test('every call that has options.request takes any message', async (t) => {
  const app = await build(t, { templates: { a: '<%= request.method %> <%= request.body %>' } })
  const put = new Request('http://a.example', { method: 'PUT', body: 'fetch' })
  app.get('/', async (request) => [
    await request.renderRequest('a', {}, { request: { body: 'plain' } }),
    (await request.renderFormats('a', {}, { request: put })).txt,
    await app.renderRequest('a', {}, { request: await readMessage({ body: 'view' }) }),
    await (await standalone(t, { templates: { a: '<%= request.path %>' } })).renderRequest('a', {}, { request })
  ])
  t.strictSame((await app.inject('/')).json(), ['POST plain', 'PUT fetch', 'POST view', '/'])
})

test('an HTTP/2 request is a message, with its raw query read as UTF-8', async (t) => {
  const app = await build(t, { templates: { a: '<%= query("n") %>' } }, { http2: true })
  app.get('/raw', (request) => app.renderRequest('a', {}, { request: request.raw }))
  const session = connectHttp2(await listen(app))
  try {
    for (const path of ['/render/a', '/raw']) {
      const stream = session.request({ ':path': Buffer.from(`${path}?n=Zoë`).toString('latin1') })
      t.equal(Buffer.concat(await stream.toArray()).toString(), 'Zoë', path)
    }
  } finally {
    session.close()
  }
})

test("a response of Node's client is a message", async (t) => {
  const origin = await listening(t, createServer((_request, response) => {
    response.writeHead(404, { 'content-type': 'application/json' }).end('[1]')
  }))
  const view = await readMessage((await once(get(origin), 'response'))[0])
  t.strictSame([view.status, view.json], [404, [1]])
})

test('the same bytes give the same view and the same answer by every way in', async (t) => {
  const fields = 'method url path cookies query queryAll queryTree form formAll formTree files parts body json xml'
  const reads = fields.split(' ').map((field) => `attempt(() => request.${field})`)
  const source = `<%= [${reads}, base64Encode(request.bytes), header('x-a')] %>`
  function attempt (read) {
    try {
      return JSON.stringify(read(), (_, value) => typeof value === 'bigint' ? `${value}n` : value) ?? null
    } catch (error) {
      return [error.code, error.message]
    }
  }
  const helpers = { attempt }
  const renderer = await standalone(t, { helpers, templates: { 'all.json': source } })
  const app = await build(t, { helpers, routes: true, templates: { 'all.json': `---\nroute: POST /*\n---\n${source}` } })
  const throughFastify = await listen(app)
  const throughNode = await listening(t, createServer(async (request, response) => {
    response.end(await renderer.renderRequest('all', {}, { request }))
  }))

  const text = fc.string({ unit: fc.constantFrom(...'ab[]=&%+"<é€😀 ', '%E9', '%C3%A9'), maxLength: 12 })
  const charset = fc.constantFrom(
    ['utf8', ''], ['latin1', '; charset=iso-8859-1'], ['latin1', ''], ['utf16le', '; charset=utf-16le']
  )
  const upload = (field, file) => {
    return multipart(['name="a[0]"', Buffer.from(field, 'latin1')], ['name="f"; filename="f"', file])
  }
  const encoded = (type, source) => fc.tuple(source, charset)
    .map(([value, [encoding, label]]) => [type + label, Buffer.from(value, encoding)])
  const body = fc.oneof(
    encoded('application/json', fc.oneof(fc.json(), fc.bigInt().map(String), text)),
    encoded('text/xml', text.map((value) => `<a k="1"><b>${value}</b><b/></a>`)),
    encoded('application/x-www-form-urlencoded', text),
    encoded('text/plain', text),
    fc.tuple(text, text).map(([field, file]) => [MULTIPART, upload(field, file)]),
    fc.uint8Array().map((bytes) => ['application/octet-stream', Buffer.from(bytes)])
  )
  await t.resolves(fc.assert(fc.asyncProperty(body, text, async ([type, bytes], query) => {
    const { pathname, search } = new URL(`http://a.example/a/b?${query}&z`)
    const url = pathname + search
    const init = { method: 'POST', headers: { 'content-type': type, cookie: 'c=%C3%A9', 'x-a': '1' }, body: bytes }
    const request = new Request(`http://a.example${url}`, init)
    const answers = await Promise.all([
      renderer.renderRequest('all', {}, { request: { url, ...init } }),
      renderer.respond('all', {}, { request }).then((response) => response.text()),
      app.renderRequest('all', {}, { request: await readMessage({ url, ...init }) }),
      ...[throughFastify, throughNode].map((origin) => fetch(origin + url, init).then((response) => response.text()))
    ])
    for (const answer of answers) assert.equal(answer, answers[0])
  }), { seed: 20261220, numRuns: 250 }))
})
