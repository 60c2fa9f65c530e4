import assert from 'node:assert/strict'
import fc from 'fast-check'
import { parseFragment } from 'parse5'
import { test } from 'tap'
import { failure, renderer, standalone } from '../../helper.js'
import { check, hostile } from './strings.js'

test('a boolean attribute whose whole value is one tag is left out for false, null and undefined', async (t) => {
  const render = await renderer(t, 'html', { strict: 'all' })
  for (const [source, off, on] of [
    ['<input disabled="<%= it.v %>">', '<input>', '<input disabled="true">'],
    ["<input CHECKED = '<%= it.v %>' id=a>", '<input id=a>', "<input CHECKED = 'true' id=a>"],
    ['<input id=a\n  required=<%= it.v %>>', '<input id=a>', '<input id=a\n  required=true>'],
    ['<input id=a hidden="<%= it.v %>"/>', '<input id=a />', '<input id=a hidden="true"/>'],
    ['<input open="<%= it.v %>" inert="<%= it.v %>">', '<input>', '<input open="true" inert="true">'],
    ['<input <% if (it) { %>muted="<%= it.v %>"<% } %>>', '<input >', '<input muted="true">'],
    ['<input loop="<%= it.v ? "loop" : null %>">', '<input>', '<input loop="loop">']
  ]) {
    for (const v of [false, null, undefined]) t.equal(await render(source, { v }), off, `${source} for ${v}`)
    t.equal(await render(source, { v: true }), on)
  }
})

test('any other attribute, value or text keeps its false', async (t) => {
  const render = await renderer(t, 'html')
  for (const source of [
    '<p aria-hidden="<%= it.v %>" draggable="<%= it.v %>" data-open="<%= it.v %>">',
    '<input disabled="a<%= it.v %>" checked="<%= it.v %>a">',
    '<p>Write disabled="<%= it.v %>" <!-- open="<%= it.v %>" --></p>',
    '<p title=\'a open="<%= it.v %>"\'>',
    '<script>a = 1; open=<%= it.v %> </script>'
  ]) t.equal(await render(source, { v: false }), source.replaceAll('<%= it.v %>', 'false'))
  t.equal(await render('<p hidden="<%= it.v %>">', { v: 'until-found' }), '<p hidden="until-found">')

  const own = await standalone(t, { templates: { a: '<a open="<%= false %>"/>' } })
  const outputs = await Promise.all(['xml', 'html'].map((format) => own.renderRequest('a', {}, { format })))
  t.strictSame(outputs, ['<a open="false"/>', '<a />'])
})

test('in class, false is nothing, a list gives its names, and an object the keys that are on', async (t) => {
  const render = await renderer(t, 'html', { templates: { 'names.html': '<%= it.v %>' }, strict: 'all' })
  for (const [v, expected] of [
    [false, ''], [0, '0'], ['a b', 'a b'], [{ a: true, b: false, c: 1, d: null }, 'a c'], [new Set(['a', 'b']), 'a b'],
    [['a', false, null, '', ['b', { c: true }], true], 'a b c'], [{ '"><': true }, '&quot;&gt;&lt;']
  ]) {
    t.equal(await render('<p class="<%= it.v %>">', { v }), `<p class="${expected}">`)
    t.equal(await render('<p class="<%~ include("names") %>">', { v }), `<p class="${expected}">`)
  }
  t.equal(await render('<p class="a <%= it.on && \'b\' %>">', { on: false }), '<p class="a ">')
  t.equal(await render('<p class="<%= ["a", it.none, { b: it.none }] %>">'), '<p class="a">')
  t.equal(await render('<p class=<%= ["a", "b"] %> title=<%= [1] %>>'), '<p class=a&#32;b title=[1]>')
  t.match(await failure(render('<p class="<%= it.none %>">')), { message: /is undefined/ })
})

test('attrs writes each key as an attribute', async (t) => {
  const render = await renderer(t, 'html', { strict: 'all' })
  const v = { type: 'text', required: true, disabled: false, a: null, b: undefined, value: '', class: ['x', { y: 1 }], size: 0 }
  const written = 'type="text" required value="" class="x y" size="0"'
  for (const source of ['<i <%= attrs(it.v) %>>', '<i<%= attrs(it.v) %>>', '<i <%~ attrs(it.v) %>>', '<% const a = attrs(it.v) %><i <%= a %>>']) {
    t.equal(await render(source, { v }), `<i ${written}>`, source)
  }
  t.equal(await render('<i id="a"<%= attrs({ b: true }) %><%= attrs(new Map([["c", 1]])) %>/>'), '<i id="a" b c="1"/>')
  t.equal(await render('<i<%= attrs(it.none) %><%= attrs({ a: it.none }) %>>'), '<i>')
})

test('attrs escapes each value as if its attribute were written out', async (t) => {
  for (const escapeDirectives of [false, true]) {
    const render = await renderer(t, 'html', { escapeDirectives })
    for (const [element, name] of [['a', 'href'], ['img', 'srcset'], ['p', 'style'], ['p', 'hx-get'], ['object', 'data'], ['p', 'title']]) {
      for (const v of ['javascript:f()', 'js:f()', '/a b?"', { color: 'red' }]) {
        const expected = await render(`<${element} ${name}="<%= it.v %>">`, { v })
        t.equal(await render(`<${element} <%= attrs({ '${name}': it.v }) %>>`, { v }), expected)
      }
    }
  }
})

test('a partial passes attributes on, also where it is captured', async (t) => {
  const templates = { 'button.html': '<button <%= attrs({ type: "button", ...it.attrs, class: ["btn", it.attrs?.class] }) %>>' }
  const render = await renderer(t, 'html', { templates, strict: 'all' })
  const call = 'include("button", { attrs: { class: "big", type: "submit", title: "<" } })'
  const expected = '<button type="submit" class="btn big" title="&lt;">'
  t.equal(await render(`<%~ ${call} %><% const html = ${call} %><svg><%~ html %></svg>`), `${expected}<svg>${expected}</svg>`)
  t.equal(await render('<%~ include("button") %>'), '<button type="button" class="btn">')
})

test('attrs refuses a malformed name, and one whose value can run', async (t) => {
  const render = await renderer(t, 'html')
  const failureOf = (v) => failure(render('<p>\n<a <%= attrs(it.v) %>>', { v }))
  for (const name of ['', 'a b', 'a="b"', 'a>', 'a/b', '\0', 'a'.repeat(300)]) {
    t.match(await failureOf({ [name]: false }), { code: 'FST_RENDER_INVALID_OUTPUT', line: 2, message: /is no attribute name/ })
  }
  t.match(await failureOf({ 'data id': 1 }), { message: /Did you mean "data-id"/ })
  for (const name of ['onclick', 'ONLOAD', 'srcdoc', '@click', ':href', 'x-data', 'v-if', 'hx-on:click', 'hx-vals', 'data-hx-trigger']) {
    t.match(await failureOf({ [name]: 'a' }), { line: 2, message: `attrs refuses "${name}"` })
  }
  t.match(await failureOf({ id: 1, ID: 2 }), { message: /"id" twice/ })
  for (const v of ['a', ['a'], Promise.resolve({})]) t.match(await failureOf(v), { message: /takes an object/ })
})

test('attrs stands only in a start tag of HTML', async (t) => {
  for (const [format, source] of [
    ['html', '<%= attrs({}) %>'], ['html', '<a title="<%= attrs({}) %>">'], ['html', '</a <%= attrs({}) %>>'],
    ['html', '<a <%~ " " + attrs({}) %>>'], ['html', '<%= [attrs({})] %>'], ['xml', '<a <%= attrs({}) %>/>']
  ]) t.match(await failure((await renderer(t, format))(source)), { message: /inside an HTML start tag/ }, source)
})

test('a parser reads back exactly the given names and values, or the render fails', async (t) => {
  const own = await standalone(t, { templates: { 'a.html': '<p <%= attrs(it.v) %>></p><hr>' } })
  const name = fc.oneof(hostile, fc.stringMatching(/^[a-cA-C:@_.-]{1,3}$/), fc.stringMatching(/^data-[a-zé]{1,4}$/))
  const value = fc.oneof(hostile, fc.constantFrom(true, false, null))
  const seen = { written: 0, refused: 0 }

  await t.resolves(check([fc.dictionary(name, value, { maxKeys: 3 })], async (v) => {
    const html = await own.renderRequest('a', { v }).catch(({ code }) => assert.equal(code, 'FST_RENDER_INVALID_OUTPUT'))
    seen.refused += Number(html === undefined)
    if (html === undefined) return
    const [paragraph, ...rest] = parseFragment(html).childNodes
    const expected = Object.entries(v).filter(([, text]) => text !== false && text !== null).map(([key, text]) => ({
      name: key.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
      value: text === true ? '' : text.replaceAll('\0', '\ufffd')
    }))
    assert.deepEqual([paragraph.attrs, paragraph.childNodes, rest.map(({ nodeName }) => nodeName)], [expected, [], ['hr']])
    seen.written += expected.length
  }, 1000))
  t.ok(seen.written > 100 && seen.refused > 100, JSON.stringify(seen))
})
