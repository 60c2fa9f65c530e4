import { test } from 'tap'
import { readMessage } from 'fastify-render-request'
import { failure, standalone } from '../../helper.js'

async function rulesOf (t, name, source) {
  const renderer = await standalone(t, { templates: { [name]: source }, logger: { warn () {}, error () {} } })
  return renderer.templates.check().map(({ rule }) => rule)
}

test("a number that is made from the client's text cannot rewrite an XPath expression", async (t) => {
  const rulesFor = (value) => rulesOf(t, 'a.txt', `<%= xpath(request.xml, '//a[' + ${value} + ']') %>`)
  const numbers = ["Math.floor(query('n'))", "parseFloat(query('n'))", "+query('n')", "(query('n') - 1)", 'len(request.json)']
  for (const value of numbers) t.strictSame(await rulesFor(value), [], value)

  const texts = ["query('n')", "(query('n') + '')", "String(query('n'))", "((Math) => Math.floor(query('n')))(it.own)"]
  for (const value of texts) t.strictSame(await rulesFor(value), ['xpath-injection'], value)
})

test("the client's text is followed into raw HTML, through whatever keeps it", async (t) => {
  const unsafe = [
    'request.body', 'request.parts[0].filename', 'request.files.photo.filename', 'toJson(request.json)',
    'request.json.names.sort()', 'request.json.names.findLast(Boolean)', "xmlAttrArray(request.xml, 'a', 'b')",
    'request.json.names.map(upper)', "join(['a', 'b'], query('by'))", "parseJson(form('data')).name"
  ]
  for (const value of unsafe) t.strictSame(await rulesOf(t, 'a.html', `<%~ ${value} %>`), ['unescaped-input'], value)

  const safe = [
    'request.json.names.map(len)', 'request.json.names.length', "base64Encode(query('a'))", 'request.method',
    "split('a b', query('by'))", "htmlSafe(query('a'))", "it.clean(query('a'))"
  ]
  for (const value of safe) t.strictSame(await rulesOf(t, 'a.html', `<%~ ${value} %>`), [], value)
  t.strictSame(await rulesOf(t, 'a.json', '{"a": <%~ toJson(request.json) %>}'), [])
})

test('a value that a helper refuses is blamed on whoever sent it', async (t) => {
  const upstream = await readMessage(new Response('<N>N/A</N>', { headers: { 'content-type': 'text/xml' } }))
  const renderer = await standalone(t, { templates: { number: '<%= parseNumber(it.text) %>' } })
  async function statusOf (code) {
    await renderer.templates.update('page', `<%= request.params.id %><%= it.upstream.xml.N %>${code}`)
    return (await failure(renderer.renderRequest('page', { upstream }, { request: { params: { id: 'x' } } }))).statusCode
  }

  for (const [value, status] of [['it.upstream.xml.N', 502], ['request.params.id', 400]]) {
    for (const code of [
      `<%= parseNumber(${value}) %>`,
      `<% const text = trim(${value}) %><%= parseNumber(text) %>`,
      `<%= [${value}].map(parseNumber) %>`,
      `<%= formatDate(${value}, 'yyyy') %>`,
      `<%~ include('number', { text: ${value} }) %>`
    ]) t.equal(await statusOf(code), status, code)
  }
})

test("the template's own markup beside the client's text is no finding, and a default does not clean", async (t) => {
  for (const source of [
    "<% for (const row of request.json.map((item) => ({ item, icon: '<i></i>' }))) { %><%~ row.icon %><% } %>",
    "<% for (const [label, value] of [['<b>Q</b>', query('q')]]) { %><%~ label %><%= value %><% } %>",
    "<%~ request.bytes.toString('base64') %><%~ request.bytes.byteLength %><%~ request.parts[0].size %>",
    "<script>a = <%~ toJson(request.json).split('<').join('\\\\u003c') %></script>",
    "<% const step = (name) => '//' + name %><%= step(query('k')) %><%= xpath(request.xml, step('a')) %>"
  ]) t.strictSame(await rulesOf(t, 'a.html', source), [], source)
  t.strictSame(await rulesOf(t, 'a.xml', "<a><%~ [...xpathAll(request.xml, '//a')] %></a>"), [])

  for (const change of ["||= 'none'", "+= '!'", '= text.trim()']) {
    t.strictSame(await rulesOf(t, 'a.html', `<% let text = query('q'); text ${change} %><%~ text %>`), ['unescaped-input'])
  }
  const passed = "<% const find = (name) => xpath(request.xml, '//' + name) %><%= find(query('k')) %>"
  t.strictSame(await rulesOf(t, 'a.txt', passed), ['xpath-injection'])
})

test('an edited include is refused, wherever the template has kept it', async (t) => {
  const renderer = await standalone(t, { templates: { 'text.txt': '<%= it.text %>' }, logger: { warn () {}, error () {} } })
  for (const [code, value] of [
    ["for (const row of it.rows) row.html = include('text')", 'it.rows[0].html'],
    ["const groups = {}; (groups.a ??= []).push(include('text'))", 'groups.a[0]'],
    ["const map = new Map([['a', []]]); map.get('a').push(include('text'))", "map.get('a')[0]"],
    ["const list = []; const add = (to, item) => to.push(item); add(list, include('text'))", 'list[0]'],
    ["let key; for (const [name] of new Map([[include('text'), 1]]).entries()) key = name", 'key'],
    ["const keyed = { [include('text')]: 1 }", 'Object.keys(keyed)[0]'],
    ["const own = { html: include('text'), get test () { return this.html } }", 'own.test'],
    ['const real = include; include = (name) => real(name)', "include('text')"]
  ]) {
    await renderer.templates.update('page.html', `<% ${code} %><%~ ${value} + '!' %>`)
    const error = await failure(renderer.renderRequest('page', { text: '<img>', rows: [{}] }))
    t.match(error, { message: /made from txt output/ }, code)
  }
})

test('a value that is walked through many fields has few paths', async (t) => {
  const steps = Array.from({ length: 60 }, (_, i) => `node = node.field${i} ?? node`).join('\n')
  const renderer = await standalone(t, { templates: { 'a.html': `<% let node = it.tree\n${steps} %><%~ node.html %>` } })
  t.equal(await renderer.renderRequest('a', { tree: { field7: { html: '<hr>' } } }), '<hr>')
})
