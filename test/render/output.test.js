import { test } from 'tap'
import { z } from 'zod'
import { build, failure, renderer } from '../helper.js'

test('as converts the output exactly, or fails', async (t) => {
  const render = await renderer(t, 'txt')
  const convert = (text, as) => render('<%= it.text %>', { text }, { as })
  const good = [
    [' a\n', 'string', ' a\n'], ['é', 'buffer', Buffer.from('é')], [' -007\n', 'int', -7], ['9007199254740993', 'bigint', 9007199254740993n],
    ['1.5e3', 'number', 1500], ['T', 'boolean', true], [' False ', 'boolean', false], ['0', 'boolean', false], ['{"a":9007199254740993}', 'json', { a: 9007199254740993n }]
  ]
  for (const [text, as, expected] of good) t.strictSame(await convert(text, as), expected, `${text} as ${as}`)

  const bad = {
    int: ['12abc', '', '1.5', '0x10', '9007199254740993'],
    bigint: ['', '1e3'],
    number: ['', 'NaN', 'Infinity', '1e999', '1,5', '9007199254740993', '9.007199254740993e15', '1e-400'],
    boolean: ['', 'yes', '2'],
    json: ['', '{', '1e999']
  }
  for (const [as, texts] of Object.entries(bad)) {
    for (const text of texts) t.match(await failure(convert(text, as)), { code: 'FST_RENDER_INVALID_OUTPUT', template: 'test.txt' }, `${text} as ${as}`)
  }
})

test('as takes a Standard Schema', async (t) => {
  const render = await renderer(t, 'json')
  const as = z.object({ id: z.string().transform(Number) })
  t.strictSame(await render('{"id":"7"}', {}, { as }), { id: 7 })
  t.match(await failure(render('{"id":7}', {}, { as })), { code: 'FST_RENDER_INVALID_OUTPUT', message: /schema: id: /, issues: [{ path: ['id'] }] })
})

test('a wrong call option fails with its name', async (t) => {
  const render = await renderer(t, 'txt')
  for (const options of [{ as: 'float' }, { format: 'pdf' }, { layouts: 'a' }, { helpers: { it: 1 } }, { layout: 'a' }]) {
    t.match(await failure(render('', {}, options)), { code: 'FST_RENDER_INVALID_CONFIG', message: `options.${Object.keys(options)[0]}` })
  }
})

test('request and instance calls render over the request, and send nothing', async (t) => {
  const app = await build(t, { templates: { id: '<%= query("id") %>', quiet: '<% if (it.read) request.url %>ok' } })
  app.get('/', async (request) => {
    await new Promise(setImmediate)
    return [await request.renderRequest('id', {}, { as: 'int' }), await app.renderRequest('id'), await app.renderRequest('id', {}, { request })]
  })
  t.strictSame((await app.inject('/?id=7')).json(), [7, '7', '7'])
  t.equal(await app.renderRequest('quiet'), 'ok')
  t.match(await failure(app.renderRequest('quiet', { read: true })), { code: 'FST_RENDER_NO_REQUEST' })
  t.match(await failure(app.renderRequest('id')), { code: 'FST_RENDER_NO_REQUEST' })
})

test('format picks a variant, and without it the first in the table wins', async (t) => {
  const app = await build(t, { templates: { 'a.txt': 'txt', 'a.json': '"json"' } })
  t.equal(await app.renderRequest('a'), '"json"')
  t.equal(await app.renderRequest('a', {}, { format: 'txt' }), 'txt')
  t.equal(await app.renderRequest('a.txt', {}, { format: 'json' }), 'txt')
  t.match(await failure(app.renderRequest('a', {}, { format: 'xml' })), { code: 'FST_RENDER_TEMPLATE_NOT_FOUND', message: /"a.json", "a.txt"/ })
})

test('helpers come from the options and the call, and may replace built-in ones', async (t) => {
  const render = await renderer(t, 'txt', { helpers: { site: 'S', upper: () => 'mine', query () { return typeof this } } })
  const source = '<%= site %> <%= upper("a") %> <%= query() %> <%= typeof extra %>'
  t.equal(await render(source), 'S mine undefined undefined')
  t.equal(await render(source, {}, { helpers: { site: 'C', extra: 1 } }), 'C mine undefined number')
  t.equal(await render(source, {}, { helpers: { site: 'D', extra: '' } }), 'D mine undefined string')
  t.equal(await render(source), 'S mine undefined undefined')
})

test('renderFormats gives every format, each with its own partials and layouts', async (t) => {
  const app = await build(t, {
    layouts: ['site'],
    templates: {
      'mail.html': '<%= it.name %><%~ include("foot") %><%~ include("both") %>',
      'mail.txt': '<%= it.name %><%~ include("foot") %><%~ include("both") %>',
      'foot.html': '<hr>',
      'foot.txt': '--',
      both: '<%= it.name %>',
      'frame.html': '<body><%~ it.body %></body>',
      'path.txt': '<%= request.path %>'
    }
  })
  app.get('/', (request) => request.renderFormats('path'))
  t.strictSame(await app.renderFormats('mail', { name: '&' }, { required: ['html'], layouts: ['frame'] }), { html: '<body>&amp;<hr>&amp;</body>', txt: '&--&' })
  t.strictSame((await app.inject('/')).json(), { txt: '/' })
  t.match(await failure(app.renderFormats('mail', {}, { required: ['html', 'md'] })), { code: 'FST_RENDER_TEMPLATE_NOT_FOUND', message: /format md/ })
})

test('transform runs once, on the finished output of its format', async (t) => {
  const transform = { html: (html) => `(${html})`, txt: async (text) => `[${text}]`, md: () => undefined, css: async () => { throw new Error('no') } }
  const app = await build(t, { transform, layouts: ['base'], templates: { 'a.html': '<%~ include("b.txt") %>', 'b.txt': 'b', base: '-<%~ it.body %>-', 'c.md': '', 'd.css': '' } })
  t.equal((await app.inject('/render/a')).body, '(-b-)')
  t.equal((await app.inject('/render/b')).body, '[b]')
  t.match(await failure(app.renderRequest('c')), { code: 'FST_RENDER_INVALID_OUTPUT', message: /transform\.md/ })
  t.match(await failure(app.renderRequest('d')), { code: 'FST_RENDER_EXECUTION_FAILED', cause: { message: 'no' } })
})

test('an output past the limit is refused before its memory is taken', async (t) => {
  const tooLarge = { code: 'FST_RENDER_INVALID_OUTPUT', message: /limits\.outputBytes/ }
  for (const format of ['txt', 'csv']) {
    const render = await renderer(t, format, { limits: { outputBytes: 1000 } })
    t.equal((await render('<%= repeat("é", 500) %>')).length, 500)
    for (const source of [
      '<%= repeat("é", 500) %>!', '<% for (;;) { %>x<% } %>', '<% capture(() => { for (;;) { %>x<% } }) %>', '<% repeat("x", 1e12) %>',
      '<% replace(repeat("x", 900), "x", repeat("y", 900)) %>', '<% join(Array(900).fill("x"), "--") %>'
    ]) t.match(await failure(render(source)), tooLarge, source)
  }

  const render = await renderer(t, 'txt')
  const before = process.memoryUsage().rss
  t.match(await failure(render('<% for (;;) { %>four<% } %>')), tooLarge)
  t.ok(process.memoryUsage().rss - before < 4 * 64 * 1024 * 1024, 'small pieces take about their own length')
})
