import { createHash } from 'node:crypto'
import { test } from 'tap'
import { build, failure } from '../helper.js'

test('update compiles a new source once, and keeps the old one if it is broken', async (t) => {
  const app = await build(t)
  const hash = createHash('sha256').update('one').digest('hex')
  t.strictSame(await app.templates.update('a', 'one'), { changed: true, hash })
  t.strictSame(await app.templates.update('a', 'one'), { changed: false, hash })
  t.match(await failure(app.templates.update('a', '<% { %>')), { code: 'FST_RENDER_COMPILE_FAILED' })
  t.equal(await app.renderRequest('a'), 'one')
  t.strictSame(app.templates.stats(), { size: 1, maxSize: 1000, hits: 1, misses: 0, evictions: 0, compiles: 1 })

  await app.templates.update('a', 'two')
  t.equal(await app.renderRequest('a'), 'two')
  t.match(app.templates.stats(), { size: 1, compiles: 2 })
  for (const [name, source] of [['', 'a'], ['../a', 'a'], [1, 'a'], ['a', 1]]) {
    t.match(await failure(app.templates.update(name, source)), { code: 'FST_RENDER_INVALID_CONFIG' })
  }
})

test('remove takes an update back', async (t) => {
  const app = await build(t, { templates: { a: 'under' } })
  await app.templates.update('a', 'over')
  await app.templates.update('b', 'new')
  t.strictSame([await app.templates.remove('a'), await app.templates.remove('a'), await app.templates.remove('b')], [true, false, true])
  t.equal(await app.renderRequest('a'), 'under')
  t.equal(app.templates.has('b'), false)
})

test('eviction never loses a template', async (t) => {
  const app = await build(t, { maxCacheSize: 1 })
  await app.templates.update('a', 'A<%~ include("b") %>')
  await app.templates.update('b', 'B')
  for (let i = 0; i < 3; i++) t.strictSame([await app.renderRequest('a'), await app.renderRequest('b')], ['AB', 'B'])
  t.match(app.templates.stats(), { size: 1, maxSize: 1, hits: 3, misses: 6, evictions: 7 })
})

test('the cache drops the least recently used, and 0 is unlimited', async (t) => {
  const templates = { a: 'a', b: 'b', c: 'c' }
  const app = await build(t, { templates, maxCacheSize: 2 })
  for (const name of ['a', 'c', 'a']) await app.renderRequest(name)
  t.match(app.templates.stats(), { size: 2, hits: 2, misses: 1, evictions: 1 })

  const unlimited = await build(t, { templates, maxCacheSize: 0 })
  t.match(unlimited.templates.stats(), { size: 3, maxSize: 0, evictions: 0 })
  unlimited.templates.clearCache()
  t.equal(unlimited.templates.stats().size, 0)
  t.equal(await unlimited.renderRequest('a'), 'a')
  t.match(unlimited.templates.stats(), { size: 1, misses: 1, compiles: 4 })
})

test('has, list and info find a template by any of its names', async (t) => {
  const page = '---\ntitle: T\n---\n<% layout("../base") %><%~ include("./row") %><%~ include("gone") %><%~ include(it.name) %>'
  const app = await build(t, { templates: { 'shop/page.HTML.eta': page, 'shop/row.txt': '', 'shop/row.html': '', 'base.html': '', ['café'.normalize('NFD')]: '' } })
  t.strictSame(app.templates.list(), ['base.html', 'café', 'shop/page.html', 'shop/row.html', 'shop/row.txt'])
  t.strictSame(app.templates.list('shop/*.html'), ['shop/page.html', 'shop/row.html'])
  for (const name of ['shop/page', 'shop/page.html', '/shop/page.html.eta', 'café', 'cafe\u0301']) t.ok(app.templates.has(name), name)
  for (const name of ['shop', 'shop/page.txt', '__proto__', '../shop/page', 'shop/../base']) t.notOk(app.templates.has(name), name)

  const { lastModified, hash, ...info } = app.templates.info('shop/page')
  t.strictSame(info, { name: 'shop/page.html', format: 'html', path: undefined, meta: { title: 'T' }, dependencies: ['base.html', 'shop/row.html', 'gone'] })
  t.type(lastModified, Date)
  t.match(hash, /^[\da-f]{64}$/)
  t.equal(app.templates.info('gone'), undefined)
})

test('a missing template is an error with the nearest name', async (t) => {
  const app = await build(t, { templates: { 'orders/created.json': '1', other: '' } })
  t.match(await failure(app.renderRequest('order/create')), { code: 'FST_RENDER_TEMPLATE_NOT_FOUND', statusCode: 500, message: /"orders\/created"/ })
})

test('HTML that would render as txt earns a warning', async (t) => {
  const app = await build(t, { templates: { page: '<p><%= it.a %></p>', mail: 'From: <a@a.example>', 'sure.txt': '<p></p>' } })
  t.strictSame(app.logs.map((line) => line.template), ['page'])
})

test('a render that awaits keeps the versions that it began with', async (t) => {
  const app = await build(t, { templates: { page: '<%~ include("part") %><% await it.gate %><%~ include("part") %>', part: '1' } })
  let open
  const slow = app.renderRequest('page', { gate: new Promise((resolve) => { open = resolve }) })
  await app.templates.update('part', '2')
  open()
  t.equal(await slow, '11')
  t.equal(await app.renderRequest('page'), '22')
})

test('use after close is an error', async (t) => {
  const app = await build(t, { templates: { a: '' } })
  await app.close()
  for (const call of [app.renderRequest('a'), app.renderFormats('a'), app.templates.update('a', 'b'), app.templates.remove('a')].map(failure)) {
    t.match(await call, { code: 'FST_RENDER_CLOSED' })
  }
})
