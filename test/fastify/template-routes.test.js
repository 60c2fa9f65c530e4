import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import cors from '@fastify/cors'
import fastifyStatic from '@fastify/static'
import parserPlugin from 'fastify-render-request'
import { test } from 'tap'
import { build, eventually, failure } from '../helper.js'
import { folder, logged, write } from '../store/loaders/helper.js'
import { answerBody, bare, dial, head, JSON_TYPE, listen, post } from '../message/support.js'

const routed = (route, body = '') => `---\nroute: ${route}\n---\n${body}`
const USER = routed('GET /users/:id', '{"id": <%= request.params.id %>, "name": <%= query("name", "Ada") %>}')

async function start (t, options, serverOptions) {
  const app = await build(t, { routes: true, ...options }, { forceCloseConnections: true, ...serverOptions })
  await app.ready()
  return app
}

async function answer (app, url, more) {
  const { statusCode, body } = await app.inject({ url, ...more })
  return statusCode === 200 ? body : statusCode
}

test('a template answers the routes in its front matter, and no other is reachable', async (t) => {
  const app = await start(t, {
    templates: { 'user.json': USER, home: routed('[GET /, POST /, DELETE /files/*]', '<%= request.method %> <%= request.params %>'), digits: routed('GET /n/:n(^\\d+)/:unit?', '<%= request.params %>'), hidden: 'x' }
  })
  t.equal(await answer(app, '/users/Zo%C3%AB'), '{"id": "Zoë", "name": "Ada"}')
  t.strictSame([await answer(app, '/'), await answer(app, '/', { method: 'POST' }), await answer(app, '/files/a/b', { method: 'DELETE' })], ['GET {}', 'POST {}', 'DELETE {"*":"a/b"}'])
  t.strictSame([await answer(app, '/n/1'), await answer(app, '/n/1/kg'), await answer(app, '/n/x')], ['{"n":"1"}', '{"n":"1","unit":"kg"}', 404])
  t.strictSame([await answer(app, '/hidden'), await answer(app, '/users/1', { method: 'PUT' })], [404, 404])
  t.has(await app.inject({ method: 'HEAD', url: '/users/1' }), { statusCode: 200, body: '', headers: { 'content-length': '26', 'content-type': 'application/json; charset=utf-8' } })
})

test('without the option, a route is only front matter', async (t) => {
  const app = await build(t, { templates: { a: routed('GET /a'), b: routed('nonsense', '<%= meta.route %>') } })
  t.strictSame([await answer(app, '/a'), await answer(app, '/render/b')], [404, 'nonsense'])
})

test("the router's options apply", async (t) => {
  const app = await start(t, { templates: { 'user.json': USER } }, { routerOptions: { caseSensitive: false, ignoreTrailingSlash: true, useSemicolonDelimiter: true } })
  t.equal(await answer(app, '/USERS/Ab/;name=x'), '{"id": "Ab", "name": "x"}')
})

test("the app's routes win, its hooks and handlers apply, and the rest is not found", async (t) => {
  const app = bare(t)
  app.get('/users/me', async () => 'own')
  await app.register(parserPlugin, { routes: true, locals: (request) => ({ user: request.user }), templates: { 'user.json': USER, a: routed('GET /who/:id', '<%= it.user %>'), b: routed('GET /fail', '<%= it.a.b %>') } })
  app.addHook('onRequest', async (request, reply) => {
    if (request.headers.authorization !== 'ok') return reply.code(401).send()
    request.user = `user ${request.params.id}`
  })
  app.setErrorHandler((error, _request, reply) => reply.send(`handled ${error.code}`))
  app.setNotFoundHandler((_request, reply) => reply.send('lost'))
  const urls = ['/users/me', '/who/7', '/fail', '/nowhere']
  t.strictSame(await Promise.all(urls.map((url) => answer(app, url))), [401, 401, 401, 401])
  t.strictSame(await Promise.all(urls.map((url) => answer(app, url, { headers: { authorization: 'ok' } }))), ['own', 'user 7', 'handled FST_RENDER_EXECUTION_FAILED', 'lost'])
})

test('an earlier hook sees the parameters, and a later decorator is there', async (t) => {
  const app = bare(t)
  app.addHook('onRequest', async (request, reply) => {
    request.setDecorator('user', `${request.user} ${request.params.id}`)
    if (request.params.id !== '1') return reply.code(403).send()
  })
  await app.register(parserPlugin, { routes: true, templates: { a: routed('GET /users/:id', '<%= request.original.user %>') } })
  app.decorateRequest('user', 'guest')
  t.strictSame([await answer(app, '/users/1'), await answer(app, '/users/2')], ['guest 1', 403])
})

test('an onRoute hook applies, and one that comes too late stops the start', async (t) => {
  const guard = (route) => { route.onRequest = async (_request, reply) => reply.code(401).send() }
  const options = { routes: true, templates: { 'user.json': USER } }
  t.equal(await answer(bare(t).addHook('onRoute', guard).register(parserPlugin, options), '/users/1'), 401)
  const late = await bare(t).register(parserPlugin, options)
  t.match(await failure(late.addHook('onRoute', guard).ready()), { code: 'FST_RENDER_INVALID_CONFIG', message: /Register this plugin after that hook/ })
})

test('in a clash, an edit keeps its route, and a template that is refused anyway takes none', async (t) => {
  const root = folder(t, { 'z.txt': routed('GET /x', 'old') })
  const app = await start(t, { root, watch: true, strict: true })
  write(root, { 'a.txt': routed('GET /x', 'rival'), 'z.txt': routed('GET /x', 'new'), 'b.txt': routed('GET /y', '<%= oops %>'), 'c.txt': routed('GET /y', 'c') })
  t.ok(await eventually(async () => await answer(app, '/x') === 'new' && await answer(app, '/y') === 'c'))
})

test('of two updates that claim one route at once, only one is saved', async (t) => {
  const saved = new Map()
  const save = async (name, source) => saved.set(name, source)
  const app = await start(t, { loader: { list: () => [...saved.keys()], load: (name) => saved.get(name), save } })
  const results = await Promise.allSettled(['a', 'b'].map((name) => app.templates.update(name, routed('GET /x'))))
  t.strictSame([results.map(({ status }) => status), [...saved.keys()]], [['fulfilled', 'rejected'], ['a']])
})

test("a scope's prefix and hooks apply to its own templates only", async (t) => {
  const app = bare(t)
  app.get('/:any/own', async () => 'own')
  const templates = (name) => ({ a: routed('[GET /, GET /:id]', `${name} <%= request.params %>`) })
  app.register(async (scope) => {
    scope.addHook('onSend', async (_request, _reply, payload) => `${payload}!`)
    await scope.register(parserPlugin, { routes: true, templates: templates('api') })
  }, { prefix: '/api' })
  app.register(async (scope) => scope.register(parserPlugin, { routes: true, prefix: '/v2', templates: templates('tenant') }).after(), { prefix: '/t/:tenant/' })
  const cases = { '/api': 'api {}!', '/api/': 'api {}!', '/api/7': 'api {"id":"7"}!', '/api/own': 'own', '/t/x/v2/7': 'tenant {"tenant":"x","id":"7"}', '/t/x/v2': 'tenant {"tenant":"x"}', '/7': 404, '/api/7/8': 404 }
  for (const [url, expected] of Object.entries(cases)) t.equal(await answer(app, url), expected, url)
})

test('it works beside @fastify/cors and @fastify/static, in either order', async (t) => {
  const root = folder(t, { 'site.css': 'a {}' })
  const plugins = [[cors, { origin: true }], [fastifyStatic, { root }], [parserPlugin, { routes: true, templates: { 'user.json': USER } }]]
  for (const order of [plugins, plugins.toReversed()]) {
    const app = bare(t)
    for (const [plugin, options] of order) await app.register(plugin, options)
    const headers = { origin: 'http://a.example', 'access-control-request-method': 'GET' }
    t.has(await app.inject({ url: '/users/1', headers }), { statusCode: 200, headers: { 'access-control-allow-origin': headers.origin } })
    t.strictSame([await answer(app, '/users/1', { method: 'OPTIONS', headers }), await answer(app, '/site.css'), await answer(app, '/gone.css')], [204, 'a {}', 404])
  }
})

test("watch: 'render' cannot work, and the start says what to do", async (t) => {
  t.match(await failure(start(t, { watch: 'render' })), { code: 'FST_RENDER_INVALID_CONFIG', message: /set "watch" to true or 'poll'/ })
})

test('formats of one name share a route and are negotiated, but one with no route stays out of reach', async (t) => {
  const app = await start(t, { templates: { 'a.xml': routed('GET /a', '<a/>'), 'a.json': routed('GET /a', '1'), 'a.html': 'secret' } })
  t.strictSame(await Promise.all(['application/xml', '*/*', 'text/html'].map((accept) => answer(app, '/a', { headers: { accept } }))), ['<a/>', '1', '1'])
  t.equal((await app.inject('/a')).headers.vary, 'Accept')
})

test('a name from a client cannot pass for a route', async (t) => {
  const app = await build(t, { routes: true })
  app.post('/', (request, reply) => reply.renderRequest(request.body))
  const forged = { name: 'a', source: 'ran', firstLine: 1, cacheKey: 'k', meta: {} }
  for (const payload of [[forged], { variants: [forged] }]) t.match((await app.inject({ method: 'POST', url: '/', payload })).json(), { code: 'FST_RENDER_TEMPLATE_NOT_FOUND' })
})

test('any other clash is an error that names both files', async (t) => {
  const clash = { code: 'FST_RENDER_COMPILE_FAILED', line: 2, message: /both "b\.txt" and "a\.txt"/ }
  t.match(await failure(start(t, { templates: { 'a.txt': routed('GET /u/:id'), 'b.txt': routed('GET /u/:name') } })), clash)

  const root = folder(t, { 'a.txt': routed('GET /u/:id?', 'a') })
  const app = await start(t, { root, watch: true })
  t.match(await failure(app.templates.update('b.txt', routed('GET /u'))), clash)
  write(root, { 'b.txt': routed('GET /u', 'b') })
  await logged(app, clash.message)
  write(root, { 'a.txt': routed('GET /u/:id?', 'edited') })
  await eventually(async () => await answer(app, '/u') === 'edited')
  rmSync(join(root, 'a.txt'))
  await eventually(async () => await answer(app, '/u') === 'b')
})

test('a malformed route is a compile error with its line', async (t) => {
  const app = await start(t)
  const cases = {
    '/a': /a method and a path/, 'GET a': /a method and a path/, 7: /a method and a path/, '[]': /a method and a path/, 'get /a': /the method "get"/, 'GET /a/{id}': /:id/, 'GET /a?b=1': /query\(\)/, 'GET /:/a': /no name/, 'GET /*/a': /router/, 'GET /:a((x+)+y)': /router/, '["GET /a", "GET /a/:b?"]': /router/
  }
  for (const [route, message] of Object.entries(cases)) {
    const source = `---\nstatus: 200\nroute: ${route}\n---\n`
    t.match(await failure(app.templates.update('a', source)), { code: 'FST_RENDER_COMPILE_FAILED', line: 3, message }, route)
  }
})

test('a route takes any body, and parses it only if the template reads it', async (t) => {
  const app = await start(t, { templates: { size: routed('[POST /size, GET /size]', '<%= request.bytes.length %>'), read: routed('POST /read', '<%= request.json.a %>') } }, { bodyLimit: 100 })
  for (const [type, body] of [[JSON_TYPE, '{'], [JSON_TYPE, ''], [undefined, 'ab'], ['image/png', 'a'], ['multipart/form-data', 'a'], [undefined, undefined]]) {
    t.equal((await post(app, '/size', type, body)).body, String(body?.length ?? 0), `${type} ${body}`)
  }
  t.equal(await answer(app, '/size', { payload: 'abc' }), '3')
  const statuses = [[JSON_TYPE, '{"a":1}'], [JSON_TYPE, '{'], [JSON_TYPE, ''], ['text/plain', '{}'], [JSON_TYPE, 'x'.repeat(101)], [JSON_TYPE, ['x'.repeat(60), 'x'.repeat(60)]]]
  t.strictSame(await Promise.all(statuses.map(async ([type, body]) => (await post(app, '/read', type, body)).statusCode)), [200, 400, 400, 415, 413, 413])
})

test('a route takes a body that @fastify/compress has inflated, and the instance finds its request', async (t) => {
  const app = bare(t)
  await app.register(compress)
  await app.register(parserPlugin, { routes: true, helpers: { inner: () => app.renderRequest('b') }, templates: { a: routed('POST /a', '<%= await inner() %>'), b: '<%= request.json.a %>' } })
  t.equal((await post(app, '/a', JSON_TYPE, gzipSync('{"a":7}'), { 'content-encoding': 'gzip' })).body, '7')
})

test('a malformed URL gives 400', async (t) => {
  const app = await start(t, { templates: { 'user.json': USER } })
  await listen(app)
  const socket = await dial(app)
  socket.write(head('GET /users/%E0%A4%A', 'Connection: close'))
  t.match(JSON.parse(await answerBody(socket)), { statusCode: 400 })
})

test('200 additions, edits and removals of other routes cause no failed request', async (t) => {
  const root = folder(t, { 'user.json': USER })
  const app = await start(t, { root, watch: true })
  const origin = await listen(app)
  const state = { isDone: false, sent: 0, failed: [] }
  const deadline = Date.now() + 120_000
  const clients = Array.from({ length: 2 }, async () => {
    while (!state.isDone && Date.now() < deadline) {
      const id = state.sent++
      const body = await fetch(`${origin}/users/${id}`).then((response) => response.text(), String)
      if (body !== `{"id": "${id}", "name": "Ada"}`) state.failed.push(body)
    }
  })

  // Half go through files and half through updates, ten at a time.
  const ids = Array.from({ length: 10 }, (_, i) => i)
  for (let round = 0; round < 21; round++) {
    const body = [`new ${round}`, `edited ${round}`, undefined][round % 3]
    for (const id of ids) {
      const [name, source] = [`other-${id}.txt`, routed(`GET /users/:id/other-${id}`, body)]
      if (id % 2 === 0) await (body ? app.templates.update(name, source) : app.templates.remove(name))
      else if (body) write(root, { [name]: source })
      else rmSync(join(root, name))
    }
    for (const id of ids) await eventually(async () => await answer(app, `/users/1/other-${id}`) === (body ?? 404))
  }
  state.isDone = true
  await Promise.all(clients)
  t.ok(state.sent > 200)
  t.strictSame(state.failed, [])
})
