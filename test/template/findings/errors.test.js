import assert from 'node:assert/strict'
import fc from 'fast-check'
import { test } from 'tap'
import { standalone } from '../../helper.js'

const logger = { warn () {}, error () {} }
const i18n = { defaultLocale: 'en', translations: { en: { hi: 'Hi', cart: { one: '1', other: 'n' } }, de: { nur: 'de' } } }

async function findings (t, templates, options) {
  return (await standalone(t, { templates, logger, i18n, ...options })).templates.check()
}

const MISTAKES = [
  ['a.txt', '\n<%= uper(it.x) %>', 2, /"uper" is not a helper.*"upper"\?/],
  ['a.txt', '<%= user.name %>', 1, /write "it\.user"/],
  ['a.txt', '<% const order = 1 %><%= ordr %>', 1, /"order"\?/],
  ['a.txt', '<% { const x = 1 } %><%= x %>', 1, /"x" is not/],
  ['a.txt', '<% total = 1 %>', 1, /"total" is not/],
  ['a.txt', '<% const lines = [] %><% for (line of lines) {} %>', 1, /Declare it with "const"/],
  ['a.txt', '<% let total %><% totl = 1 %>', 1, /"total"\?/],
  ['a.txt', '<%~ includeFile("a") %>', 1, /Use "include"/],
  ['a.txt', '<%= template %>', 1, /"template" is not/],
  ['a.txt', '<%= require("fs") %>', 1, /"require" is not/],
  ['a.txt', '<%= price(1) %>', 1, /helpers option/],
  ['a.txt', '<%= request.jsno %>', 1, /request has no field "jsno".*"json"\?/],
  ['a.txt', '<% const {\n headrs } = request %>', 2, /"headers"\?/],
  ['a.txt', '<%= request?.["rawBody"] %>', 1, /"bytes"\?/],
  ['a.txt', '<% response.code(1) %>', 1, /response has no field "code".*"status"\?/],
  ['a.txt', '<%= request.body.name %>', 1, /request\.body is text/],
  ['a.txt', '<%= request.body.link %>', 1, /request\.body is text/],
  ['a.txt', '<% const { name } = request.body %>', 1, /request\.body is text/],
  ['dir/a.txt', '<%~ include("./missng") %>', 1, /"\.\/missng" is not in the store.*"dir\/missing"\?/],
  ['dir/a.txt', '<%~ await includeAsync("missing") %>', 1, /"\.\/missing"\?/],
  ['a.txt', '<% layout(`nowhere`) %>', 1, /"nowhere" is not in the store$/],
  ['a.txt', '<%= T("nur") %>', 1, /no translation "nur"/],
  ['a.html', '<%= THtml("bye") %>', 1, /no translation "bye"/],
  ['a.json', '{\n"a" 1}', 2, /expected ":", and found "1"/],
  ['a.json', '\n\n\n{"a": <%= 1 %> "b": 2}', 4, /expected "," or a closing bracket, and found a string/],
  ['a.json', '{"a": "x" <%= 1 %>}', 1, /found a value/],
  ['a.json', '{"a": tru }', 1, /found "tru"/],
  ['a.json', "{'a': 1}", 1, /a key in double quotes/],
  ['a.json', '{"a": "x,\n"b": 1}', 1, /string is still open/],
  ['a.json', '{"a": [1}', 1, /found "}"/],
  ['a.json', '<% if (it.a) { %>{}<% } else { %>\n{"a": }<% } %>', 2, /expected a value/],
  ['a.json', '[<% for (const x of it.xs) { %>,<%= x %><% } %>]', 1, /found ","/],
  ['a.json', '{"a": {\n"b": 1}\n', 2, /ends before a "{" is closed/],
  ['a.json', '{"a": 1}}', 1, /has not opened/],
  ['a.xml', '<a>\n<b></a>', 2, /expected <\/b>/],
  ['a.xml', '<a><% it.xs.forEach((x) => { %><b><%= x %></B><% }) %></a>', 1, /expected <\/b>/],
  ['a.xml', '<a>Salt & Oak</a>', 1, /bare "&"/],
  ['a.xml', '<a>1 < 2</a>', 1, /&lt;/],
  ['a.xml', '<a b=<%= 1 %>/>', 1, /needs quotes/],
  ['a.xml', '<a><b/>', 1, /before <a> is closed/],
  ['a.xml', '<a/></b>', 1, /no tag that it closes/],
  ['a.xml', '<a/><!-- ', 1, /ends inside/],
  ['a.txt', '---\ntitle: a\nstauts: 404\n---\n', 3, /"stauts".*"status"\?/],
  ['a', '---\nContent-Type: text/xml\n---\n', 2, /"type"\?/],
  ['a', '---\nroutes: [GET /a]\n---\n', 2, /"route"\?/],
  ['a.html', '<p><%- it.html %></p>', 1, /prints nothing/],
  ['a.html', '<%- include("dir/missing"); -%>', 1, /prints nothing/],
  ['a.html', '<%- JSON.stringify(it?.a) %>', 1, /prints nothing/],
  ['a', '---\ntype: application/x-www-form-urlencoded\n---\na=<%= it.a %>', 2, /txt does not escape.*the format urlencoded/],
  ['a.txt', '---\ntype: text/html\n---\n', 2, /the format html/],
  ['a.txt', '<%= xpath(request.xml, "//a[@id=" + query("id") + "]") %>', 1, /built from the request/],
  // eslint-disable-next-line no-template-curly-in-string
  ['a.txt', '<% const { id } = request.json; const path = `//${id}` %>\n<%= xpathAll(request.xml, path) %>', 2, /built from the request/],
  ['a.txt', '<% const find = (doc, name) => xpath(doc, "//" + name) %><%= find(request.xml, query("n") || "a") %>', 1, /built from the request/],
  ['a.json', '{"a": "\\d"}', 1, /no escape/],
  ['a.html', '<%- String(it.a) %>', 1, /prints nothing/],
  ['a.txt', '<%= request.json.map((name) => xpath(it.doc, "//" + name)) %>', 1, /built from the request/]
]

test('each mistake gives one finding, at its line', async (t) => {
  for (const [name, source, line, message] of MISTAKES) {
    const found = await findings(t, { [name]: source, 'dir/missing.txt': '' })
    t.match(found, [{ template: name, line, message }], source)
    t.strictSame(found.map(Object.keys), [['template', 'path', 'line', 'column', 'endLine', 'endColumn', 'message', 'rule', 'severity']])
  }
})

const CORRECT = {
  'a.txt': [
    '<%= typeof user === "undefined" ? "" : user.name %>',
    '<%= later() %><% function later () { return arguments.length + hoisted } var hoisted %>',
    '<% const { a, b: [c = a], ...rest } = it; for (const [k, v] of Object.entries(rest)) output(k + v + c) %>',
    '<% class A extends Error { static #n = 1; x = A.#n; static { this.y = 1 } get z () { return super.message } } %><%= new A().x %>',
    '<% try { null.a } catch ({ message }) { output(message) } finally {} out: for (;;) break out %>',
    '<% const f = function self (n) { return n && self(n - 1) }, o = { f, [f]: 1, m () { return new.target }, async * g () { yield 1 } } %>',
    '<% const request = { mine: 1 }, T = (x) => x, include = T %><%= request.mine %><%= T("no") %><%= include("no") %>',
    '<%= [{ mine: 1 }].map((response) => response.mine) %>',
    '<%= [Buffer, URL, structuredClone, Intl, process, globalThis, undefined, NaN, fetch].length %><% await import("node:os") %>',
    '<% request.seen ??= 1 %><%= request.seen %><%= request[it.field] %><%= request.toString() %>',
    '<%= request.body.length + request.body[0] + request.body.trim() + request.body?.split(",") + request.json.body.name %>',
    '<% try { %><%~ include("optional") %><% } catch {} %><% layout(null) %><%~ include(it.name) %>',
    '<%= T("cart", { count: 1 }) %><%= T("hi") %><%= T(it.key) %><%= perCall %>',
    '<%- if (it.a) { -%>x<%- } -%><%- it.list.push(1) %><%- layout("part") %><%- it.n++ %><%- it.a && response.status(201) %><%- const a = 1 %><%- perCall() %>',
    '---\nstate: open\ntypes: [a]\nstats: 3\nrouter: edge\nformal: true\n---\n',
    '---\nstatus_code: 404\n---\n<%= meta.status_code %>',
    '<% for (const [i] of request.json.entries()) output(xpath(it.doc, "//a[" + i + "]")) %><%= xpath(it.doc, tern(query("k"), "a", query("k") && "b" || "c")) %>',
    '<% function find (doc, path) { return xpath(doc, path) } %><%= find(request.xml, "//a") %>',
    '---\ntype: text/csv\n---\na,b',
    // eslint-disable-next-line no-template-curly-in-string
    '<% xpathAll(request.xml, "//a").forEach((a, i) => output(xpath(a, `b[${i + 1}]`))) %><%= xpath(request.xml, query("a") ? "//a" : { b: "//b" }[query("b")], { variables: { id: query("id") } }) %>'
  ],
  'a.json': [
    '"a": 1, "b": [2],', '{"a": 1},', '1, 2', '<%= it %>', '', '<% response.status(204) %>',
    '[<% for (const x of it.xs) { %><%= x %>,<% } %>]',
    '[<% it.xs.forEach((x, i) => { %><% if (i) { %>,<% } %>{"x": <%= x %>}<% }) %>]',
    '[<% it.xs?.forEach((x, i) => { %><%= i ? "," : "" %><%= x %><% }) %>]',
    '[<%= 1 %>.<%= 5 %>, {<%= "k" %>: -<%= 2 %>}, 1e<%= 3 %>, "a\\"<%= 1 %>\\\\", <%= it.a ? "x" : 1 %>]',
    '{<%~ it.members %>, "z": <%~ include("part") %>}',
    '<% if (it.a) { %>{"wrap": <% } %>1<% if (it.a) { %>}<% } %>',
    '<% switch (it.a) { case 1: %>[1<% break; default: %>[2<% } %>]',
    '<% if (it.a) { %>{}<% return } %>[]',
    '<% function node (n) { %>{"c": <% n ? node(n - 1) : output("1") %>}<% } %>[<% node(2) %>]',
    '{"a": <%= capture(() => { %>no JSON<% }) %>}',
    '<% layout("part") %>"a": [',
    '<% response.bytes(it.png, "image/png") %>not sent'
  ],
  'a.xml': [
    '<a/><b/>', 'text', '<?xml version="1.0"?><!-- <a> & --><a b="1>&amp;" c=\'"\'><![CDATA[<b> & ]]>&#x41;&<%= "amp" %>;</a >',
    '<!DOCTYPE a [<!ENTITY e "<b>">]><a/>',
    '<<%= it.n %> a="<%= it.v %>" xmlns:x="urn:x"><x:<%= it.n %>/></<%= it.n %>>',
    '<% if (it.b) { %><b><% } %>x<% if (it.b) { %></b><% } %>',
    '<a<% if (it.b) { %> b="1"<% } %><%= it.c ? "/" : "" %>><% if (!it.c) { %></a><% } %>',
    '<a <%~ it.attributes %>></a>', '<%~ include("part") %></a>',
    '<% for (const x of it.xs) { %><g><% } %><% for (const x of it.xs) { %></g><% } %>'
  ]
}

test('awkward but valid templates give no finding', async (t) => {
  for (const [name, sources] of Object.entries(CORRECT)) {
    for (const source of sources) t.strictSame(await findings(t, { [name]: source, part: '' }, { helpers: { perCall: undefined } }), [], source)
  }
})

test('a partial may be a fragment, but not one that no document could hold', async (t) => {
  const page = { 'page.xml': '<%~ include("open") %><%~ include("close") %><%~ include("text.json") %>' }
  t.strictSame(await findings(t, { ...page, 'open.xml': '<a>', 'close.xml': '</a>', 'text.json': 'Dear <%= it.n %>', 'partials/b.json': '{"a": [', '_c.json': ']}' }), [])
  t.match(await findings(t, { ...page, 'open.xml': '<a></b>', 'close.xml': '', 'text.json': '' }), [{ template: 'open.xml' }])
  t.strictSame(await findings(t, { 'a.json': '{"a": 1}\n{"a": 2}' }, { checkJson: false }), [])
})

test('a JSON text with tags and branches put into it gives no finding', async (t) => {
  const { templates } = await standalone(t, { logger })
  const values = fc.jsonValue({ maxDepth: 3 })
  const wraps = [(text) => text, (text) => `<% if (it.a) { %>${text}<% } %>`, (text) => `<% for (const x of it.a) { %>${text}<% } %>`, (text) => `<% if (it.a) { %>${text}<% } else { %>${text}<% } %>`]
  await t.resolves(fc.assert(fc.asyncProperty(values, fc.infiniteStream(fc.nat(12)), async (value, picks) => {
    const tokens = JSON.stringify(value, undefined, 1).replaceAll('<', 'x').match(/"(?:[^"\\]|\\.)*"|[\w.+-]+|\s+|./g)
    const source = tokens.map((token) => {
      const pick = picks.next().value
      return pick === 4 && /^[\w"-]/.test(token) ? '<%= it.v %>' : (wraps[pick] ?? wraps[0])(token)
    }).join('')
    await templates.update('a.json', source)
    assert.deepEqual(templates.check(), [], source)
  }), { seed: 20261220, numRuns: 300 }))
})
