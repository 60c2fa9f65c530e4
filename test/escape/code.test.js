import assert from 'node:assert/strict'
import { compileFunction } from 'node:vm'
import { test } from 'tap'
import { build, failure, renderer } from '../helper.js'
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
