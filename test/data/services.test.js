// What real services send.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { readMessage } from 'fastify-render-request'
import { test } from 'tap'
import { build, renderer, standalone } from '../helper.js'
import { binary, FORM, JSON_TYPE, multipart, MULTIPART, post, read, refused, viewApp } from '../message/support.js'

const viewOf = (type, body, options) => readMessage({ headers: { 'content-type': type }, body }, options)
const plain = (value) => JSON.parse(JSON.stringify(value))

test('with exactNumbers, a number prints as it was sent in every format', async (t) => {
  const body = '{"a":10.50,"b":1.123456789012345678,"c":0.00000012}'
  const values = '<%= Object.values(request.json) %>'
  const templates = {
    'a.json': '<%= request.json %>', 'b.xml': '<a><%= request.json.a %></a>', 'c.csv': values, 'd.html': `<script>f(<%~ capture(() => { %>${values}<% }) %>)</script>`, e: '<%= request.json.a * 2 %> <%= parseJson("[1.0]") %> <%= request.json.a.toString(2) %> <%= len(request.json.a) %>', 'f.json': '[1.50]'
  }
  const app = await build(t, { exactNumbers: true, templates })
  const list = '10.50,1.123456789012345678,0.00000012'
  for (const [name, output] of Object.entries({ a: body, b: '<a>10.50</a>', c: list, d: `<script>f([${list}])</script>`, e: '21 [1.0] 1010.1 5' })) {
    for (const type of [JSON_TYPE, 'application/ld+json']) t.equal((await post(app, `/render/${name}`, type, body)).body, output, name)
  }
  t.equal(String((await app.renderRequest('f', {}, { as: 'json' }))[0]), '1.50')
  t.strictSame((await viewOf(JSON_TYPE, '[1.5, ": 1.0,", 9007199254740993, 0.30000000000000004]', { exactNumbers: true })).json, [1.5, ': 1.0,', 9007199254740993n, 0.30000000000000004])
  t.equal((await post(await build(t, { templates }), '/render/b', JSON_TYPE, body)).body, '<a>10.5</a>', 'it is off by default')
})

test('any JSON number survives exactNumbers digit for digit', async (t) => {
  const app = await build(t, { exactNumbers: true, templates: { 'a.json': '<%= request.json %>' } })
  const digits = (most) => fc.string({ unit: fc.constantFrom(...'0000123456789'), minLength: 1, maxLength: most, size: 'max' })
  const number = fc.tuple(
    fc.constantFrom('', '-'), fc.oneof(digits(1), digits(25)).map((text) => text.replace(/^0+(?=.)/, '')),
    fc.oneof(fc.constant(''), digits(20).map((text) => `.${text}`), digits(3).map((text) => `.00000${text}`)),
    fc.oneof({ weight: 3, arbitrary: fc.constant('') }, { weight: 1, arbitrary: fc.tuple(fc.constantFrom('e', 'E', 'e+', 'e-'), digits(3)).map((parts) => parts.join('')) })
  ).map((parts) => parts.join(''))
  await t.resolves(fc.assert(fc.asyncProperty(number, fc.constantFrom('#', '[#]', '{"a": #\n}', '[1, # ,"1.0"]'), async (text, frame) => {
    assert.equal((await post(app, '/render/a', JSON_TYPE, frame.replace('#', text))).body, frame.replace('#', text).replace(/\s/g, ''))
  }), { seed: 20261220, numRuns: 1500 }))
})

test('a charset field counts for a form that is not valid UTF-8', async (t) => {
  const app = await viewApp(t)
  t.same(await read(app, 'form', FORM, 'charset=windows-1252&txn=1&name=Ren%E9'), { charset: 'windows-1252', txn: '1', name: 'René' })
  t.equal((await read(app, 'form', FORM, binary('name=Ren\xe9&charset=latin1'))).name, 'René')
  t.equal((await read(app, 'form', FORM, 'charset=windows-1252&name=Ren%C3%A9')).name, 'René')
  t.equal((await read(app, 'form', MULTIPART, multipart(['name="charset"', 'latin1'], ['name="name"', binary('Ren\xe9')]))).name, 'René')
})

test('a field that does not decode fails only when it is read', async (t) => {
  const mail = multipart(['name="subject"', 'Grüße'], ['name="text"', binary('Gr\xfc\xdfe')])
  const app = await build(t, { templates: { subject: '<%= form("subject") %>', text: '<%= form("text") %>' } })
  for (const [type, body] of [[MULTIPART, mail], [FORM, 'subject=Gr%C3%BC%C3%9Fe&text=%FC&charset=nope&%FC=1'], [FORM, Buffer.concat([Buffer.from('subject=Grüße&text='), binary('\xfc')])]]) {
    t.equal((await post(app, '/render/subject', type, body)).body, 'Grüße')
    refused(t, await post(app, '/render/text', type, body), 'INVALID_BODY', /"text"/)
    const view = await viewOf(type, body)
    for (const fields of [view.form, view.formAll, view.formTree]) t.throws(() => fields.text, { statusCode: 400 })
  }
  t.match((await viewOf(MULTIPART, mail)).parts, [{ field: 'subject' }, { field: 'text', filename: undefined, id: undefined, type: 'text/plain', headers: { 'content-disposition': 'form-data; name="text"' }, bytes: binary('Gr\xfc\xdfe') }])
  t.equal((await readMessage({ url: '/?a=1&a=%FC&b=%FC' })).query.a, '1')
})

const RELATED = 'multipart/related; type="application/xop+xml"; boundary=b'
const related = (...parts) => binary(`${parts.map((part) => `--b\r\n${part}\r\n`).join('')}--b--`)
const ENVELOPE = 'Content-Type: application/xop+xml; charset=ISO-8859-1;\r\n type="text/xml"\r\nContent-ID: <root@a>\r\n\r\n<Envelope><Name>Ren\xe9</Name></Envelope>'
const SCAN = 'Content-Type: image/png\r\nContent-ID: <scan@a>\r\n\r\n\x89PNG\xff'

test('of multipart/related, the root part is the document and the others are files', async (t) => {
  const app = await viewApp(t)
  for (const [type, body] of [[RELATED, related(ENVELOPE, SCAN)], [`${RELATED}; start="<root@a>"`, related(SCAN, ENVELOPE)]]) {
    t.same(await read(app, 'xml', type, body), { Envelope: { Name: 'René' } })
    t.same(await read(app, 'files', type, body), [{ field: '', filename: '', id: 'scan@a', type: 'image/png', size: 5, bytes: binary('\x89PNG\xff') }])
    t.same([await read(app, 'parsed', type, body), await read(app, 'json', type, body), await read(app, 'form', type, body)], [body, undefined, {}])
  }
  const view = await viewOf(RELATED, related('Content-Type: application/json\r\n\r\n[1]', '\r\nbare'))
  t.strictSame([view.json, String(view.files[0].bytes)], [[1], 'bare'])

  refused(t, await post(app, '/view/xml', `${RELATED}; start=gone`, related(ENVELOPE)), 'INVALID_BODY', /Content-ID gone/)
  refused(t, await post(app, '/view/xml', RELATED, related()), 'INVALID_BODY', /no root part/)
  refused(t, await post(await viewApp(t, { limits: { fields: 1 } }), '/view/xml', RELATED, related(ENVELOPE, SCAN)), 'BODY_LIMIT', /limits\.fields/)
  t.equal((await post(await viewApp(t, { parsers: { multipart: false } }), '/view/xml', RELATED, related(ENVELOPE))).statusCode, 415)
})

test('bracketed names nest, and nothing is lost', async (t) => {
  const cases = {
    'items[0][id]=a&items[1][id]=b': { items: [{ id: 'a' }, { id: 'b' }] },
    'a[1]=y&a[0]=x&a[]=z&b[]=1&c=1&c=2&d[][x]=1&d[][x]=2': { a: ['x', 'y', 'z'], b: ['1'], c: ['1', '2'], d: [{ x: '1' }, { x: '2' }] },
    'a[999999999]=1&b[0]=1&b[x]=2&c[01]=1&d[1]=1&d[x]=2': { a: { 999999999: '1' }, b: { 0: '1', x: '2' }, c: { '01': '1' }, d: { 1: '1', x: '2' } },
    'a[=1&[b]=2&c[d]e=3&f[[g]]=4&=5&h%5Bi%5D=6': { 'a[': '1', '[b]': '2', 'c[d]e': '3', 'f[[g]]': '4', '': '5', h: { i: '6' } }
  }
  for (const [text, tree] of Object.entries(cases)) {
    const view = await readMessage({ url: `/?${text}`, headers: { 'content-type': FORM }, body: text })
    t.strictSame([plain(view.formTree), plain(view.queryTree)], [tree, tree], text)
  }
  const { formTree } = await viewOf(FORM, 'a=1&a[b]=2&c=3')
  t.throws(() => formTree.a, { statusCode: 400, message: /"a" is sent both/ })
  t.equal(formTree.c, '3')
})

test('no bracketed name reaches a prototype or passes the limits', async (t) => {
  const { formTree } = await viewOf(FORM, '__proto__[x]=1&a[constructor][prototype][x]=1&b[0]=1&b[length]=9')
  t.equal(JSON.stringify(formTree), '{"__proto__":{"x":"1"},"a":{"constructor":{"prototype":{"x":"1"}}},"b":{"0":"1","length":"9"}}')
  t.strictSame([({}).x, formTree.x], [undefined, undefined])
  for (const [body, limits] of [[`a${'[a]'.repeat(100_000)}=1`, {}], ['a[]=1&a[]=2', { fields: 1 }], [`a${'[]'.repeat(100_000)}=1`, { depth: 1e6 }]]) {
    const view = await viewOf(FORM, body, { limits })
    t.throws(() => view.formTree, { statusCode: 413 })
  }
})

test('useSemicolonDelimiter starts the query at a semicolon', async (t) => {
  const templates = { a: '<%= request.path %> <%= query("n") %>' }
  t.equal((await (await build(t, { templates }, { routerOptions: { useSemicolonDelimiter: true } })).inject('/render/a;n=1')).body, '/render/a 1')
  t.equal(await (await standalone(t, { templates })).renderRequest('a', {}, { request: { url: '/a;n=1' } }), '/a;n=1 ')
})

test('front matter keeps every digit of an integer', async (t) => {
  t.equal(await (await renderer(t, 'json'))('---\nid: 9007199254740993\nn: [1]\n---\n[<%= meta.id %>, <%= meta.n[0] + 1 %>]'), '[9007199254740993, 2]')
})

test('parseJson reads the bytes of a file', async (t) => {
  const app = await build(t, { templates: { a: '<%= parseJson(request.files[0].bytes).name %>' } })
  t.equal((await post(app, '/render/a', MULTIPART, multipart(['name="f"; filename="a.json"', '\ufeff{"name":"Zoë"}']))).body, 'Zoë')
})
