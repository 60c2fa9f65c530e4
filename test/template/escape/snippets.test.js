import { test } from 'tap'
import { build, failure } from '../../helper.js'

const PARTS = {
  'v.txt': '<b><%= it.v %>',
  'v.html': '<%= it.v %>',
  'v.json': '{"v":<%~ toJson(it.v) %>}',
  'v.xml': '<![CDATA[<%= it.v %>]]>',
  'v.js': 'f(<%~ toJson(it.v) %>)',
  'v.css': 'a{b:"<%~ it.v %>"}',
  bare: '<%= it.v %>',
  'in-script.html': '<script>a = <%~ it.body %></script>',
  'in-body.html': '<main><%~ it.body %></main>',
  'in-json.json': '{"data":<%~ it.body %>}'
}

async function render (t, name, source, v = '</x>') {
  return await (await build(t, { templates: { ...PARTS, [name]: source } })).renderRequest(name, { v })
}

test('output of another format is escaped, however it gets into the page', async (t) => {
  const escaped = '&lt;b&gt;&lt;/x&gt;'
  for (const source of [
    '<%~ include("v.txt") %>',
    '<%= include("v.txt") %>',
    '<%~ await includeAsync("v.txt") %>',
    '<% const s = include("v.txt") %><%~ s %>',
    '<% output(include("v.txt")) %>',
    '<%~ capture(() => { %><%~ include("v.txt") %><% }) %>'
  ]) t.equal(await render(t, 'page.html', source), escaped, source)

  t.equal(await render(t, 'page.html', '<%~ include("v.xml") %>'), '&lt;![CDATA[&lt;/x&gt;]]&gt;')
  t.equal(await render(t, 'page.xml', '<a><%~ include("v.html") %></a>'), '<a>&amp;lt;/x&amp;gt;</a>')
  t.equal(await render(t, 'page.txt', '<% layout("in-body") %><%= it.v %>'), '<main>&lt;/x&gt;</main>')
})

test('a partial or block of the same format is escaped for the place where it lands', async (t) => {
  const inScript = '<script>a = "\\u003c/x\\u003e"</script>'
  t.equal(await render(t, 'page.html', '<script>a = <%~ include("v.html") %></script>'), inScript)
  t.equal(await render(t, 'page.html', '<% const s = include("bare") %><script>a = <%~ s %></script>'), inScript)
  t.equal(await render(t, 'page.html', '<a href="<%~ include("bare") %>">', 'javascript:x'), '<a href="about:invalid#unsafe-url">')
  t.match(await failure(render(t, 'page.html', '<<%~ include("bare") %>>')), { code: 'FST_RENDER_INVALID_OUTPUT', template: 'bare' })
})

test("a layout's body is code only where a document can stand", async (t) => {
  t.equal(await render(t, 'page.html', '<% layout("in-script") %><%= it.v %>', 'f()'), '<script>a = "f()"</script>')
  t.equal(await render(t, 'page.json', '<% layout("in-json") %>[<%= it.v %>]'), '{"data":["</x>"]}')
  t.equal(await render(t, 'page.txt', '<% layout("in-json") %>[<%= it.v %>]'), '{"data":"[</x>]"}')
})

test('js, json and css partials stay code in their element, and cannot end it', async (t) => {
  t.equal(await render(t, 'page.html', '<script><%~ include("v.js") %></script>', '</script>'), '<script>f("\\u003c/script>")</script>')
  t.equal(await render(t, 'page.html', '<script>a = <%~ include("v.json") %></script>', '</'), '<script>a = {"v":"\\u003c/"}</script>')
  t.equal(await render(t, 'page.html', '<style><%~ include("v.css") %></style>', '</style>'), '<style>a{b:"<\\/style>"}</style>')
})

test('an edited fragment is written only where it fits as it is', async (t) => {
  t.equal(await render(t, 'page.html', '<%~ [1, 2].map(() => include("v.html")).join() %>'), '&lt;/x&gt;,&lt;/x&gt;')
  t.equal(await render(t, 'page.json', '[<%~ [1, 2].map(() => include("bare")).join() %>]'), '["</x>","</x>"]')
  t.equal(await render(t, 'page.html', '<%~ htmlSafe(include("v.txt") + "!") %>'), '<b></x>!')
  t.equal(await render(t, 'page.html', '<% const s = include("v.txt") %><%~ include("v.html") + "!" %>'), '&lt;/x&gt;!', 'other fragments do not count')
  t.equal(await render(t, 'page.html', '<% capture(() => { %>a<% }) %><title><%~ block("t") || "Shop" %></title>'), '<title>Shop</title>')
  for (const source of [
    '<%~ include("v.txt") + "!" %>',
    '<% const s = include("v.txt").toUpperCase() %><%~ s %>',
    '<% const all = []; all.push(include("v.txt"), "!") %><%~ all.join("") %>',
    '<% for (const line of include("v.txt").split("b")) { %><%~ line %><% } %>',
    '<% include("v.txt").split("b").forEach((line) => { %><%~ line %><% }) %>',
    '<% const [first] = include("v.txt").split("x") %><%~ first %>',
    '<% output(include("v.txt") + "!") %>',
    '<% function box (s) { %><%~ s + "!" %><% } box(include("v.txt")) %>',
    '<% it.note = include("v." + "txt") %><%~ it.note + "!" %>',
    '<% const map = new Map(); map.set(1, include("v.txt") + "!") %><%~ map.get(1) %>',
    '<% const s = include("v.txt"); for (let i = 0; i < 20; i++) include("v.html") %><%~ s + "!" %>',
    '<script><%~ include("v.html") + ";" %></script>'
  ]) t.match(await failure(render(t, 'page.html', source)), { code: 'FST_RENDER_INVALID_OUTPUT', line: 1, message: /htmlSafe/ }, source)
})

test('a layout cannot write an edited body of another format, however it reaches it', async (t) => {
  for (const layout of ['<%~ it.body.trim() %>', '<%~ it["body"].trim() %>', '<% const { body } = it %><%~ body.trim() %>']) {
    const app = await build(t, { templates: { 'page.txt': '<%= it.v %>\n', 'layout.html': layout } })
    t.match(await failure(app.renderRequest('page', { v: '<b>' }, { layouts: ['layout'] })), { code: 'FST_RENDER_INVALID_OUTPUT' }, layout)
  }
})

test('a fragment is still known after many others', async (t) => {
  const source = '<% const s = include("v.txt"); for (let v = 0; v < 20; v++) include("v.txt", { v }) %><%~ s %>'
  t.equal(await render(t, 'page.html', source), '&lt;b&gt;&lt;/x&gt;')
})

test('a capture keeps its objects as they were when it printed them', async (t) => {
  for (const [made, change, expected] of [
    ['{ n: 2n ** 64n }', 'value.n = 2', '{"n":18446744073709551616}'],
    ['[1]', 'value.push(2)', '[1]'],
    ['[10n ** 5000n]', 'value.pop()', `[1${'0'.repeat(5000)}]`],
    ['new Date(0)', 'value.setTime(1e12)', '"1970-01-01T00:00:00.000Z"']
  ]) {
    const source = `<% const value = ${made}; const held = capture(() => { %><%= value %><% }); ${change} %>{"a":<%~ held %>}`
    t.equal(await render(t, 'page.json', source), `{"a":${expected}}`, made)
  }
  const query = '<% const q = new URLSearchParams("a=1"); const held = capture(() => { %><%= q %><% }); q.set("a", 2) %><a href="?<%~ held %>">'
  t.equal(await render(t, 'page.html', query), '<a href="?a=1">')
})

test('the latest fragments and the older ones are treated alike', async (t) => {
  const source = (printed) => '<% const s = include("v.txt") %>' +
    `<% for (let v = 0; v < it.others; v++) include("v.html", { v }) %><%~ ${printed} %>`
  const app = await build(t, { templates: { ...PARTS, 'whole.html': source('s'), 'edited.html': source('s + "!"') } })
  for (let others = 0; others < 12; others++) {
    t.equal(await app.renderRequest('whole', { v: 1, others }), '&lt;b&gt;1')
    t.match(await failure(app.renderRequest('edited', { v: 1, others })), { message: /made from txt output/ })
  }
})
