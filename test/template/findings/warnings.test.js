/* eslint-disable no-template-curly-in-string */
import { test } from 'tap'
import { RULES } from '../../../dist/lib/template/findings/rules/index.js'
import { failure, standalone } from '../../helper.js'

const logger = { warn () {}, error () {} }
const messages = { hi: 'Hi', greet: 'Hi %{name}', items: { one: 'One item', other: 'Many items' } }
const options = {
  logger,
  i18n: { defaultLocale: 'en', translations: { en: messages } },
  helpers: { link: (path) => `<a href="${path}">`, notes: [] }
}
const OTHERS = {
  'nav.html': '<nav><%= it.title %></nav>',
  'note.txt': 'a < b',
  '_guard.txt': '<% if (!header("authorization")) abort(401) %>\n',
  'base.html': '---\nsite: Shop\n---\n<title><%~ block("title") %></title><%~ it.body %><%= meta.wide ? 1 : 2 %>'
}

/** A case is a source for `a.html`, or the templates by name. The first one is what the case is about. */
async function findings (t, templates) {
  const own = typeof templates === 'string' ? { 'a.html': templates } : templates
  const renderer = await standalone(t, { ...options, strict: true, templates: { ...OTHERS, ...own } })
  return renderer.templates.check()
}

const routed = (route, body, name = 'a.json') => ({ [name]: `---\nroute: ${route}\n---\n${body}` })

// For each rule: mistakes, each with its message and its line unless that is 1, and lookalikes that are right.
const CASES = {
  'unused-value': {
    wrong: [
      ['<h1><% it.title %></h1>', /dropped.*<%= %>/],
      ['\n<% T("hi") %>', /dropped/, 2],
      ['<% block("title") %><%~ it.body %>', /dropped/],
      ['<% it.price.toFixed(2) %>', /dropped/],
      ['<% it.tags.map((tag) => upper(tag)).join(", ") %>', /dropped/],
      ['<% it.isNew ? "new" : "" %>', /dropped/],
      ['<% let total = 0; total == total + 1 %>', /dropped/],
      ['<% request.method %>', /dropped/],
      ['<% capture(() => { %>a<% }) %>', /dropped/],
      ['<% const bold = (text) => `<b>${text}</b>` %><% bold(it.a) %>', /dropped/],
      ['<%= it.list.map((item) => { id: item.id }) %>', /dropped/],
      ['<%- link(it.p) %>', /unlike in EJS/],
      ['<% function row (a) { return "<tr>" + a } %><%- row(it.p) %>', /unlike in EJS/],
      ['<% if (it.a); { %>a<% } %>', /";" ends/],
      ['<%= it.list.forEach((item) => ({ id: item.id })) %>', /write "map"/],
      ['<% const ids = it.list.forEach((item) => link(item)) %>', /write "map"/]
    ],
    right: [
      '<% notes.push(it.x) %><% link(it.x) %><% it.done() %><% it.a && abort(404) %><% it.room.join("lobby") %>',
      '<% "use strict" %><% void it.a %><% request.json %><% parseJson(it.text) %><% required(it.id) %>',
      '<% try { it.a.b } catch { output("no") } %><% it.list.map((item) => { %><%= item %><% }) %>',
      '<% function row (a) { %><tr><%= a %><% } %><% row(1) %><%- row(2) %>',
      '<% function check (a) { if (!a) throw new Error("no"); return a } check(it.a) %><% it.list.map(link) %>',
      '<% layout("base") %><% block("title", () => { %>a<% }) %>',
      '<%= it.list.forEach((item) => output(item)) %><% it.list.forEach((item) => notes.push(item)) %>',
      '<% const show = (list) => list.forEach((item) => { %><%= item %><% }); it.list?.forEach(show) %>'
    ]
  },
  'unused-include': {
    wrong: [['<% include("nav") %>', /"nav" is dropped.*<%~/], ['<% await includeAsync("./nav") %>', /dropped/]],
    right: ['<% include("_guard") %>', '<% const nav = include("nav") %><%~ nav %>']
  },
  'unused-block': {
    wrong: [
      ['<% block("titel", () => { %>a<% }) %>', /prints the block "titel".*"title"\?/],
      ['<% layout("base") %><%~ block("scripts", () => { %>a<% }) %>', /<%~ block\('scripts'\) %>/]
    ],
    right: [
      '<%~ block("side", () => { %>default<% }) %><%~ block("optional") %><%~ it.body %>',
      '<% layout("base") %><%~ block("side", () => { %>default<% }) %><%~ it.body %>',
      { 'a.html': '<% block("side", () => {}) %>', 'any.html': '<%~ block(it.name) %>' }
    ]
  },
  'escaped-markup': {
    wrong: [
      [{ 'layouts/a.html': '<main><%= it.body %></main>' }, /"it.body" in a layout is markup/],
      [{ 'a.html': '<%= it.body %>', 'page.html': '<% layout("a") %>' }, /Write <%~ %>/],
      ['<title><%= block("title") %></title>', /"block"/],
      ['<body class="<%= it.a %>">\n<%= include("nav") %>', /"include"/, 2],
      [{ 'a.xml': '<a><%= xpathAll(request.xml, "//b") %></a>' }, /"xpathAll"/]
    ],
    right: [
      '<article><%= it.body %></article><%= include("note") %>',
      '<pre><%= include("nav") %></pre><p data-tip="<%= include("nav") %>">',
      { 'a.xml': '<description><%= include("nav") %></description><![CDATA[<%= xpathAll(it.a, "b") %>]]>' },
      { 'layouts/a.json': '{"html": <%= it.body %>}' }
    ]
  },
  'unescaped-input': {
    wrong: [
      ['<%~ query("name") %>', /client sent unescaped.*htmlSafe/],
      ['<% const { json } = request, push = request.json %><%~ "by " + upper(push.user.name) %>', /unescaped/],
      [{ 'a.json': '{"id": "<%~ request.params.id %>"}' }, /Write <%= %>$/],
      [{ 'a.xml': '<a><%~ xmlText(request.xml, "a") %></a>' }, /unescaped/],
      ['<% const name = defaultTo(query("n"), "you"), heading = T("greet", { name }) %><%~ heading %>', /unescaped/],
      ['<%~ substr(trimPrefix(header("x-a"), "a"), 0, 9).toUpperCase() %>', /unescaped/],
      ['<%~ replace(form("text"), "\\n", "<br>") %>', /unescaped/],
      ['<% const { name } = request.query %><%~ name %>', /unescaped/],
      ['<% for (const { text } of request.json.notes) { %><%~ text %><% } %>', /unescaped/],
      ['<%~ request.json.tags.map((tag) => `<li>${tag}</li>`).join("") %>', /unescaped/],
      ['<% let html = ""; for (const file of request.files) html += file.filename %><%~ html %>', /unescaped/],
      [{ 'a.xml': '<a><%~ xpath(request.xml, "//b") %></a>' }, /unescaped/],
      [{ 'a.xml': '<% const [b] = xmlElements(request.xml, "b") %><a><%~ xmlText(b, "c") %></a>' }, /unescaped/],
      [{ 'a.xml': '<% for (const b of xpathAll(request.xml, "b")) { %><%~ xpath(b, "c") %><% } %>' }, /unescaped/]
    ],
    right: [
      '<%~ it.html %><%~ query("a") ? "<b>" : "" %><%~ link(query("a")) %><%~ htmlSafe(request.json.html) %>',
      { 'a.json': '[<%~ request.body %>, <%~ request.json.items %>, <%~ toJson(query("a")) %>]' },
      { 'a.txt': '<%~ query("name") %>' },
      '<%~ THtml("greet", { name: query("n") }) %><%~ T("items", { count: len(query("n")) }) %><%~ T("greet", it) %>',
      '<% const tag = query("tag") %><%~ ["b", "i"].includes(tag) ? tag : "p" %><%~ it.icons[query("icon")] %>',
      '<% let text = form("text"); text = link(text) %><%~ text %><%~ request.json.list.length %>',
      '<%~ form("a").replace(/[<&]/g, "").replace(/\\n/g, "<br>") %><%~ request.json.list.map(link).join("") %>',
      '<%~ request.json.list.map((item, i) => `<li id="n${i}">` + include("nav", item)).join("") %>',
      '<% const a = b, b = a %><%~ a %><%~ xmlText(it.feed, "description") %>',
      { 'a.xml': '<a><%~ xpath(request.xml, "count(//b)") %><%~ xpathAll(request.xml, "b")[0] %></a>' },
      { 'a.json': '<% const { items } = request.json %>[<%~ items %>, <%~ request.query %>]' },
      '<% const by = query("by"); if (by !== "up" && by !== "down") abort(400) %><%~ by + request.files[0].size %>',
      { 'a.js': 'const body = <%~ request.json %>' }
    ]
  },
  'unescaped-attribute': {
    wrong: [
      ['<a hx-delete="/n/<%= it.id %>">', /encodeURIComponent/],
      ['<a x-data="{ name: <%= it.name %> }">', /toJson/],
      ['<a @click="go(<%= it.name %>)">', /toJson/]
    ],
    right: [
      '<a hx-delete="/n/<%= encodeURIComponent(it.id) %>" x-data="<%= toJson(it.a) %>" hx-vals="<%= { a: it.a } %>">',
      '<% it.list.forEach((item, i) => { %><a @click="go(<%= i + 1 %>, <%= !item %>, <%= item ? 1 : 2 %>)"><% }) %>',
      '<% for (let i = 0; i < 2; i++) { %><a hx-get="/n/<%= i %>" @click="go(\'<%= it.name %>\')"><% } %>'
    ]
  },
  'half-tag': {
    wrong: [
      [{ 'a.txt': 'Sum:\n<= it.total %>' }, /"%>" closes no tag/, 2],
      ['%= it.total %>', /closes no tag/],
      ['<p>< %= it.a + 1%></p>', /closes no tag/]
    ],
    right: ['<td width=50%><td width=<%= it.a %>%>', '<%= "<%" %> a %>', '&lt;%= a %>', { 'a.txt': 'a %>% b' }]
  },
  'printed-front-matter': {
    wrong: [
      [{ 'a.txt': '---\nstatus:201\n---\nMade' }, /a colon and a space/],
      [{ 'a.txt': '---\nstatus:201\n---\nTicket: 7\nTags: a' }, /a colon and a space/],
      [{ 'a.txt': '---\nroute:GET /a\n---\n' }, /a colon and a space/],
      [{ 'a.txt': '---\nstatus: 201\n--\nMade' }, /must close/],
      [{ 'a.txt': '---\nstatus: 201\nIt is made' }, /must close/],
      [{ 'a.txt': 'status: 201\n---\nMade' }, /must open/],
      ['\n---\ntitle: Shop\n---\n<h1>', /first line/, 2],
      [{ 'a.txt': '---\nsubject: Hi <%= it.name %>\n---\nWelcome' }, /cannot hold a tag/]
    ],
    right: [
      { 'a.md': '---\nSome text\n---\nMore' },
      { 'a.md': '---\ntitle: <%= it.title %>\n---\nA post' },
      { 'a.md': 'Note: a heading\n---\nText' },
      { 'a.txt': '---\nname: <%= it.a %>\n---\nname: <%= it.b %>\n' },
      { 'a.txt': '---\nstatus: 200\nitems:\n  - <%= it.a %>\n' },
      { 'a.txt': '--\n<%= it.signature %>' },
      { 'a.txt': '---\nhttps://shop.example\n---\nText' }
    ]
  },
  'ignored-key': {
    wrong: [
      ['---\ndelay: 500\n---\n', /"delay".*sleep/, 2],
      ['---\na: 1\nheaders: { a: b }\n---\n', /response\.header/, 3],
      ['---\nlayout: base\n---\n', /layout\(name\)/, 2],
      ['---\nmatch: { a: 1 }\n---\n', /if/, 2],
      ['---\nexpect: { json: ./a.json }\n---\n', /"expects"\?/, 2],
      ['---\nformat: json\n---\n', /the format html/, 2],
      [{ 'a.html': '---\nstatus: 404\n---\n', 'page.html': '<%~ include("a") %>' }, /response\.status/, 2]
    ],
    right: [
      '---\ndelay: 5\nstatus: 404\ntitle: a\nexpects: { json: ./a.json }\n---\n<% await sleep(meta.delay) %>',
      { 'a.html': '---\nheaders: [a]\n---\n', 'table.html': '<%= meta.headers %><%~ it.body %>' },
      { 'a.html': '---\nstatus: 404\n---\n', 'page.html': '<% response.status(404) %><%~ include("a") %>' }
    ]
  },
  'unknown-meta': {
    wrong: [
      ['---\ninStock: 5\n---\n<% if (it.n > meta.instock) { %>a<% } %>', /no key "instock".*"inStock"\?/, 4],
      ['---\ndraft: true\n---\n<% if (meta.drafr) { %>a<% } %>', /"draft"\?/, 4],
      ['<% const { title: name } = meta %>', /no key "title"$/],
      [{ 'a.html': '<%= meta.titel %><%~ it.body %>', 'page.html': '---\ntitle: a\n---\n' }, /"title"\?/]
    ],
    right: [
      '<%= meta.lang ?? "en" %><% if (meta.draft) { %>a<% } %><% const { size = 1 } = meta %>',
      '---\npages: 3\n---\n<%= meta.page ?? 1 %><%= meta.pages %>',
      { 'a.html': '<%= meta.title %><%~ it.body %>', 'page.html': '---\ntitle: a\n---\n' }
    ]
  },
  'unknown-param': {
    wrong: [
      [routed('GET /users/:id', '<%= request.params.idd %>'), /no parameter "idd".*"id"\?/, 4],
      [routed('GET /users/id', '<%= request.params.id %>'), /as :id/, 4],
      [routed('GET /users/:id', '<% const { name } = request.params %>'), /It has id/, 4]
    ],
    right: [
      routed("['GET /a/:a-:b.:c(^(?:x|y))/*', 'GET /b/:d?']", '<% const { a, b, c, d, "*": rest } = request.params %>'),
      routed('GET /users/:id', '<%= [request.params.tenant, request.params.id] %>'),
      '<%= request.params.any %>'
    ]
  },
  'loose-route': {
    wrong: [
      [routed('POST /models/:id::run', ''), /"id::run".*:id\(\[\^:\]\+\)::run/, 2],
      [routed('GET /packages/:name@:version', ''), /any text matches/, 2]
    ],
    right: [routed('POST /models/:id([^:]+)::run', ''), routed('POST /models::list/:a_b.json', '')]
  },
  'missing-placeholder': {
    wrong: [
      ['<% const cont = 1 %><%= T("items", { cont }) %>', /"cont".*"count"\?/],
      ['<%= THtml("greet") %>', /needs the value "name"/]
    ],
    right: ['<%= T("greet", it) %><%= T("greet", { ...it }) %><%= T("greet", { name: 1, more: 2 }) %><%= T("hi") %>']
  },
  'misspelt-data': {
    wrong: [['<%~ include("nav", { titel: 1 }) %>', /"titel" is not read.*it\.title/]],
    right: ['<%~ include("nav", { title: 1, titles: 2, other: 3 }) %><%~ include("nav", it) %>']
  },
  'misspelt-field': {
    wrong: [
      ['<% if (it.items.lenght > 0) { %>a<% } %>', /"lenght".*"length"\?/],
      ['<%= Math.flor(it.a) %>', /"floor"\?/],
      ['<% const pay = request.json; if (pay.ntoe) { %><%= pay.note %><% } %>', /"note"\?/],
      ['<% if (it.user.isadmin) { %><%= it.user.isAdmin %><% } %>', /"isAdmin"\?/],
      ['<% if (it.pay.amont) { %><%= it.pay.amount %><% } %>', /"amount"\?/]
    ],
    right: [
      '<% if (it.items) { %><%= it.item %><% } %><% if (it.host) { %><%= it.post %><% } %><%= it.a.lengths %>',
      '<%= it.userID ?? it.userId %><% if (it.a.form) { %><%= it.b.from %><% } %><%= it.a.Length %>',
      '<%= it.address.county ?? "" %><%= it.address.country %><%= it.stats?.views %><%= it.status %>'
    ]
  },
  'misspelt-header': {
    wrong: [
      ['<%= header("Authorizaton") %>', /"authorization"\?/],
      ['<% response.header("loaction", "/") %>', /"location"\?/],
      ['<%= request.headers["X-Id"] %>', /lower case/],
      ['<%= request.headers.user_agent %>', /"user-agent"\?/],
      [{ a: '---\ntype: text/xlm\n---\n' }, /"text\/xml"\?/, 2],
      [{ a: '---\ntype: text/xm\n---\n' }, /"text\/xml"\?/, 2],
      ['<%= header("referrer") || "none" %>', /"referer"\?/]
    ],
    right: [
      '<%= header("X-Id") + header("Content-Type") + request.headers.etag %>', { a: '---\ntype: text/scss\n---\n' },
      '<%= header("referrer") || header("referer") %><%= request.headers["X-Id"] ?? request.headers["x-id"] %>',
      '<%= header("x_api_key") || header("x-token") %><%= header("x-request-uid") + header("x-apim-key") %>',
      '<% response.header("x_request_id", 1); response.header("x-request-id", 1) %>'
    ]
  },
  'uncalled-function': {
    wrong: [
      ['<%= query.name %>', /Write query\('name'\)/],
      ['<% if (header["x-id"]) { %>a<% } %>', /header\('x-id'\)/],
      ['<%= "Re: " + title %>', /it\.title/],
      ['<%= it.name | upper %>', /upper\(…\)/],
      ['<%= { id: uuid } %>', /uuid\(…\)/],
      ['<% response.status = 409 %>', /response\.status\(…\)/],
      ['<% response.stauts = 409 %>', /"status"\?/],
      ['<% response.headers.location = "/" %>', /response\.header\(name, value\)/],
      ['<%= it.list.every((n) => Number.isInteger && n > 0) %>', /isInteger\(…\)/],
      ['<%= Date.now / 1000 %>', /now\(…\)/],
      ['<%= it.name.toLowerCase === "ada" %>', /toLowerCase\(…\)/]
    ],
    right: [
      '<%= it.list.map(upper) %><% const f = it.a ? upper : lower, table = { trim } %><%= upper.call(null, typeof len) %>',
      '<% const title = it.title, query = request.query %><%= title + query.name %><% response.statusCode = 201 %>',
      '<%= ({ upper, lower })[it.style](it.a) %><%= it.list.filter(Number.isInteger) %><%= Math.PI * 2 %>',
      '<%= it.at.toISOString ? it.at.toISOString() : it.at %><%= it.b.getTime ? 1 : 2 %><%= typeof it.n.toFixed === "function" %>'
    ]
  },
  'bad-argument': {
    wrong: [
      ['<%= formatDate(it.at, "YYYY-MM-dd") %>', /yyyy for the year/],
      ['<%= formatDate(it.at, "hh:mm") %>', /HH/],
      ['<% const timeZone = "Europe/Berln" %><%= formatDate(it.at, "HH:mm", { timeZone }) %>', /Europe\/Berln/],
      ['<%= formatDate(it.at, { timezone: it.zone }) %>', /no option "timezone"/],
      ['<%= addTime(it.at, { day: 1 }) %>', /no unit "day"/],
      ['<%= formatNumber(it.n, 2) %>', /as an object/],
      ['<%= xpath(request.xml, "//a[@id") %>', /not valid XPath/],
      ['<% response.status(2011) %>', /200 to 599/],
      ['<% abort("No", 401) %>', /400 to 599/],
      ['<%= query("name, Ada") %>', /two arguments/],
      ['<%= header("content type") %>', /no header can have/]
    ],
    right: [
      '<%= formatDate(it.at, it.pattern, { timeZone: it.zone }) %><%= formatDate(it.at, "h:mm a") %>',
      '<%= formatNumber(it.n, { style: "currency", currency: it.currency }) %><%= formatNumber(...it.args) %>',
      '<%= xpath(it.doc, "//p:a[@id = $id]", it.options) %><% response.status(it.a ? 200 : 404); abort("401"); abort(it.status) %>',
      '<%= query("a,b") + form("Street, number and city") + cookie("a", "b, c") + header(":authority") %>'
    ]
  },
  'assignment-in-condition': {
    wrong: [
      ['<% let name; if (name = "x") { %>a<% } %>', /write ===/],
      ['<% if (it.user.id = it.owner) { %>a<% } %>', /write ===/],
      ['<%= it.users.find((user) => user.id = it.id) %>', /write ===/],
      ['<%= it.a = it.b ? 1 : 2 %>', /write ===/]
    ],
    right: ['<% let m; if (m = /a/.exec(it.a)) output(m); if ((m = it.b)) output(m); while (m = m.next) output(m) %>']
  },
  'constant-condition': {
    wrong: [
      ['<% if (query("page") === 1) { %>a<% } %>', /is text.*'1'/],
      [routed('GET /:id', '<% const id = request.params.id %><%= id !== 7 %>'), /is text/, 4],
      ['<% if (header("x-id") === undefined) { %>a<% } %>', /gives '' for a missing/],
      ['<%= query("name") ?? "stranger" %>', /Write \|\|/],
      ['<% switch (request.method) { case "post": %>a<% } %>', /"POST"\?/],
      ['<%= typeof it.a === "strng" %>', /"string"\?/],
      ['<%= lower(it.a) === "Yes" %>', /not in lower case/],
      ['<%= it.list === [] %>', /len/],
      ['<% if (it.a === "x" || "y") { %>a<% } %>', /always true/],
      ['<% if (total => 5) { %>a<% } %>', />=/],
      ['<% if (!xmlElements(request.xml, "a")) { %>a<% } %>', /empty list/],
      ['<% if (/Client||Sender/.test(it.code)) { %>a<% } %>', /matches any text/],
      ['<% if (!/\\d*/.test(it.id)) { %>a<% } %>', /matches any text/],
      ['<% const user = it.users.filter((user) => user.id); if (!user) abort(404) %>', /empty list/],
      ['<% if (it.a !== "x" || it.a !== "y") { %>a<% } %>', /always true.*Write &&/],
      ['<% if (it.a === 1 && it.a === 2) { %>a<% } %>', /never true.*Write \|\|/],
      ['<% if (!it.a === "x") { %>a<% } %>', /Write !==/]
    ],
    right: [
      '<%= [query("a") == 1, query("a", 1) === 1, request.params.id === 7, request.json.a === 1, query("a") ?? ""] %>',
      '<% while (true) break %><%= it.a || "none" %><%= request.method === "POST" %><%= request.query.a === undefined %>',
      '<% if ((it.kind || "a") === "a") { %>a<% } %>',
      '<% if (/^(a|b|)$/.test(it.a) && /^\\s*$/.test(it.b) && /a|b/.test(it.c)) { %>a<% } %>',
      '<% const a = it.a?.filter(link), b = it.b.split(","); if (!a || !b || !b.length) abort(404); if (!a) abort(404) %>',
      '<% const row = it.db.filter({ id: 1 }) %><%= row ? 1 : 2 %>',
      '<% if (it.a !== 1 && it.a !== 2 && (it.a === 3 || it.a === 4) && (it.a !== 1 || it.b !== 2)) { %>a<% } %>'
    ]
  },
  'bitwise-operator': {
    wrong: [
      ['<%= it.name | "stranger" %>', /Write \|\|/],
      ['<%= xmlText(request.xml, "A") | xmlText(request.xml, "B") %>', /Write \|\|/],
      ['<%= it.user & it.user.name %>', /Write &&/]
    ],
    right: ['<%= it.flags & 4 %><%= it.size | 0 %><%= it.flags & it.masks.admin %>']
  },
  'unfilled-string': {
    wrong: [
      ['<% const id = 1 %><% response.header("location", "/notes/${id}") %>', /only between backticks/],
      ['<%= `/notes/{request.params.id}` %>', /is not filled in/],
      ['<%= `id-{uuid()}` %>', /"\{uuid\(\)\}" is not filled in/],
      ['<%= `for $(form("name")}` %>', /is not filled in/],
      ['<%= "id-${uuid()}" %>', /only between backticks/],
      ['<% const id = it.id %><%= `/notes/{id}` %>', /"\{id\}" is not filled in/],
      ['<% const time = it.time %><%= `v0:$time:` %>', /"\$time" is not filled in/],
      [{ 'a.json': '{\n"path": "{{request.path}}"}' }, /printed as text/, 2],
      [{ 'a.txt': 'Hi ${it.name}' }, /printed as text/]
    ],
    right: [
      '<% const id = 1 %><%= id + "echo ${HOME}" + `/notes/{id} \\${it.a} {{it.a}}` %>',
      { 'a.js': '<%~ "`${it.a}`" %>' },
      '<% const name = it.name %><%= replace("Hi ${name}", "${name}", name) + "${title}" %>',
      '<% const id = it.id %><%= xpath(it.doc, `//a[@id = $id]`, { variables: { id } }) %><%= `$(date) {a: 1}` %>',
      '<script>list.map((it) => `${it.name}`)</script><p>{{ it.name }}</p>'
    ]
  },
  'for-in-list': {
    wrong: [
      ['<% for (const item in it.items) { %><% if (item.isNew) { %>a<% } %><% } %>', /write "of"/],
      ['<% for (const word in it.text.split(" ")) { %><%= word %><% } %>', /write "of"/],
      ['<% const names = Object.keys(it.a); for (const name in names) { %><%= upper(name) %><% } %>', /write "of"/]
    ],
    right: [
      '<% for (const key in it.map) { %><%= key.toUpperCase() + key.length + it.map[key].name %><% } %>',
      '<% const list = split(it.a, ","); for (const i in list) { %><%= i %>: <%= list[i] %><% } %>',
      '<% for (const i in [1, 2]) { %><%= Number(i) + 1 %><% } %><% for (const key in it.map) { %><%= key %><% } %>'
    ]
  },
  'missing-await': {
    wrong: [
      ['<% sleep(50) %>', /"sleep".*await/],
      ['<%~ includeAsync("nav") %>', /"includeAsync"/],
      ['<% it.list.forEach(async (item) => { %><%= await item %><% }) %>', /for…of/],
      ['<% async function row (a) { %><%= await a %><% } row(1) %>', /"row"/]
    ],
    right: ['<% await sleep(1); sleep(1).then(it.later); await Promise.all([sleep(1)]); async function f () {} f() %>']
  },
  'routed-fragment': {
    wrong: [
      [routed('GET /a', '"a":1'), /expected the end, and found ":"/, 4],
      [routed('GET /a', '{"a": 1},'), /found ","/, 4],
      [routed('GET /a', '<a/>\n<b/>', 'a.xml'), /<b> is a second root/, 5],
      [routed('GET /a', '<a></a>>', 'a.xml'), /text outside/, 4]
    ],
    right: [
      routed('GET /a', '<% if (it.a) { %>{}<% } else { %>[<%= 1 %>]<% } %>'),
      routed('GET /a', '<% layout("note") %>"a": 1'),
      routed('GET /a', '<% response.events(it.source) %>not sent'),
      routed('GET /a', '<?xml version="1.0"?>\n<% if (it.a) { %><a/><% } else { %><b></b><% } %><!-- end -->\n', 'a.xml')
    ]
  },
  'repeated-attribute': {
    wrong: [
      [{ 'a.xml': '<a>\n<b id="<%= it.a %>" x="1" id=\'2\'/></a>' }, /"id" stands twice/, 2],
      ['<p class="a" class="b">', /"class"/]
    ],
    right: [
      { 'a.xml': '<a <% if (it.a) { %>id="1"<% } else { %>id="2"<% } %> x:id="3"><!-- <b c="1" c="2"> --></a>' },
      { 'a.xml': '<a <%= it.a %>="1" <%= it.b %>="2"/>' }
    ]
  },
  'unclosed-html': {
    wrong: [
      ['<html lang="<%= it.lang %>>\n<p>a</p>\n', /ends inside a "quoted" plain attribute/, 2],
      ['<p>\n<a class="big href="/">a</a>', /"class" lacks its closing quote/, 2],
      ['<p>a</p', /ends inside a tag/],
      ['<!-- a ->', /ends inside a comment/],
      ['<title>a<title>', /ends inside <title>/]
    ],
    right: [
      { '_open.html': '<div class="' },
      { 'a.html': '<script>', 'page.html': '<%~ include("a") %></script>' },
      { a: 'if a <b' },
      '<p>1 < 2<li>a<input value="a b=" <%~ it.more %>><img alt="x y="/><!-- a="b c="d -->',
      '<script>const a = " b="+c+"", d="e f="+g</script>'
    ]
  },
  'undeclared-prefix': {
    wrong: [
      [{ 'a.xml': '<s:a xmlns:soap="urn:s">\n<s:b/></s:a>' }, /"s" needs an xmlns:s/],
      [routed('GET /a', '<a id="<%= it.id %>" xsi:nil="true"/>', 'a.xml'), /"xsi"/, 4]
    ],
    right: [
      { 'a.xml': '<a xml:lang="en" type="xs:int" at="a b:c"><!-- <b:c/> --><![CDATA[<d:e/>]]>f:g</a>' },
      { 'a.xml': '<s:b/>', 'page.xml': '<s:a xmlns:s="urn:s"><%~ include("a") %></s:a>' },
      { 'a.xml': '<s:b/>', 'envelope.xml': '<s:a xmlns:s="urn:s"><%~ it.body %></s:a>' },
      { 'a.xml': '<s:a <%~ it.namespaces %>/>' },
      { 'a.xml': '<s:a<%~ it.namespaces %>/>' },
      { 'a.xml': '<s:a <% for (const p of it.all) { %>xmlns:<%= p %>="urn:a" <% } %>/>' }
    ]
  },
  'wrong-source': {
    wrong: [
      [routed('GET /users/:id', '<%= query("id") %>'), /request\.params\.id/, 4],
      [routed('GET /users/:id', '<%= [request.query.id, request.params.id] %>'), /request\.params\.id/, 4],
      [routed('GET /search', '<%= form("q") %>'), /query\('q'\)/, 4],
      ['---\nlimit: 5\n---\n<%= it.count > it.limit %>', /meta\.limit/, 4]
    ],
    right: [
      routed('GET /users/:id', '<%= [query("id") || request.params.id, query("id") === request.params.id] %>'),
      routed("['GET /users/:id', 'POST /users']", '<%= [query("id"), form("name")] %>'),
      routed('GET /users/:id?', '<%= query("id") %>'),
      '---\na: 1\nb: 2\nc: 3\n---\n<%= [it.a > meta.a, (it.b ?? meta.b) > 1, it.c > 0 ? it.c : meta.c, form("q")] %>'
    ]
  },
  'added-text': {
    wrong: [
      ['<% const page = query("page", 1) %><%= page + 1 %>', /Number/],
      ['<%= (request.query.page || 1) + 1 %>', /Number/]
    ],
    right: ['<%= [Number(query("a")) + 1, +query("a") + 1, query("a") - 1, query("a") + "1", request.json.a + 1] %>']
  },
  'unknown-rule': {
    wrong: [
      ['<% /* allow unused-valeu */ %>', /no rule "unused-valeu".*"unused-value"\?/],
      ['---\nallow: [everything]\n---\n', /no rule "everything"/, 2]
    ],
    right: ['<% /* allow admins only */ %>', '---\nallow: [GET, POST]\n---\n<% response.header("allow", meta.allow) %>']
  }
}

for (const [rule, { wrong, right }] of Object.entries(CASES)) {
  test(`${rule} warns of each mistake, and of nothing that only looks like one`, async (t) => {
    for (const [templates, message, line = 1] of wrong) {
      const found = await findings(t, templates)
      const template = typeof templates === 'string' ? 'a.html' : Object.keys(templates)[0]
      t.match(found, { length: 1, 0: { template, line, rule, severity: 'warning', message } }, JSON.stringify(templates))
    }
    for (const templates of right) t.strictSame(await findings(t, templates), [], JSON.stringify(templates))
  })
}

test('each warning has cases here', async (t) => {
  const namesOf = (severity) => RULES.filter((rule) => rule.severity === severity).map(({ name }) => name)
  t.strictSame(Object.keys(CASES), namesOf('warning'))
})

test('allow turns a rule off for its line and the next, or for the file', async (t) => {
  const linesOf = async (source) => (await findings(t, source)).map(({ line }) => line)
  t.strictSame(await linesOf('<% it.a %>\n<% it.a /* allow unused-value */ %>\n<% it.a %>\n<% it.a %>'), [1, 4])
  t.strictSame(await linesOf('<% // allow half-tag, unknown-name: the call brings it %>\n%><%= x %>\n<% it.a %>'), [3])
  t.strictSame(await linesOf('---\nallow: [unused-value, ignored-key]\ndelay: 1\n---\n<% it.a %>\n%>'), [6])
  t.strictSame(await linesOf('---\nallow: missing-template\n---\n<%~ include("none") %>'), [])
})

test("a warning is logged unless strict is 'all', which refuses the template", async (t) => {
  const templates = { 'a.txt': 'a<% it.a %>' }
  const expected = { template: 'a.txt', line: 1, rule: 'unused-value', severity: 'warning', reason: /^this value/ }
  for (const strict of [false, true]) {
    const logged = []
    const warn = (details) => logged.push(details)
    const renderer = await standalone(t, { templates, strict, logger: { ...logger, warn } })
    await renderer.templates.update('b.txt', '\n<% it.b %>')
    t.match(logged, { length: 2, 0: expected, 1: { template: 'b.txt', line: 2 } })
    t.equal(await renderer.renderRequest('a'), 'a')
  }
  t.match(await failure(standalone(t, { templates, strict: 'all' })), { ...expected, code: 'FST_RENDER_COMPILE_FAILED' })
})

test("under 'all', no change leaves a warning in another template, which would stop the next start", async (t) => {
  const page = '<% block("title", () => {}) %>'
  const { templates } = await standalone(t, { strict: 'all', templates: { base: '<%~ block("title") %>', page } })
  t.match(await failure(templates.update('base', '<%~ block("head") %>')), { template: 'page', rule: 'unused-block' })
  await templates.update('page', '')
  await templates.update('base', '<%~ block("head") %>')
  t.strictSame(templates.check(), [])
})

test('a change that brings a warning to another template logs it once', async (t) => {
  const logged = []
  const warn = ({ template, rule }) => logged.push(`${template} ${rule}`)
  const { templates } = await standalone(t, { logger: { ...logger, warn }, templates: { 'base.html': '<%= it.body %>' } })
  await templates.update('one.html', '<% layout("base") %>')
  await templates.update('two.html', '<% layout("base") %>')
  t.strictSame(logged, ['base.html escaped-markup'])
})
