import { text } from 'node:stream/consumers'
import t from 'tap'
import { answerBody, dial, fieldOf, FORM, head, JSON_TYPE, listen, MULTIPART, multipart, post, read, refused, viewApp, XML } from './support.js'

const templates = { body: '<%= request.body %>', method: '<%= request.method %>' }

t.test('the request line, the peer and the parameters are as Fastify sees them', async (t) => {
  const headers = { host: 'inner:81', 'x-forwarded-for': '192.0.2.7', 'x-forwarded-host': 'outer', 'x-forwarded-proto': 'https' }
  for (const [trustProxy, peer] of [[false, ['inner:81', 'http', '127.0.0.1']], [true, ['outer', 'https', '192.0.2.7']]]) {
    const app = await viewApp(t, {}, { trustProxy })
    app.put('/users/:id', (request) => {
      const view = request.extractRequest()
      t.equal(view.original, request)
      t.equal(request.extractRequest(), view)
      return [view.method, view.url, view.path, view.params, view.host, view.protocol, view.ip]
    })
    const response = await app.inject({ method: 'PUT', url: '/users/a%20b?x=1', headers })
    t.strictSame(response.json(), ['PUT', '/users/a%20b?x=1', '/users/a%20b', { id: 'a b' }, ...peer])
  }
})

t.test('query has the first value of each name, and queryAll always a list', async (t) => {
  const app = await viewApp(t)
  t.strictSame(fieldOf(await app.inject('/view/queryAll?c=teal')), { c: ['teal'] })
  t.strictSame(fieldOf(await app.inject('/view/query?c=a+%C3%A9&c=b&n=007&flag')), { c: 'a é', n: '007', flag: '' })
  t.strictSame(fieldOf(await app.inject('/view/query')), {})
  refused(t, await app.inject('/view/query?c=%E9'), 'INVALID_BODY', /query string is not valid UTF-8/)
})

t.test('path leaves out the origin of a request to a proxy', async (t) => {
  const app = await viewApp(t, { templates: { path: '<%= request.path %> <%= query("a") %>' } })
  const socket = await listen(app).then(() => dial(app))
  socket.write(head('GET http://localhost/render/path?a=1', 'Connection: close'))
  t.equal(await answerBody(socket), '/render/path 1')
})

t.test('repeated headers are joined as Node joins them, by the view and by header()', async (t) => {
  const names = ['x-tag', 'cookie', 'user-agent', 'authorization', 'accept', 'constructor']
  const app = await viewApp(t, { templates: { 'some.json': '<%= it.names.map((name) => header(name.toUpperCase())) %>' } })
  app.get('/', async (request) => {
    const { headers, headersAll } = request.extractRequest()
    return { node: request.headers, headers, headersAll, helper: await request.renderRequest('some', { names: [...names, 'absent'] }, { as: 'json' }) }
  })
  const socket = await listen(app).then(() => dial(app))
  socket.write(head('GET /', 'Connection: close', ...names.flatMap((name) => [`${name}: a`, `${name.toUpperCase()}: b`])))
  const { node, headers, headersAll, helper } = JSON.parse(await answerBody(socket))
  t.strictSame(helper, ['a, b', 'a; b', 'a', 'a', 'a, b', 'a, b', ''])
  t.strictSame(names.map((name) => headers[name]), helper.slice(0, -1))
  for (const name of names.slice(0, -1)) t.equal(headers[name], node[name])
  for (const name of names) t.strictSame(headersAll[name], ['a', 'b'])
})

t.test('cookies are read without a cookie plugin', async (t) => {
  const app = await viewApp(t)
  t.strictSame(fieldOf(await app.inject({ url: '/view/cookies', headers: { cookie: 'a=x%20y; b=1=2; a=later' } })), { a: 'x y', b: '1=2' })
  t.strictSame(fieldOf(await app.inject('/view/cookies')), {})
})

t.test('prototype names are ordinary keys, and are absent unless sent', async (t) => {
  const app = await viewApp(t)
  app.post('/keys/:field', (request) => {
    const values = request.extractRequest()[request.params.field]
    return ['__proto__', 'constructor', 'toString'].map((key) => String(values[key]))
  })
  const pairs = '__proto__=1&constructor=2'
  const expected = ['1', '2', 'undefined']
  for (const field of ['query', 'queryAll', 'form', 'formAll', 'cookies']) {
    t.strictSame((await post(app, `/keys/${field}?${pairs}`, FORM, pairs, { cookie: pairs.replace('&', '; ') })).json(), expected, field)
  }
  t.strictSame((await post(app, '/keys/form', MULTIPART, multipart(['name="__proto__"', '1'], ['name="constructor"', '2']))).json(), expected)
})

t.test('a request with no body has empty parts', async (t) => {
  const app = await viewApp(t)
  for (const [field, value] of Object.entries({ bytes: Buffer.alloc(0), body: '', json: undefined, xml: undefined, form: {}, formAll: {}, files: [] })) {
    t.strictSame(fieldOf(await app.inject({ url: `/view/${field}`, headers: { 'content-type': JSON_TYPE } })), value, field)
  }
})

t.test('stream() is new at each call, and each part is worked out once', async (t) => {
  const app = await viewApp(t)
  app.post('/', async (request) => {
    const view = request.extractRequest()
    for (const field of ['bytes', 'xml', 'query', 'headers', 'cookies', 'form', 'files']) t.equal(view[field], view[field], field)
    return [await text(view.stream()), await text(view.stream())]
  })
  t.strictSame((await post(app, '/', XML, ['<a>', '</a>'])).json(), ['<a></a>', '<a></a>'])
  t.strictSame((await post(app, '/', XML, '')).json(), ['', ''])
})

t.test('captureBody: false leaves request.body and the rest of the view, and says why the body is missing', async (t) => {
  const app = await viewApp(t, { templates })
  app.post('/off/:name', { config: { captureBody: false } }, (request, reply) => {
    return request.params.name === 'parsed' ? [request.body] : reply.renderRequest(request.params.name)
  })
  for (const [type, parsed] of [[JSON_TYPE, 1], [XML, '1']]) {
    t.strictSame((await post(app, '/off/parsed', type, '1')).json(), [parsed])
    t.equal((await post(app, '/off/method', type, '1')).body, 'POST')
    refused(t, await post(app, '/off/body', type, '1'), 'NO_REQUEST', /captureBody: false/)
  }
})

t.test('a body that is read too early is an error that says so, and can be read later', async (t) => {
  const app = await viewApp(t, { templates })
  app.post('/early', { onRequest: (_request, reply) => { reply.renderRequest('body') } }, () => 'unreached')
  app.post('/twice', {
    preParsing: async (request) => { await t.rejects(request.renderRequest('body'), /has not been read yet/) }
  }, (_request, reply) => reply.renderRequest('body'))
  refused(t, await post(app, '/early', XML, '<a/>'), 'NO_REQUEST', /before the preParsing stage/)
  t.equal((await post(app, '/twice', XML, '<a/>')).body, '<a/>')
})

t.test('an error handler sees the body that failed to parse, or that no parser took', async (t) => {
  const app = await viewApp(t, { templates: { fault: '<%= it.code %> <%= request.body %>' } })
  app.setErrorHandler((error, _request, reply) => { reply.code(error.statusCode).renderRequest('fault', { code: error.code }) })
  app.post('/', (request) => request.extractRequest().xml)
  t.equal((await post(app, '/', JSON_TYPE, '{"a":')).body, 'FST_ERR_CTP_INVALID_JSON_BODY {"a":')
  t.equal((await post(app, '/', XML, '<a>')).body, 'FST_RENDER_INVALID_BODY <a>')
  t.equal((await post(app, '/', 'image/png', 'png')).body, 'FST_ERR_CTP_INVALID_MEDIA_TYPE png')
  t.equal((await post(app, '/', XML, 'x'.repeat(2 ** 20 + 1))).statusCode, 413)
})

t.test('a not-found handler sees the body of any type', async (t) => {
  const app = await viewApp(t, { templates })
  app.setNotFoundHandler((_request, reply) => reply.code(404).renderRequest('body'))
  for (const type of [JSON_TYPE, XML, 'image/png']) t.has(await post(app, '/nowhere', type, '[1]'), { statusCode: 404, body: '[1]' })
})

t.test('the view prints as JSON', async (t) => {
  const app = await viewApp(t, { templates: { 'all.json': '<%= request %>' } })
  t.has((await post(app, '/render/all?q=1', JSON_TYPE, '{"a":1}')).json(), { method: 'POST', path: '/render/all', query: { q: '1' }, json: { a: 1 } })
})

t.test('the plugin\'s parsers give request.body its usual shape, and each has a switch', async (t) => {
  const kinds = {
    form: [FORM, 'a=1&a=2&b=3', { a: ['1', '2'], b: '3' }],
    multipart: [MULTIPART, multipart(['name="a"', '1'], ['name="f"; filename="f"', 'x']), { a: '1' }],
    xml: ['application/atom+xml', '<a>é</a>', '<a>é</a>'],
    json: ['application/ld+json', '{"a":1}', { a: 1 }],
    text: ['text/csv', 'a,é', 'a,é'],
    other: ['image/png', 'png', Buffer.from('png')]
  }
  for (const off of Object.keys(kinds)) {
    const app = await viewApp(t, { parsers: { other: true, [off]: false } })
    for (const [kind, [type, sent, parsed]] of Object.entries(kinds)) {
      if (kind === off) t.equal((await post(app, '/view/parsed', type, sent)).json().code, 'FST_ERR_CTP_INVALID_MEDIA_TYPE')
      else t.strictSame(await read(app, 'parsed', type, sent), parsed)
    }
    t.strictSame(await read(app, 'json', JSON_TYPE, '[1]'), [1])
    t.equal(await read(app, 'body', 'text/plain', 'a'), 'a')
  }
  t.equal((await post(await viewApp(t), '/view/bytes', 'image/png', 'png')).statusCode, 415, 'other is off by default')
})
