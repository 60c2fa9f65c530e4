import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { brotliCompressSync, gunzipSync, gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import fastifyMultipart from '@fastify/multipart'
import view from '@fastify/view'
import { Eta } from 'eta'
import rawBody from 'fastify-raw-body'
import t from 'tap'
import parserPlugin from 'fastify-render-request'
import { eventually } from '../helper.js'
import {
  addViewRoute, answerBody, bare, binary, dial, FORM, head, JSON_TYPE, listen, MULTIPART, multipart,
  post, read, refused, utf16le, XML
} from '../message/support.js'

const templates = { body: '<%= request.body %>', upload: '<%= form("a") %> <%= request.files[0].bytes.toString() %>' }
const UPLOAD = multipart(['name="a"', '1'], ['name="f"; filename="f.txt"', 'file'])
const GZIP = { 'content-encoding': 'gzip' }

/** Runs `check` with the neighbour set up before the plugin, and again with it set up after. */
function beside (name, setUp, check) {
  for (const order of ['before', 'after']) {
    t.test(`${name} (set up ${order} the plugin)`, async (t) => {
      const app = bare(t, { bodyLimit: 200_000 })
      if (order === 'before') await setUp(app)
      await app.register(parserPlugin, { templates })
      if (order === 'after') await setUp(app)
      app.post('/render/:name', (request, reply) => reply.renderRequest(request.params.name))
      await check(t, addViewRoute(app))
    })
  }
}

beside('@fastify/formbody makes request.body', (app) => app.register(formbody, { parser: (raw) => ({ raw }) }), async (t, app) => {
  t.strictSame(await read(app, 'parsed', FORM, 'a=1&a=2'), { raw: 'a=1&a=2' })
  t.strictSame(await read(app, 'formAll', FORM, 'a=1&a=2'), { a: ['1', '2'] })
})

const streaming = (app) => app.register(fastifyMultipart)

beside('@fastify/multipart: an untouched upload is drained by a reply, and explained elsewhere', streaming, async (t, app) => {
  for (const payload of [UPLOAD, [UPLOAD]]) t.equal((await post(app, '/render/upload', MULTIPART, payload)).body, '1 file')
  refused(t, await post(app, '/view/form', MULTIPART, UPLOAD), 'NO_REQUEST', /consume every part or set attachFieldsToBody/)
  refused(t, await post(app, '/render/upload', MULTIPART, [multipart(['name="a"', 'x'.repeat(200_000)])]), 'BODY_LIMIT', /bodyLimit/)
})

beside('@fastify/multipart: a half-read upload is an error that says what to do', streaming, async (t, app) => {
  app.post('/half', async (request, reply) => {
    await request.file()
    return reply.renderRequest('upload')
  })
  const chunks = multipart(['name="f"; filename="f"', 'x'.repeat(190_000)]).toString().match(/[^]{1,1000}/g)
  refused(t, await post(app, '/half', MULTIPART, chunks), 'NO_REQUEST', /consume every part/)
})

for (const attachFieldsToBody of [false, true, 'keyValues']) {
  const setUp = (app) => app.register(fastifyMultipart, { attachFieldsToBody })
  beside(`@fastify/multipart: a consumed upload is in the view, with attachFieldsToBody ${attachFieldsToBody}`, setUp, async (t, app) => {
    let received = 0
    app.addHook('preParsing', async () => { received++ })
    app.post('/consumed', async (request) => {
      if (attachFieldsToBody) t.equal(request.body.a.value ?? request.body.a, '1')
      else for await (const part of request.parts()) await part.toBuffer?.()
      return await request.renderRequest('upload')
    })
    for (const payload of [UPLOAD, [UPLOAD]]) t.equal((await post(app, '/consumed', MULTIPART, payload)).body, '1 file')

    // The parts can be over before the request is.
    const socket = await listen(app).then(() => dial(app))
    socket.write(head('POST /consumed', `Content-Type: ${MULTIPART}`, 'Transfer-Encoding: chunked', 'Connection: close'))
    socket.write(`${UPLOAD.length.toString(16)}\r\n${UPLOAD}\r\n`)
    await eventually(() => received === 3)
    if (socket.writable) socket.write('0\r\n\r\n')
    t.equal(await answerBody(socket), '1 file')
  })
}

beside('@fastify/compress inflates bodies up to the limit, and compresses replies', (app) => app.register(compress, { threshold: 0 }), async (t, app) => {
  t.strictSame(await read(app, 'json', JSON_TYPE, gzipSync('[9007199254740993]'), GZIP), [9007199254740993n])
  t.strictSame(await read(app, 'json', `${JSON_TYPE}; charset=utf-16le`, gzipSync(utf16le('["é"]')), GZIP), ['é'])
  t.strictSame(await read(app, 'xml', XML, brotliCompressSync('<a>1</a>'), { 'content-encoding': 'br' }), { a: '1' })
  t.strictSame(await read(app, 'form', MULTIPART, [gzipSync(UPLOAD)], GZIP), { a: '1' })
  for (const type of [JSON_TYPE, XML]) {
    t.equal((await post(app, '/view/body', type, gzipSync(' '.repeat(200_001)), GZIP)).statusCode, 413)
    t.equal((await post(app, '/view/body', type, gzipSync('[1]').subarray(0, -5), GZIP)).statusCode, 400)
  }
  t.equal(gunzipSync((await post(app, '/render/body', XML, '<a/>', { 'accept-encoding': 'gzip' })).rawPayload).toString(), '<a/>')
})

t.test('a compressed body that nothing inflated is an error that says what to do', async (t) => {
  const app = bare(t)
  await app.register(parserPlugin)
  refused(t, await post(addViewRoute(app), '/view/xml', XML, gzipSync('<a/>'), GZIP), 'INVALID_BODY', /@fastify\/compress/)
})

const pages = mkdtempSync(join(tmpdir(), 'pages-'))
writeFileSync(join(pages, 'page.eta'), 'view <%= it.text %>')
t.teardown(() => rmSync(pages, { recursive: true }))

beside('@fastify/view renders its own pages', (app) => app.register(view, { engine: { eta: new Eta() }, root: pages }), async (t, app) => {
  app.post('/page', async (request, reply) => reply.viewAsync('page.eta', { text: await request.renderRequest('body') }))
  t.equal((await post(app, '/page', XML, '<a/>')).body, 'view &lt;a/&gt;')
})

const shouting = (app) => app.register(cookie, { parseOptions: { decode: (value) => value.toUpperCase() } })
beside('@fastify/cookie supplies the cookies', shouting, async (t, app) => {
  t.strictSame(await read(app, 'cookies', XML, '', { cookie: 'a=x; b=y' }), { a: 'X', b: 'Y' })
})

for (const options of [{}, { runFirst: true }, { encoding: false }]) {
  beside(`fastify-raw-body with ${JSON.stringify(options)} sees the same body`, (app) => app.register(rawBody, options), async (t, app) => {
    app.post('/both', (request) => [String(request.rawBody), request.extractRequest().body])
    for (const type of [JSON_TYPE, XML, FORM]) t.strictSame((await post(app, '/both', type, ['[ "é', '" ]'])).json(), ['[ "é" ]', '[ "é" ]'])
    t.strictSame(await read(app, 'json', JSON_TYPE, '[1]'), [1])
  })
}

for (const [pattern, type, field, sent, value] of [
  [JSON_TYPE, JSON_TYPE, 'json', '[1]', [1]],
  [/^application\/.+\+json/, 'application/ld+json', 'json', '[1]', [1]],
  [XML, XML, 'xml', '<a>1</a>', { a: '1' }],
  [/^text\/xml/, 'text/xml', 'xml', '<a>1</a>', { a: '1' }],
  ['*', XML, 'xml', '<a>1</a>', { a: '1' }]
]) {
  const parse = async (_request, payload) => ({ own: await text(payload) })
  const setUp = (app) => { app.addContentTypeParser(pattern, parse) }
  beside(`the app's parser for ${pattern} makes request.body, and the view is its own`, setUp, async (t, app) => {
    t.strictSame(await read(app, 'parsed', type, sent), { own: sent })
    t.strictSame(await read(app, field, type, sent), value)
  })
}

t.test('routes declared before an un-awaited register have the parsers, the view and the current request', async (t) => {
  const app = bare(t)
  app.post('/before', () => app.renderRequest('body'))
  app.register(parserPlugin, { templates })
  app.post('/after', (_request, reply) => reply.renderRequest('body'))
  for (const url of ['/before', '/after']) {
    for (const type of [JSON_TYPE, XML]) t.equal((await post(app, url, type, '[ 1 ]')).body, '[ 1 ]')
  }
})

t.test('a route that the plugin did not see being declared cannot show an inflated body, and says what to do', async (t) => {
  const app = bare(t)
  await app.register(compress)
  app.register(parserPlugin)
  addViewRoute(app)
  refused(t, await post(app, '/view/json', JSON_TYPE, gzipSync('[1]'), GZIP), 'INVALID_BODY', /must await the registration/)
})

t.test('a body schema checks the types that the plugin opens, and one that goes by content type keeps the others closed', async (t) => {
  const app = bare(t)
  await app.register(parserPlugin)
  const schema = { type: 'object', required: ['id'] }
  app.post('/any', { schema: { body: schema } }, () => 'reached')
  app.post('/by-type', { schema: { body: { content: { [JSON_TYPE]: { schema }, [XML]: { schema: { type: 'string' } } } } } }, () => 'reached')
  t.equal((await post(app, '/any', FORM, 'id=1')).body, 'reached')
  t.equal((await post(app, '/any', FORM, 'a=1')).statusCode, 400)
  t.equal((await post(app, '/by-type', FORM, 'id=1')).statusCode, 415)
  t.equal((await post(app, '/by-type', XML, '<a/>')).body, 'reached')
})

t.test('a parser\'s own bodyLimit does not raise the view\'s', async (t) => {
  const app = bare(t, { bodyLimit: 2 })
  await app.register(parserPlugin)
  addViewRoute(app).addContentTypeParser(XML, { parseAs: 'string', bodyLimit: 100 }, async (_request, body) => body)
  t.equal(await read(app, 'parsed', XML, '<a/>'), '<a/>')
  refused(t, await post(app, '/view/xml', XML, '<a/>'), 'BODY_LIMIT', 'bodyLimit (2 bytes)')
})

t.test('nested and sibling scopes have their own templates, parsers and limits, and the rest of the app has none', async (t) => {
  const app = bare(t)
  const scope = (name, options, child) => async (instance) => {
    await instance.register(parserPlugin, { templates: { who: `${name} <%= request.xml %>` }, ...options })
    instance.post(`/${name}`, (_request, reply) => reply.renderRequest('who'))
    instance.register(async (inner) => { inner.post(`/${name}/inner`, () => inner.renderRequest('who')) })
    if (child) instance.register(child)
  }
  app.register(scope('left', { limits: { depth: 1 } }, scope('nested', { parsers: { form: false } })))
  app.register(scope('right'))
  app.post('/outside', (request) => typeof request.extractRequest)

  for (const name of ['left', 'nested', 'right']) {
    for (const url of [`/${name}`, `/${name}/inner`]) t.equal((await post(app, url, XML, '<a/>')).body, `${name} {"a":""}`)
    t.equal((await post(app, `/${name}`, XML, '<a><b/></a>')).statusCode, name === 'left' ? 413 : 200)
    t.equal((await post(app, `/${name}`, FORM, 'a=1')).statusCode, name === 'nested' ? 415 : 200)
  }
  t.equal((await post(app, '/outside', XML, '<a/>')).statusCode, 415)
  t.equal((await post(app, '/outside', JSON_TYPE, '1')).body, 'undefined')
})

t.test('a route that renders nothing answers as it does without the plugin', async (t) => {
  const apps = [bare(t, { bodyLimit: 100 }), bare(t, { bodyLimit: 100 })]
  await apps[1].register(parserPlugin)
  for (const app of apps) app.post('/', (request) => ({ body: request.body }))
  for (const [type, payload, url = '/'] of [
    [JSON_TYPE, '{"id":9007199254740993}'], [JSON_TYPE, '{'], [JSON_TYPE, ''], [JSON_TYPE, '{"__proto__":1}'], [JSON_TYPE, ' '.repeat(101)],
    [`${JSON_TYPE}; charset=iso-8859-1`, binary('"\xe9"')], [`${JSON_TYPE}; charset=klingon`, '[1]'], [`${JSON_TYPE}; charset=klingon`, '['],
    [`${JSON_TYPE}; charset=utf-16`, '[12]'], [`${JSON_TYPE}; charset=utf-16`, '[1]'], [`${JSON_TYPE}; charset=utf-16`, ''],
    [`${JSON_TYPE}; charset=utf-16`, ' '.repeat(102)], [`${JSON_TYPE}; charset=shift_jis`, binary('"\x83e"')],
    ['text/plain', binary('\xe9')], ['image/png', 'png'], ['image/png', 'png', '/nowhere'], [undefined, 'x'], [undefined, undefined],
    [MULTIPART, 'broken', '/nowhere'], [XML, ' '.repeat(101), '/nowhere']
  ]) {
    const [without, beside] = await Promise.all(apps.map((app) => post(app, url, type, payload)))
    t.strictSame([beside.statusCode, beside.body], [without.statusCode, without.body], `${type} ${String(payload).slice(0, 20)}`)
  }
})
