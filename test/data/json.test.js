import { createHmac } from 'node:crypto'
import { Readable } from 'node:stream'
import t from 'tap'
import parserPlugin from 'fastify-render-request'
import { addViewRoute, bare, binary, fieldOf, JSON_TYPE, post, read, refused, utf16be, utf16le, viewApp } from '../message/support.js'

const API = 'application/vnd.api+json'

t.test('the bytes are the same at every read, and an HMAC over them matches', async (t) => {
  const sent = '{ "n" : 1.50 }'
  const sign = (bytes) => createHmac('sha256', 'key').update(bytes).digest('hex')
  const app = await viewApp(t, {
    helpers: { sign },
    templates: { signed: '<%= sign(request.bytes) %> <%= request.json.n %> <%= sign(request.bytes) %>' }
  })
  t.equal((await post(app, '/render/signed', JSON_TYPE, sent)).body, `${sign(sent)} 1.5 ${sign(sent)}`)
})

for (const type of [JSON_TYPE, API]) {
  t.test(`${type}: long integers are read and written digit for digit`, async (t) => {
    const app = await viewApp(t, { templates: { 'ref.json': '{"ref":<%= request.json.id %>}', 'all.json': '<%= request.json %>' } })
    t.equal((await post(app, '/render/ref', type, '{"id":9007199254740993}')).body, '{"ref":9007199254740993}')
    const sent = '[9007199254740991,-9007199254740992,{"a":123456789012345678901234567890},"9007199254740993","\\"9007199254740993",1e+30]'
    t.strictSame(await read(app, 'json', type, sent), [
      9007199254740991, -9007199254740992n, { a: 123456789012345678901234567890n }, '9007199254740993', '"9007199254740993', 1e30
    ])
    t.equal((await post(app, '/render/all', type, sent)).body, sent)
    t.strictSame(await read(app, 'json', type, '[9007199254740993.00,7.0,0.10000000000000000001]'), [9007199254740993n, 7, 0.1])
    t.equal(await read(app, 'json', type, '9'.repeat(400)), 10n ** 400n - 1n)
    refused(t, await post(app, '/view/json', type, '[1e999]'), 'INVALID_BODY', /1e999 is out of range/)
  })

  t.test(`${type}: any top-level value is read`, async (t) => {
    const app = await viewApp(t)
    for (const value of [null, false, 0, '', [], {}]) t.strictSame(await read(app, 'json', type, JSON.stringify(value)), value)
  })

  t.test(`${type}: byte-order marks and charsets are honoured`, async (t) => {
    const app = await viewApp(t)
    for (const [parameter, bytes, text] of [
      ['', '\ufeff"é"', 'é'],
      ['; charset=iso-8859-1', '\ufeff"é"', 'é'],
      ['; charset=iso-8859-1', binary('"\xe9"'), 'é'],
      ['; charset=iso-8859-1', binary('"\xc3\xa9"'), 'Ã©'],
      ['; charset=utf-16', utf16le('\ufeff"é"'), 'é'],
      ['; charset=utf-16', utf16be('"é"'), 'é'],
      ['; charset="UTF-16LE"', utf16le('"é"'), 'é'],
      // The second byte of this character is a backslash.
      ['; charset=Shift_JIS', binary('"\x95\x5c"'), '表']
    ]) {
      t.equal(await read(app, 'json', type + parameter, bytes), text, parameter)
      t.strictSame(await read(app, 'bytes', type + parameter, bytes), Buffer.from(bytes))
    }
  })

  t.test(`${type}: bytes that are not UTF-8 give 400 once the text is read`, async (t) => {
    const app = await viewApp(t)
    const sent = binary('"\xe9"')
    t.strictSame(await read(app, 'bytes', type, sent), sent)
    for (const field of ['json', 'body']) refused(t, await post(app, `/view/${field}`, type, sent), 'INVALID_BODY', /not valid UTF-8/)
  })
}

t.test('the media type and its parameters are read in any case', async (t) => {
  t.strictSame(await read(await viewApp(t), 'json', 'Application/JSON; charset="UTF-8"', '{"a":"é"}'), { a: 'é' })
})

t.test('UTF-16 that only its mark announces is read for +json, and refused by Fastify for application/json', async (t) => {
  const app = await viewApp(t)
  t.strictSame(await read(app, 'json', API, utf16le('\ufeff[1]')), [1])
  t.equal((await post(app, '/view/json', JSON_TYPE, utf16le('\ufeff[1]'))).json().code, 'FST_ERR_CTP_INVALID_JSON_BODY')
})

t.test('json is undefined for another type or an empty body, and broken JSON gives 400', async (t) => {
  const app = await viewApp(t)
  t.equal(await read(app, 'json', 'text/plain', '{}'), undefined)
  t.equal(await read(app, 'json', API, ''), undefined)
  refused(t, await post(app, '/view/json', API, '{"a":'), 'INVALID_BODY', /not valid JSON/)
})

t.test('a __proto__ key follows onProtoPoisoning, and in the view is an own key', async (t) => {
  const sent = '{"__proto__":{"id":9007199254740993}}'
  for (const type of [JSON_TYPE, API]) {
    t.equal((await post(await viewApp(t), '/view/json', type, sent)).statusCode, 400)
    for (const onProtoPoisoning of ['ignore', 'remove']) {
      const app = await viewApp(t, { templates: { 'all.json': '<%= request.json %>' } }, { onProtoPoisoning })
      t.equal((await post(app, '/render/all', type, sent)).body, sent)
    }
  }
})

t.test('in the ordinary case the body is parsed once, and json is request.body', async (t) => {
  const app = await viewApp(t)
  app.post('/same', (request) => request.extractRequest().json === request.body)
  const calls = t.capture(JSON, 'parse', JSON.parse)
  for (const type of [JSON_TYPE, `${JSON_TYPE}; charset=utf-8`, API]) {
    t.equal((await post(app, '/same', type, '{"once":1}')).body, 'true')
    t.equal(calls().filter(({ args }) => args[0] === '{"once":1}').length, 1, type)
  }
})

t.test('a route schema that coerces and removes does not change the view', async (t) => {
  const app = await viewApp(t)
  const only = (name) => ({ type: 'object', additionalProperties: false, properties: { [name]: { type: 'integer' } } })
  app.post('/strict', { schema: { body: only('n'), querystring: only('q'), headers: only('x-n') } }, (request) => {
    const { json, query, headers } = request.extractRequest()
    return { fastify: [request.body, request.query, request.headers['x-n']], view: [json, query, headers['x-n'], headers['x-more']] }
  })
  for (const type of [JSON_TYPE, API]) {
    t.strictSame((await post(app, '/strict?q=02&more=1', type, '{"n":"7","more":1}', { 'x-n': '03', 'x-more': 'm' })).json(), {
      fastify: [{ n: 7 }, { q: 2 }, 3],
      view: [{ n: '7', more: 1 }, { q: '02', more: '1' }, '03', 'm']
    })
  }
})

for (const hook of ['preValidation', 'preHandler']) {
  t.test(`a ${hook} hook that changes request.body does not change the view`, async (t) => {
    const change = async (request) => { request.body.a = 'changed' }
    for (const place of ['before', 'after', 'route']) {
      const app = bare(t)
      if (place === 'before') app.addHook(hook, change)
      await app.register(parserPlugin)
      if (place === 'after') app.addHook(hook, change)
      addViewRoute(app, place === 'route' ? { [hook]: change } : {})
      t.strictSame(await read(app, 'json', JSON_TYPE, '{"a":1}'), { a: 1 }, place)
      t.strictSame(await read(app, 'parsed', JSON_TYPE, '{"a":1}'), { a: 'changed' }, place)
    }
  })
}

t.test('a handler that replaces request.body does not change the view, but one that edits it in place does', async (t) => {
  const app = await viewApp(t)
  app.post('/replace', (request) => { request.body = {}; return request.extractRequest().json })
  app.post('/edit', (request) => { request.body.a = 2; return request.extractRequest().json })
  t.equal((await post(app, '/replace', JSON_TYPE, '{"a":1}')).body, '{"a":1}')
  t.equal((await post(app, '/edit', JSON_TYPE, '{"a":1}')).body, '{"a":2}')
})

t.test('json agrees with the bytes when a hook sends the body to another parser', async (t) => {
  const app = bare(t)
  await app.register(parserPlugin)
  addViewRoute(app, { preParsing: async (request) => { request.headers = { 'content-type': 'text/plain' } } })
  t.equal(await read(app, 'parsed', JSON_TYPE, '{"a":1}'), '{"a":1}')
  t.strictSame(await read(app, 'json', JSON_TYPE, '{"a":1}'), { a: 1 })
})

t.test('a Content-Type that an onRequest hook corrects holds for the parsers and the view', async (t) => {
  const app = await viewApp(t)
  app.addHook('onRequest', async (request) => { request.headers = { 'content-type': API } })
  t.strictSame(await read(app, 'json', 'application/octet-stream', '{"a":1}'), { a: 1 })
})

t.test('json agrees with the bytes when the stream is swapped out of the capture\'s sight', async (t) => {
  const app = bare(t)
  const upperCased = (payload) => Readable.from(payload.map((chunk) => chunk.toString().toUpperCase()))
  addViewRoute(app, { preParsing: async (_request, _reply, payload) => upperCased(payload) })
  await app.register(parserPlugin)
  t.equal(await read(app, 'body', JSON_TYPE, '["a"]'), '["a"]')
  t.strictSame(await read(app, 'json', JSON_TYPE, '["a"]'), ['a'])
})

t.test('a stream that inject sends with no length is read', async (t) => {
  const app = await viewApp(t)
  const response = await app.inject({ method: 'POST', url: '/view/json', headers: { 'content-type': JSON_TYPE }, payload: Readable.from(['[1', ']']) })
  t.strictSame(fieldOf(response), [1])
})

t.test('after callNotFound, json is as sent, whichever of the two routes changed the body', async (t) => {
  const app = await viewApp(t, { templates: { echo: '<%= request.json %>' } })
  app.register(async (scope) => {
    scope.setNotFoundHandler({ preHandler: async ({ body }) => { body.a = 'changed' } }, (_request, reply) => reply.renderRequest('echo'))
    scope.post('/plain', (_request, reply) => reply.callNotFound())
  }, { prefix: '/hooked' })
  app.setNotFoundHandler((_request, reply) => reply.renderRequest('echo'))
  app.post('/coerced', { schema: { body: { type: 'object', properties: { a: { type: 'string' } } } } }, (_request, reply) => reply.callNotFound())
  for (const url of ['/hooked/plain', '/coerced']) t.equal((await post(app, url, JSON_TYPE, '{"a":1}')).body, '{"a":1}', url)
})

t.test('a body is transcoded only if the type that a hook leaves is JSON', async (t) => {
  const app = await viewApp(t, { parsers: { other: true } })
  app.addHook('preParsing', async ({ headers }) => { headers['content-type'] = headers['x-type'] })
  const sent = binary('{"a":"\x83\x5c"}')
  const json = `${JSON_TYPE}; charset=shift_jis`
  t.strictSame(await read(app, 'parsed', 'text/plain; charset=shift_jis', sent, { 'x-type': json }), { a: 'ソ' })
  t.strictSame(await read(app, 'parsed', json, sent, { 'x-type': 'application/octet-stream' }), sent)
})
