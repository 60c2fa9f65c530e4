import assert from 'node:assert/strict'
import { compileFunction } from 'node:vm'
import { test } from 'tap'
import { build, failure, renderer, standalone } from '../../helper.js'
import { check, hostile } from './strings.js'

test('js escapes as the inside of a script', async (t) => {
  const app = await build(t, { templates: { 'a.js': 'return [<%= it.s %>, "<%= it.s %>", `<%= it.s %>`, <%~ include("a.json") %>[0]] // <%= it.s %>', 'a.json': '[<%= it.s %>]' } })
  await t.resolves(check([hostile], async (s) => assert.deepEqual(compileFunction(await app.renderRequest('a.js', { s }))(), [s, s, s, s])))
  t.match(await failure(app.templates.update('b.js', '\n<% if (it.a) { %>"<% } %>')), { code: 'FST_RENDER_COMPILE_FAILED', line: 2 })
})

test('a slash is told from the start of a regular expression', async (t) => {
  const render = await renderer(t, 'js')
  for (const code of ['a /', 'f(a) /', 'a[0] /', 'a++ /', '1. /', 'a.return /', '"a" /', '/a/g /', '<%= 1 %> /']) {
    t.match(await render(`${code}<%= "." %>`), /\/"\."$/, code)
  }
  for (const code of ['/', 'a = /', 'f(/', 'return /', 'if (f(a)) /', 'a + /', '{} /', 'a /* c */ = /']) {
    t.match(await render(`${code}<%= "." %>/`), /\/\\u002e\/$/, code)
  }
})

test('css escapes as the inside of a style', async (t) => {
  const render = await renderer(t, 'css')
  t.equal(await render('a{b:<%= it.v %>;c:"<%= it.s %>"}', { v: "1px solid #fff, 'Open Sans'", s: '"}' }), 'a{b:1px solid #fff, \'Open Sans\';c:"\\22 }"}')
  t.equal(await render('a{b:<%= it.v %>}', { v: '}a{' }), 'a{b:\\7d a\\7b }')
})

test('txt and md write a value as itself', async (t) => {
  for (const format of ['txt', 'md']) t.equal(await (await renderer(t, format))('<%= it.s %>', { s: '<i>' }), '<i>')
})

test('a value in a class or an id stays that one name', async (t) => {
  const render = await renderer(t, 'css')
  for (const [source, v, expected] of [
    ['.user-<%= v %> {}', 'a, body', '.user-a\\2c \\20 body {}'],
    ['a { b: c } #<%= v %> {}', 'a.b', 'a { b: c } #a\\2e b {}'],
    ['a:hover .<%= v %> {}', 'a%', 'a:hover .a\\25  {}'],
    ['h1.<%= v %><%= v %> {}', '+', 'h1.\\2b \\2b  {}'],
    ['.a { color: #<%= v %> }', 'fff !important', '.a { color: #fff !important }'],
    ['.a { margin: 0.<%= v %> }', '5em 1em', '.a { margin: 0.5em 1em }'],
    ['.a { border: 1.5px<%= v %> }', ' solid red', '.a { border: 1.5px solid red }'],
    ['.a{font-family:<%= v %>}', 'Arial, serif', '.a{font-family:Arial, serif}']
  ]) t.equal(await render(`<% const { v } = it %>${source}`, { v }), expected, source)
  t.equal(await (await renderer(t, 'html'))('<style>.<%= it.v %>{}</style>', { v: 'a,b' }), '<style>.a\\2c b{}</style>')
})

test('each format writes a value for its place', async (t) => {
  const cases = [
    ['html', '<p title="<%= v %>">', 'a"b', '<p title="a&quot;b">'],
    ['html', '<p title=<%= v %>>', 'a b', '<p title=a&#32;b>'],
    ['html', '<a href="<%= v %>">', 'https://example.com/a b', '<a href="https://example.com/a%20b">'],
    ['html', '<a href="/users/<%= urlPath(v) %>">', 'a/b', '<a href="/users/a/b">'],
    ['html', '<a href="https://example.com<%= v %>">', '/a/b?c', '<a href="https://example.com/a/b?c">'],
    ['html', '<script>u = <%= v %></script>', { a: '</' }, '<script>u = {"a":"\\u003c/"}</script>'],
    ['html', "<script>u = '<%= v %>'</script>", "'", "<script>u = '\\u0027'</script>"],
    ['html', '<p onclick="f(<%= v %>)">', 'a', '<p onclick="f(&quot;a&quot;)">'],
    ['html', '<p style="color: <%= v %>">', 'rgb(1, 2, 3)', '<p style="color: rgb(1, 2, 3)">'],
    ['html', '<p style="color: <%= v %>">', 'a;b', '<p style="color: a\\3b b">'],
    ['html', '<p style="<%= v %>">', { fontSize: '2em', top: null }, '<p style="font-size: 2em">'],
    ['json', '{"m": "Hi <%= v %>", "v": <%= v %>}', '"', '{"m": "Hi \\"", "v": "\\""}'],
    ['json', '[<%= v %>]', undefined, '[null]'],
    ['xml', '<n><%= v %></n>', 'Salt & Oak', '<n>Salt &amp; Oak</n>'],
    ['xml', '<![CDATA[<%= v %>]]>', ']]>', '<![CDATA[]]]]><![CDATA[>]]>'],
    ['js', 'f(<%= v %>, "<%= v %>")', '"', 'f("\\"", "\\u0022")'],
    ['css', 'a { b: "<%= v %>" }', '"', 'a { b: "\\22 " }'],
    ['txt', '<%= v %>', '<i>', '<i>'],
    ['md', '<%= v %>', '*a*', '*a*']
  ]
  const renderer = await standalone(t)
  for (const [format, source, v, output] of cases) {
    await renderer.templates.update(`test.${format}`, `<% const { v } = it %>${source}`)
    t.equal(await renderer.renderRequest(`test.${format}`, { v }), output, source)
  }
})
