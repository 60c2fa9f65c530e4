import { test } from 'tap'
import { build, failure, renderer } from '../../helper.js'

const ON = { escapeDirectives: true, strict: 'all' }
const V = '<%= it.v %>'

test("htmx's URLs are escaped as href is", async (t) => {
  const render = await renderer(t, 'html', ON)
  for (const url of [V, `/notes/${V}/lock`, `/${V}/${V}`, `/s?q=${V}&b=${V}`, `https://a.example${V}`, `${V}:a`, '/f/<%= urlPath(it.v) %>']) {
    for (const v of ['../admin', '..', '', 'js', 'js:f()', 'a&b=c#d', '.evil.example', "O'Brien", 7]) {
      const asLink = await render(`<a href="${url}">`, { v })
      t.equal(await render(`<a hx-delete="${url}">`, { v }), asLink.replace('href', 'hx-delete'), `${url} with ${v}`)
    }
  }
  t.equal(await render(`<p ws-connect="${V}">`, { v: 'wss://a.example/a b' }), '<p ws-connect="wss://a.example/a%20b">')
})

test('a value outside quotes in a script attribute is JSON', async (t) => {
  const render = await renderer(t, 'html', ON)
  for (const [source, v, written] of [
    [`<p @click="f(${V})">`, 'g()', '&quot;g()&quot;'],
    [`<p x-data="${V}">`, { open: false }, '{&quot;open&quot;:false}'],
    [`<p hx-vals='{"id": ${V}}'>`, '1, "admin": true', '&quot;1, \\&quot;admin\\&quot;: true&quot;'],
    [`<p hx-vals="${V}">`, { id: 7 }, '{&quot;id&quot;:7}'],
    [`<p :href="'/users/' + ${V}">`, 7, '7'],
    [`<p :href="ok ? '/a?b=' + encodeURIComponent(${V}) : '#'">`, 7, '7'],
    [`<p x-data="{ item: ${V} }">`, { init: 'a' }, '{&quot;init&quot;:&quot;a&quot;}'],
    [`<p hx-on="click -> f(${V})">`, 'a;b', '&quot;a\\u003bb&quot;'],
    [`<p hx-trigger="click[n > ${V}]">`, -1, ' -1'],
    [`<p hx-trigger="every ${V}s">`, 2, '2']
  ]) t.equal(await render(source, { v }), source.replace(V, written), source)
  t.equal(await render('<p <%= attrs({ "hx-vals": { id: 7 } }) %>>'), '<p hx-vals="{&quot;id&quot;:7}">')
})

test('toJson, encodeURIComponent and a value between quotes give what they give without the option', async (t) => {
  const [without, withOption] = [await renderer(t, 'html'), await renderer(t, 'html', ON)]
  for (const source of [
    '<p @click="f(<%= toJson(it.v) %>, <%= JSON.stringify([it.v]) %>)" hx-vals="<%= toJson({ a: it.v }) %>">',
    '<% const data = toJson({ a: it.v }), id = encodeURIComponent(it.v) %><p x-data="<%= data %>" hx-get="/n?id=<%= id %>">',
    '<p hx-get="/n/<%= encodeURIComponent(it.v) %>?q=<%= encodeURIComponent(it.v) %>" hx-put="<%= encodeURIComponent(it.v) %>">',
    `<p @click="f('${V}')" hx-vals='{"a": "${V}"}' hx-get="js:f('${V}')" hx-confirm="${V}">`,
    '<p title="<%= toJson(it.v) %>"><script>f(<%= toJson(it.v) %>)</script>'
  ]) {
    for (const v of ["<a>'(b)' & c", '..', '']) t.equal(await withOption(source, { v }), await without(source, { v }), source)
  }
})

test('a place that cannot be made safe and exact is refused', async (t) => {
  const render = await renderer(t, 'html', ON)
  for (const [attribute, message] of [
    [`hx-vals="name:'${V}'"`, /no escapes/], [`hx-vals="id:${V}"`, /no escapes/], [`hx-vals=' {"a": "${V}"}'`, /no escapes/],
    [`hx-vals:append='{"a": "${V}"}'`, /drops every brace/], [`x-html="'${V}'"`, /becomes HTML/], [`:innerHTML="a + ${V}"`, /becomes HTML/],
    [`:href="${V}"`, /cannot begin this binding/], [`x-bind:href="'${V}'"`, /cannot begin/], [`v-bind="${V}"`, /can run as code/],
    [`:href="ok ? ${V} : '#'"`, /cannot begin/], [`:href="ok ? '/a' : '' + ${V}"`, /cannot begin/], [`:hx-get="${V}"`, /cannot begin/],
    [`:href="m['k'] + ${V}"`, /cannot begin/], [`:href="/* / */ ${V}"`, /cannot begin/], [`:href="'\\t' + ${V}"`, /cannot begin/],
    [`x-bind="{ href: ${V} }"`, /can run as code/], [`:onclick="'go(' + ${V}"`, /can run as code/], [`:hx-vals="'a' + ${V}"`, /can run as code/],
    [`hx-on="click -> /${V}/.test(a)"`, /would cut/]
  ]) t.match(await failure(render(`<a ${attribute}>`)), { code: 'FST_RENDER_COMPILE_FAILED', line: 1, message }, attribute)

  for (const [attribute, v, message] of [
    [`hx-vals="${V}"`, 'js:{a: f()}', /must be an object/], [`hx-trigger="${V}"`, 'load[f()]', /one word or number/],
    [`hx-trigger="click[f(${V})]"`, [1], /would cut a list/], [`x-data="${V}"`, { init: 'f()' }, /Alpine would run/],
    [`x-data="{ open: false, ...${V} }"`, { init: 'f()' }, /Alpine would run/], [`x-data="{ ...ok ? {} : ${V} }"`, { init: 'f()' }, /Alpine would run/],
    [`x-data="ok ? {} : ${V}"`, { init: 'f()' }, /Alpine would run/],
    ['x-data="<%= toJson(it.v) %>"', JSON.parse('{"__proto__":{"init":"f()"}}'), /Alpine would run/]
  ]) t.match(await failure(render(`<a ${attribute}>`, { v })), { code: 'FST_RENDER_INVALID_OUTPUT', line: 1, message }, attribute)
})

test('the option holds in partials, blocks and translations', async (t) => {
  const i18n = { defaultLocale: 'en', translations: { en: { link: '<a hx-get="/n/%{v}">' } } }
  const link = `<a hx-get="/n/${V}">`
  const render = await renderer(t, 'html', { ...ON, i18n, templates: { 'link.html': link } })
  const source = `<% const kept = include('link') %><%~ kept %><%~ capture(() => { %>${link}<% }) %><%= THtml('link', { v: it.v }) %>`
  t.equal(await render(source, { v: 'a/b' }), '<a hx-get="/n/a%2Fb">'.repeat(3))
})

test('without the option, the warning names it', async (t) => {
  const app = await build(t, { templates: { 'a.html': `<a hx-delete="/n/${V}">` } })
  t.match(app.templates.check(), [{ rule: 'unescaped-attribute', message: /escapeDirectives/ }])
})
