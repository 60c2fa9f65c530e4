import { createHook } from 'node:async_hooks'
import { readFileSync } from 'node:fs'
import { test } from 'tap'
import { build } from '../helper.js'
import { overBothProtocols } from './protocols.js'

overBothProtocols('a reply has the output and the Content-Type of its format', async (t, { build }) => {
  const types = { html: 'text/html', json: 'application/json', xml: 'application/xml', txt: 'text/plain', md: 'text/markdown', csv: 'text/csv', js: 'text/javascript', css: 'text/css' }
  const templates = Object.fromEntries(Object.keys(types).map((format) => [`a.${format}`, '1']))
  const app = await build(t, { templates: { ...templates, greeting: 'Hello <%= request.method %> from <%= request.path %>!' } })
  t.equal((await app.inject('/render/greeting?a')).body, 'Hello GET from /render/greeting!')
  for (const [format, type] of Object.entries(types)) t.equal((await app.inject(`/render/a.${format}`)).headers['content-type'], `${type}; charset=utf-8`)
})

test('a synchronous template is sent before the call returns, with no promise', async (t) => {
  const app = await build(t, { layouts: ['base'], templates: { 'page.html': '<%~ include("part") %>', part: '<%= query("a") %>', base: '[<%~ it.body %>]' } })
  let promises = 0
  const hook = createHook({ init (_id, type) { if (type === 'PROMISE') promises++ } })
  app.get('/', (request, reply) => {
    hook.enable()
    const result = reply.renderRequest('page')
    hook.disable()
    t.equal(result, reply)
    t.equal(reply.raw.headersSent, true)
  })
  t.equal((await app.inject('/?a=1')).body, '[1]')
  t.equal(promises, 0)
})

overBothProtocols('a template with no format takes the front matter, the call, the Content-Type, then the default', async (t, { build }) => {
  const app = await build(t, { defaultFormat: 'md', templates: { bare: '<%= "<" %>', front: '---\nformat: json\n---\n<%= "<" %>', typed: '---\ntype: image/svg+xml\n---\n<%= "<" %>' } })
  app.get('/', ({ query }, reply) => (query.type ? reply.type(query.type) : reply).renderRequest(query.name, {}, { format: query.format }))
  const get = async (query) => await app.inject({ url: '/', query }).then(({ headers, body }) => [headers['content-type'], body])
  t.strictSame(await get({ name: 'front', format: 'html' }), ['application/json; charset=utf-8', '"<"'])
  t.strictSame(await get({ name: 'typed' }), ['image/svg+xml', '&lt;'])
  t.strictSame(await get({ name: 'bare', format: 'html', type: 'text/plain' }), ['text/plain', '&lt;'])
  t.strictSame(await get({ name: 'bare', type: 'application/atom+xml' }), ['application/atom+xml', '&lt;'])
  t.strictSame(await get({ name: 'bare' }), ['text/markdown; charset=utf-8', '<'])
})

overBothProtocols('output is never sent under a type that it is not escaped or encoded for', async (t, { build }) => {
  const app = await build(t, { templates: { 'a.txt': '1', 'a.md': '1', 'a.json': '1', 'a.xml': '1', 'accent.txt': 'é', 'typed.txt': '---\ntype: text/html\n---\n1' } })
  app.get('/', ({ query }, reply) => reply.type(query.type).renderRequest(query.name))
  for (const [name, type] of [['a.txt', 'text/html'], ['a.md', 'image/svg+xml'], ['a.json', 'TEXT/HTML; charset=utf-8'], ['a.xml', 'text/html'], ['a.txt', 'application/json'], ['accent.txt', 'text/plain; charset=iso-8859-1']]) {
    t.match((await app.inject({ url: '/', query: { name, type } })).json(), { code: 'FST_RENDER_INVALID_OUTPUT' }, name)
  }
  t.match((await app.inject('/render/typed')).json(), { code: 'FST_RENDER_INVALID_OUTPUT' })
})

overBothProtocols('several formats are negotiated by Accept', async (t, { build }) => {
  const app = await build(t, { layouts: ['base'], templates: { 'a.txt': 'txt', 'a.xml': '<x/>', 'a.json': '1', 'a.html': 'html', 'base.html': '[<%~ it.body %>]', 'one.txt': '' } })
  app.get('/vary', (request, reply) => reply.header('vary', 'Origin').renderRequest('a'))
  app.get('/typed', (request, reply) => reply.type('application/problem+json').renderRequest('a'))
  const cases = [[undefined, '[html]'], ['*/*', '[html]'], ['image/png', '[html]'], ['application/json; charset=UTF-8', '1'], ['text/xml', '<x/>'], ['text/html;q=0.1, text/plain', 'txt']]
  for (const [accept, body] of [...cases, ...cases]) {
    t.match(await app.inject({ url: '/render/a', headers: accept && { accept } }), { body, headers: { vary: 'Accept' } }, accept)
  }
  t.equal((await app.inject('/vary')).headers.vary, 'Origin, Accept')
  t.equal((await app.inject('/typed')).body, '1')
  for (const name of ['one', 'a.txt']) t.equal((await app.inject(`/render/${name}`)).headers.vary, undefined)
})

overBothProtocols('a template sets the status and headers, but only if it succeeds', async (t, { build }) => {
  const app = await build(t, {
    templates: {
      front: '---\nstatus: 202\ntype: text/calendar\n---\n',
      set: '---\nstatus: 202\n---\n<%= response.status("409").header("X-Id", query("id")) %><% if (query("fail")) throw new Error("no") %>',
      type: '<% response.header("Content-Type", "text/html") %>',
      status: '<% response.status(1) %>'
    }
  })
  app.get('/aside', (request) => request.renderRequest('set'))
  t.match(await app.inject('/render/front'), { statusCode: 202, headers: { 'content-type': 'text/calendar; charset=utf-8' } })
  t.match(await app.inject('/render/set?id=7'), { statusCode: 409, body: /^$/, headers: { 'x-id': '7' } })
  for (const url of ['/render/set?id=7&fail=1', '/render/set?id=7%0d%0ax-evil:1', '/render/type', '/render/status']) {
    const response = await app.inject(url)
    t.match([response.statusCode, response.json().code], [500, 'FST_RENDER_EXECUTION_FAILED'], url)
    t.strictSame([response.headers['x-id'], response.headers['x-evil']], [undefined, undefined])
  }
  const aside = await app.inject('/aside?id=7')
  t.strictSame([aside.statusCode, aside.headers['x-id']], [200, undefined])
})

overBothProtocols('it works in hooks, error handlers and not-found handlers, also when the template awaits', async (t, { build }) => {
  const app = await build(t, { templates: { note: '<% await null %><%= it.text %> <%= request.path %>', broken: 'partial<% await null; it.a.b %>' } })
  app.setNotFoundHandler((request, reply) => reply.code(404).renderRequest('note', { text: 'missing' }))
  app.setErrorHandler((error, request, reply) => reply.code(500).renderRequest(request.query.again ? 'broken' : 'note', { text: error.code }))
  app.get('/broken', (request, reply) => reply.renderRequest('broken'))
  app.get('/hook', { onRequest: async (request, reply) => reply.code(401).renderRequest('note', { text: 'stop' }) }, () => t.fail('the handler ran'))
  t.match(await app.inject('/nothing'), { statusCode: 404, body: 'missing /nothing' })
  t.match(await app.inject('/hook'), { statusCode: 401, body: 'stop /hook' })
  t.equal((await app.inject('/broken')).body, 'FST_RENDER_EXECUTION_FAILED /broken')
  t.match((await app.inject('/broken?again=1')).json(), { code: 'FST_RENDER_EXECUTION_FAILED' })
})

overBothProtocols('the client sees no source and no path, and an error with its own status as it is', async (t, { build }) => {
  const app = await build(t, {
    helpers: { read: () => readFileSync('/no/such/my folder/key.pem'), deny: () => { throw Object.assign(new Error('Denied'), { statusCode: 403 }) } },
    templates: { path: 'hidden text <%= read() %>', deny: '<%~ include("inner") %>', inner: '<%= deny() %>', plain: '<% throw { statusCode: 422, message: "Bad" } %>' }
  })
  const { message } = (await app.inject('/render/path')).json()
  t.match(message, /^Template "path" failed at line 1: ENOENT.*key\.pem/)
  t.notMatch(message, /hidden|such\/|folder/)
  t.strictSame((await app.inject('/render/deny')).json(), { statusCode: 403, error: 'Forbidden', message: 'Denied' })
  t.match(await app.inject('/render/plain'), { statusCode: 422, body: /"message":"Bad"/ })
})

overBothProtocols('a type set while a template awaits does not replace the one that it was escaped for', async (t, { build }) => {
  const app = await build(t, { templates: { 'late.txt': '<% await null %><%= query("q") %>' } })
  app.get('/unset', (_request, reply) => reply.renderRequest('late').type('text/html'))
  app.get('/preset', (_request, reply) => reply.type('text/x-log').renderRequest('late').type('text/html'))
  t.equal((await app.inject('/unset?q=<b>')).headers['content-type'], 'text/plain; charset=utf-8')
  t.equal((await app.inject('/preset?q=<b>')).headers['content-type'], 'text/x-log')
})

test('every type that ends in .html or +html is HTML', async (t) => {
  const TURBO = 'text/vnd.turbo-stream.html'
  const app = await build(t, { templates: { bare: '<%= "<" %>', typed: `---\ntype: ${TURBO}\n---\n<%= "<" %>`, 'a.txt': '' } })
  app.get('/', ({ query }, reply) => reply.type(query.type).renderRequest(query.name))
  t.has(await app.inject('/render/typed'), { body: '&lt;', headers: { 'content-type': `${TURBO}; charset=utf-8` } })
  for (const type of [TURBO, 'application/vnd.acme+html; v=1', 'TEXT/FRAGMENT+HTML']) {
    t.equal((await app.inject({ url: '/', query: { type, name: 'bare' } })).body, '&lt;', type)
    t.equal((await app.inject({ url: '/', query: { type, name: 'a' } })).statusCode, 500, type)
  }
})

test("a fragment's type does not bring the plugin's layouts", async (t) => {
  const TURBO = 'text/vnd.turbo-stream.html'
  const typed = (type, more = '') => `---\ntype: ${type}\n${more}---\n<%= "<" %>`
  const templates = {
    base: '[<%~ it.body %>]',
    bare: '<%= "<" %>',
    turbo: typed(TURBO),
    page: typed('text/html'),
    xhtml: typed('application/xhtml+xml'),
    declared: typed(TURBO, 'format: html\n'),
    'named.html': typed(TURBO)
  }
  async function bodiesOf (options, queries) {
    const app = await build(t, { templates, layouts: ['base'], ...options })
    app.get('/', ({ query: { name, type, format } }, reply) => {
      return (type === undefined ? reply : reply.type(type)).renderRequest(name, {}, { format })
    })
    const replies = await Promise.all(queries.map((query) => app.inject({ url: '/', query })))
    return [...new Set(replies.map(({ body }) => body))]
  }

  const fragments = [{ name: 'turbo' }, { name: 'bare', type: TURBO }, { name: 'turbo', type: 'text/fragment+html' }]
  t.strictSame(await bodiesOf({}, fragments), ['&lt;'])
  t.strictSame(await bodiesOf({ defaultFormat: 'html' }, fragments), ['[&lt;]'])
  t.strictSame(await bodiesOf({}, [
    ...['page', 'xhtml', 'declared', 'named'].map((name) => ({ name })),
    { name: 'page', type: TURBO },
    { name: 'turbo', type: 'text/html' },
    { name: 'turbo', format: 'html' }
  ]), ['[&lt;]'])
})
