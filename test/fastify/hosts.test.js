import { once } from 'node:events'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import autoload from '@fastify/autoload'
import httpProxy from '@fastify/http-proxy'
import replyFrom from '@fastify/reply-from'
import websocket from '@fastify/websocket'
import parserPlugin from 'fastify-render-request'
import { test } from 'tap'
import { build, failure, listening } from '../helper.js'
import { bare, binary, FORM, JSON_TYPE, multipart, MULTIPART, post, XML } from '../message/support.js'

const templates = { 'page.html': '<%= it.user %>|<%= it.token %>', 'base.html': '<script nonce="<%= it.nonce %>"></script><%~ it.body %>' }

function fillLocals (app) {
  app.addHook('onRequest', async (_request, reply) => { reply.locals = { user: 'Ada', token: 't', nonce: 'n' } })
}

test('locals lie under the data of every reply, also in error and not-found handlers', async (t) => {
  for (const locals of [(_request, reply) => reply.locals, async (_request, reply) => reply.locals]) {
    const app = await build(t, { templates, layouts: ['base'], locals })
    fillLocals(app)
    app.get('/fail', () => { throw new Error('no') })
    app.setErrorHandler((_error, _request, reply) => reply.code(500).renderRequest('page', { user: 'error' }))
    app.setNotFoundHandler((_request, reply) => reply.code(404).renderRequest('page', { user: 'lost' }))
    for (const [url, user] of [['/render/page', 'Ada'], ['/fail', 'error'], ['/nowhere', 'lost']]) {
      t.equal((await app.inject(url)).body, `<script nonce="n"></script>${user}|t`)
    }
    t.strictSame(app.logs, [])
  }
})

test('with locals, data keeps the getters and methods of its class', async (t) => {
  const app = await build(t, { templates: { a: '<%= it.name %> <%= it.greet() %> <%= it.site %>' }, locals: () => ({ site: 'Shop', name: 'nobody' }) })
  app.get('/', (_request, reply) => reply.renderRequest('a', new (class { #name = 'Ada'; get name () { return this.#name } greet () { return `Hi ${this.#name}` } })()))
  t.equal((await app.inject('/')).body, 'Ada Hi Ada Shop')
})

test('a fault in locals goes to the error handler', async (t) => {
  // eslint-disable-next-line prefer-promise-reject-errors
  for (const [locals, message] of [[() => { throw new Error('sync') }, 'sync'], [() => Promise.reject('text'), 'text'], [async () => 'a', /"locals" must give an object/]]) {
    t.match((await (await build(t, { templates, locals })).inject('/render/page')).json(), { statusCode: 500, message })
  }
  t.equal((await (await build(t, { templates, locals: () => null })).inject('/render/page')).body, '|')
})

test('reply.locals without the option earns one warning', async (t) => {
  const app = await build(t, { templates })
  fillLocals(app)
  await Promise.all([app.inject('/render/page'), app.inject('/render/page')])
  t.strictSame(app.logs.map(({ msg }) => /locals: \(request, reply\) => reply\.locals/.test(msg)), [true])
})

test('where a platform has read the stream and left rawBody, the view reads that', async (t) => {
  for (const ownParser of [false, true]) {
    const app = await build(t, { templates: { a: '<%= request.xml?.a ?? request.json?.a ?? form("a") %> <%= request.bytes.length %>' } })
    if (ownParser) app.addContentTypeParser(JSON_TYPE, (_request, payload, done) => done(null, payload.body))
    app.post('/parsed', async (request) => request.body)
    await app.ready()
    const origin = await listening(t, createServer(async (request, response) => {
      Object.assign(request, { rawBody: await buffer(request), body: { a: 'parsed' } })
      app.server.emit('request', request, response)
    }))
    const send = async (path, type, body) => await (await fetch(origin + path, { method: 'POST', headers: { 'content-type': type }, body })).text()
    for (const [type, body] of [[XML, '<a>1</a>'], [JSON_TYPE, '{"a": 1}'], [FORM, 'a=1&b=23']]) t.equal(await send('/render/a', type, body), '1 8', type)
    t.equal(await send('/parsed', JSON_TYPE, '{"a":1}'), ownParser ? '{"a":"parsed"}' : '{"a":1}')
  }
})

test("an app that has removed Fastify's JSON and text parsers still refuses those types", async (t) => {
  const app = bare(t)
  app.removeAllContentTypeParsers()
  await app.register(parserPlugin, { parsers: { other: true } })
  app.post('/', async () => 'taken')
  const types = [JSON_TYPE, 'Text/Plain; charset=utf-8', 'application/ld+json', 'text/csv']
  t.strictSame(await Promise.all(types.map(async (type) => (await post(app, '/', type, '1')).statusCode)), [415, 415, 200, 200])
})

test("a proxy in the plugin's scope forwards the client's bytes and type", async (t) => {
  const upstream = await listening(t, createServer(async (request, response) => response.end(`${request.headers['content-type']} ${(await buffer(request)).toString('hex')}`)))
  const app = await build(t)
  await app.register(httpProxy, { upstream, prefix: '/proxy', preValidation: async () => {} })
  await app.register(httpProxy, { upstream, prefix: '/stream' })
  await app.register(async (scope) => {
    await scope.register(replyFrom, { base: upstream })
    scope.post('/from', (_request, reply) => reply.from('/'))
    scope.post('/own', (_request, reply) => reply.from('/', { body: 'a', contentType: 'text/x-own' }))
    scope.post('/changed', (request, reply) => {
      request.body = 'b'
      reply.from('/')
    })
  })

  const bodies = [[FORM, binary('a=%e9+1&a')], ['text/xml; charset=iso-8859-1', binary('<a>\xe9</a>')], [MULTIPART, multipart(['name="a"; filename="a"', 'x'])], ['application/ld+json', binary('[1.0]')]]
  for (const url of ['/from', '/proxy/a', '/stream/a']) {
    for (const [type, bytes] of bodies) t.equal((await post(app, url, type, bytes)).body, `${type} ${bytes.toString('hex')}`, `${url} ${type}`)
  }
  t.equal((await post(app, '/own', XML, '<a/>')).body, 'text/x-own 61')
  t.equal((await post(app, '/changed', XML, '<a/>')).body, `${XML} 62`)
})

test('a Fastify below the peer range refuses the plugin at the start', async (t) => {
  const app = bare(t)
  Object.defineProperty(app, 'version', { value: '5.6.0' })
  t.match(await failure(app.register(parserPlugin).ready()), { code: 'FST_ERR_PLUGIN_VERSION_MISMATCH', message: '^5.12.10' })
})

test('the shared options of @fastify/autoload give an error with the way out, and that way works', async (t) => {
  const dir = t.testdir({
    bare: { 'render.js': "export { default } from 'fastify-render-request'" },
    wrapped: {
      'render.js': `import fp from 'fastify-plugin'
        import parserPlugin from 'fastify-render-request'
        export default fp(async (app) => { await app.register(parserPlugin, { templates: { a: 'a' } }) })`
    }
  })
  const load = (name) => bare(t).register(autoload, { dir: `${dir}/${name}`, options: { database: 'x' }, forceESM: true }).ready()
  t.match(await failure(load('bare')), { message: /"database".*@fastify\/autoload.*export default fp\(async/ })
  t.equal(await (await load('wrapped')).renderRequest('a'), 'a')
})

test('injectWS, which has no rawHeaders, gives its headers', async (t) => {
  const app = await build(t, { templates: { a: '<%= header("X-A") %><%= request.headers["x-a"] %><%= cookie("c") %>' } })
  await app.register(websocket)
  app.get('/ws', { websocket: true }, (socket, request) => socket.on('message', async () => socket.send(await request.renderRequest('a').catch(String))))
  await app.ready()
  const socket = await app.injectWS('/ws', { headers: { 'x-a': '1', cookie: 'c=2' } })
  socket.send('')
  t.equal(String(await once(socket, 'message').then(([data]) => data)), '112')
  socket.terminate()
})
