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
