/* eslint-disable no-template-curly-in-string */
import { test } from 'tap'
import { build, failure, renderer } from '../../helper.js'

test('a value is escaped for its place', async (t) => {
  const render = await renderer(t, 'html')
  const cases = [
    ['<%= it.v %>', '<i>"\'&', '&lt;i&gt;&quot;&#39;&amp;'],
    ['<title><%= it.v %></title>', '</title>', '<title>&lt;/title&gt;</title>'],
    ['<textarea><%= it.v %></textarea>', '\nx', '<textarea>\n\nx</textarea>'],
    ['<!-- <%= it.v %>> -->', '2026-01--', '<!-- 2026-01-&#45;> -->'],
    ['<p title=<%= it.v %>>', 'a b=c', '<p title=a&#32;b&equals;c>'],
    ['<p title=<%= it.v %> id=x>', '', '<p title="" id=x>'],
    ['<p width=<%= it.v %>px>', '', '<p width=px>'],
    ['<a href="<%= it.v %>">', 'javascript:alert(1)', '<a href="about:invalid#unsafe-url">'],
    ['<a href="<%= it.v %>">', ' jAva\tscript:alert(1)', '<a href="about:invalid#unsafe-url">'],
    ['<a href="<%= it.v %>">', 'https://a.example/é x?a=1&b=%20#c', '<a href="https://a.example/%C3%A9%20x?a=1&amp;b=%20#c">'],
    ['<a href="/users/<%= it.v %>/edit">', 'a/b?c', '<a href="/users/a%2Fb%3Fc/edit">'],
    ['<a href="/users/<%= it.v %>/edit">', '..', '<a href="/users/%252E%252E/edit">'],
    ['<a href="/?q=<%= it.v %>">', 'a&b=c d', '<a href="/?q=a%26b%3Dc%20d">'],
    ['<a href="/<%= it.v %>/b.example">', '', '<a href="/.//b.example">'],
    ['<a href="<%= it.v %>://a.example">', 'https', '<a href="https://a.example">'],
    ['<a href="<%= it.v %>://a.example">', 'javascript', '<a href="javascript%3A//a.example">'],
    ['<a href="https://<%= it.v %>/x">', 'localhost:3000', '<a href="https://localhost:3000/x">'],
    ['<a href="https://<%= it.v %>.a.example">', 'b.example/', '<a href="https://b.example%2F.a.example">'],
    ['<a href="https://a.example<%= it.v %>">', '/b/c?d', '<a href="https://a.example/b/c?d">'],
    ['<a href="https://a.example<%= it.v %>">', '@b.example', '<a href="https://a.example/%40b.example">'],
    ['<a href="https://a.example<%= it.v %>">', '.b.example', '<a href="https://a.example/.b.example">'],
    ['<a href="https://cdn<%= it.v %>.a.example:<%= it.v %>">', 1, '<a href="https://cdn1.a.example:1">'],
    ['<a href="https://<%= it.v %>/b.example">', '', '<a href="https://invalid/b.example">'],
    ['<a href="/?q=<%= encodeURIComponent(it.v) %>">', 'a b&%20', '<a href="/?q=a%20b%26%2520">'],
    ['<a href="/?<%= new URLSearchParams({ q: it.v, r: 1 }) %>">', '"&', '<a href="/?q=%22%26&amp;r=1">'],
    ['<img src="data:<%= it.v %>;base64,AA">', 'image/svg+xml', '<img src="data:image/svg+xml;base64,AA">'],
    ['<x-icon icon="<%= it.v %>"><object data="<%= it.v %>">', 'a:b', '<x-icon icon="a:b"><object data="about:invalid#unsafe-url">'],
    ['<!--[if mso]><v:rect href="/?q=<%= it.v %>" size=<%= it.v %>><![endif]-->', 'a --', '<!--[if mso]><v:rect href="/?q=a%20-&#45;" size=a&#32;-&#45;><![endif]-->'],
    ['<a href="mailto:<%= it.v %>">', 'a+b@a.example?bcc=x', '<a href="mailto:a+b@a.example%3Fbcc%3Dx">'],
    ['<img src="<%= it.v %>">', 'data:image/png;base64,AA==', '<img src="data:image/png;base64,AA==">'],
    ['<img src="data:image/png;base64,<%= it.v %>">', 'AAAA', '<img src="data:image/png;base64,AAAA">'],
    ['<iframe src="<%= it.v %>">', 'data:text/html,x', '<iframe src="about:invalid#unsafe-url">'],
    ['<img srcset="<%= it.v %>">', 'a.png 1x, javascript:b 2x', '<img srcset="a.png 1x, about:invalid#unsafe-url 2x">'],
    ['<img srcset="a.png 1x, /<%= it.v %> 2x">', 'b, c', '<img srcset="a.png 1x, /b%2C%20c 2x">'],
    ['<svg><a xlink:href="<%= it.v %>">', 'javascript:x', '<svg><a xlink:href="about:invalid#unsafe-url">'],
    ['<svg><set attributeName="href" to="<%= it.v %>"/>', 'javascript:x', '<svg><set attributeName="href" to="javascript%3Ax"/>'],
    ['<script>u = <%= it.v %></script>', { a: '</script>' }, '<script>u = {"a":"\\u003c/script\\u003e"}</script>'],
    ['<script>u = 1-<%= it.v %></script>', -1, '<script>u = 1- -1</script>'],
    ['<script>u = <%= it.v %></script>', JSON.parse('{"__proto__":1}'), '<script>u = {["__proto__"]:1}</script>'],
    ['<script>u = `<%= it.v %>`</script>', '${a}', '<script>u = `\\u0024\\u007ba}`</script>'],
    ['<script>u = /<%= it.v %>/</script>', '', '<script>u = /(?:)/</script>'],
    ['<script type="text/template"><b><%= it.v %></b></script>', '<', '<script type="text/template"><b>&lt;</b></script>'],
    ['<p onclick="f(<%= it.v %>)">', 'a', '<p onclick="f(&quot;a&quot;)">'],
    ['<p onclick="f(&quot;<%= it.v %>&quot;)">', '"', '<p onclick="f(&quot;\\u0022&quot;)">'],
    ['<p style="color: <%= it.v %>">', 'rgb(1, 2, 3)', '<p style="color: rgb(1, 2, 3)">'],
    ['<p style="width: <%= it.v %>">', 'calc(100% - 2 * var(--a))', '<p style="width: calc(100% - 2 * var(--a))">'],
    ['<p style="color: <%= it.v %>">', 'a;b:url(c)', '<p style="color: a\\3b b\\3a url\\28 c\\29 ">'],
    ['<style>a{b:url(<%= it.v %>)}</style>', '/a b).png', '<style>a{b:url(/a%20b%29.png)}</style>']
  ]
  for (const [source, v, expected] of cases) t.equal(await render(source, { v }), expected, source)
})

test('two values cannot form a scheme or another host together', async (t) => {
  const render = await renderer(t, 'html')
  t.equal(await render('<a href="<%= it.a %><%= it.b %>">', { a: 'java', b: 'script:x' }), '<a href="javascript%3Ax">')
  t.equal(await render('<a href="<%= it.a %><%= it.b %>">', { a: '', b: 'javascript:x' }), '<a href="about:invalid#unsafe-url">')
  t.equal(await render('<a href="<%= it.a %><%= it.b %>">', { a: 'https://a.example/app', b: '/c/d' }), '<a href="https://a.example/app/c/d">')
  t.equal(await render('<a href="<%= it.a %><%= it.b %>">', { a: 'https://a.example', b: '.b.example' }), '<a href="https://a.example/.b.example">')
  t.equal(await render('<a href="<%= it.a %><%= it.b %>">', { a: '/app/', b: '/../c' }), '<a href="/app/%2F..%2Fc">')
  t.equal(await render('<a href="<%= it.a %>/<%= it.b %>">', { a: '/', b: 'b.example' }), '<a href="/.//b.example">')
})

test('ordinary templates compile and render', async (t) => {
  const render = await renderer(t, 'html')
  const it = { on: true, list: ['a', '<'], v: '<' }
  const cases = [
    ['<input<% if (it.on) { %> checked<% } %> value="<%= it.v %>">', '<input checked value="&lt;">'],
    ["<input <%= it.on ? 'checked' : '' %> value=\"<%= it.v %>\">", '<input checked value="&lt;">'],
    ["<input <%= tern(it.on, 'checked', '') %>>", '<input checked>'],
    ["<p style=\"<%= it.on ? 'display:none' : '' %>\"><%= it.on ? '<' : '' %>", '<p style="display:none">&lt;'],
    ["<a href=\"/a<%= it.on ? '?b=1&c=' : '' %><%= it.v %>\">", '<a href="/a?b=1&amp;c=%3C">'],
    ["<option value=<%= 1 %><%= it.on ? ' selected' : '' %>>", '<option value=1 selected>'],
    ["<% const b = capture(() => { %><%= it.on ? 'hidden' : '' %><% }) %><p <%~ b %>>", '<p hidden>'],
    ["<script>[<% it.list.forEach((x, i) => { %><%= i ? ',' : '' %><%= x %><% }) %>]</script>", '<script>["a","\\u003c"]</script>'],
    ['<script<%~ it.none %>>for (;i<n;) f(<%= 1 %>)</script>', '<script>for (;i<n;) f(1)</script>'],
    ['<h<%= it.on ? 1 : 2 %>><%= it.v %>', '<h1>&lt;'],
    ['<p class="a<% if (it.on) { %> b<% } else { %> c<% } %>">', '<p class="a b">'],
    ['<a href="/a<% if (it.on) { %>?q=<%= it.v %><% } %>">', '<a href="/a?q=%3C">'],
    ['<script>a = [<% for (const x of it.list) { %><%= x %>,<% } %>]</script>', '<script>a = ["a","\\u003c",]</script>'],
    ['<script><% it.list.forEach((x) => { %>f("<%= x %>");<% }) %></script>', '<script>f("a");f("\\u003c");</script>'],
    ['<script>for (i = 0; i <<%= 2 %>; i++) a = b / 2 / <%= 3 %></script>', '<script>for (i = 0; i < 2; i++) a = b / 2 / 3</script>'],
    ['<script>if (a) /"/.test(<%= it.v %>) // it\'s\n</script>', '<script>if (a) /"/.test("\\u003c") // it\'s\n</script>'],
    ['<svg><title/><path d="M<%= 1 %>"/><text><%= it.v %></text></svg>', '<svg><title/><path d="M1"/><text>&lt;</text></svg>'],
    ['<!--[if mso]><td width="<%= 1 %>"><![endif]--><%= it.v %>', '<!--[if mso]><td width="1"><![endif]-->&lt;'],
    ['<!--[if !mso]><!--><a href="<%= "a:b" %>"><!--<![endif]-->', '<!--[if !mso]><!--><a href="about:invalid#unsafe-url"><!--<![endif]-->'],
    ['<!DOCTYPE html>1 < 2 <%= it.v %>', '<!DOCTYPE html>1 < 2 &lt;'],
    ['<% function item (x) { %><li><%= x %></li><% } %><ul><% it.list.forEach(item) %></ul>', '<ul><li>a</li><li>&lt;</li></ul>'],
    ['<% switch (1) { %><% case 1: %><b><% break %><% default: %><i><% } %><%= it.v %>', '<b>&lt;']
  ]
  for (const [source, expected] of cases) t.equal(await render(source, it), expected, source)
})

test('a place that cannot be made safe is a compile error with its line and the way out', async (t) => {
  const app = await build(t)
  const cases = [
    ['<<%= it.v %>>', /tag name/],
    ['<h<%= it.v %>>', /tag name/],
    ['</<%= it.v %>>', /tag name/],
    ['<p <%= it.v %>>', /attribute name/],
    ['<p on<%= it.v %>="a">', /attribute name/],
    ['<iframe srcdoc="<%= it.v %>">', /srcdoc/],
    ['<a href="javascript:f(<%= it.v %>)">', /javascript: URL/],
    ['<a href=" JAVA&#83;CRIPT:<%= it.v %>">', /javascript: URL/],
    ['<iframe src="data:text/html,<%= it.v %>">', /data: URL/],
    ['<script>"</<%= it.v %>"</script>', /could end the <script>/],
    ['<textarea><<%= it.v %></textarea>', /could end the <textarea>/],
    ['<script><!--<script><%= it.v %>', /hide the end/],
    ['<% if (it.v) { %><a href="<% } %>x', /different places: .*attribute and text/],
    ['<% if (it.v) { %><script><% } else { %><p><% } %>', /different places/],
    ['<script><% for (const x of it.v) { %>"<% } %></script>', /different places/],
    ['<% it.v.forEach(() => { %><!--<% }) %>', /different places/],
    ['<% while (it.v) { %><p title="<% if (it.w) break %>"><% } %>', /different places/],
    ['<% function f () { %><%= it.v %><% } %><<% f() %>>', /tag name/]
  ]
  for (const [source, message] of cases) {
    const error = await failure(app.templates.update('bad.html', `<p>\n\n${source}`))
    t.match(error, { code: 'FST_RENDER_COMPILE_FAILED', template: 'bad.html', line: 3, message }, source)
    t.match(error.message, /htmlSafe|<%~ %>/)
  }
})

test('htmlSafe and the raw tag are the ways out, and what they write is followed', async (t) => {
  const render = await renderer(t, 'html')
  t.equal(await render('<%= htmlSafe(it.v) %><%~ it.v %>', { v: '<b>' }), '<b><b>')
  t.equal(await render('<<%= htmlSafe(it.v) %> href="<%= it.u %>">', { v: 'a', u: 'x:y' }), '<a href="about:invalid#unsafe-url">')
  t.equal(await render('<%~ "<script>" %><%= it.v %>', { v: 'a()' }), '<script>"a()"')
  t.equal(await render('<%= it.v %>', { v: { html: '<b>' } }), '{&quot;html&quot;:&quot;&lt;b&gt;&quot;}', 'data cannot pose as safe')
})

test('a path that the compiler cannot see is escaped or refused as it runs', async (t) => {
  const render = await renderer(t, 'html')
  const define = '<% const parts = { v () { %><%= it.v %><% } } %>'
  t.equal(await render(`${define}<script><% parts.v() %></script><% parts.v() %>`, { v: '<' }), '<script>"\\u003c"</script>&lt;')
  t.match(await failure(render(`${define}<<% parts.v() %>>`, { v: 'script' })), { code: 'FST_RENDER_INVALID_OUTPUT', line: 1, message: /tag name/ })
})

test('a template that gets html from its call is checked as html', async (t) => {
  const app = await build(t, { templates: { loose: '\n<<%= it.v %>>' } })
  t.equal(await app.renderRequest('loose', { v: 'a' }), '\n<a>')
  t.match(await failure(app.renderRequest('loose', { v: 'a' }, { format: 'html' })), { code: 'FST_RENDER_COMPILE_FAILED', line: 2 })
})
