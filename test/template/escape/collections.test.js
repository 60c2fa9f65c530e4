import { test } from 'tap'
import { failure, renderer, standalone } from '../../helper.js'

function * each (...items) { yield * items }

const PLACES = {
  txt: '<%= it.v %>',
  md: '<%~ it.v %>',
  json: '{"a": <%= it.v %>}',
  xml: '<a b="<%= it.v %>"><%= it.v %></a>',
  csv: 'a,<%= it.v %>',
  urlencoded: 'a=<%= it.v %>',
  html: '<a href="?q=<%= it.v %>" style="<%= it.v %>"><%= it.v %></a><script>f(<%= it.v %>)</script>'
}

test('an iterator prints as a list, and Headers and FormData as a Map, in every format', async (t) => {
  const form = new FormData()
  for (const value of ['1', '2', new File([''], 'a.png')]) form.append('a', value)
  const pairs = [
    [() => new Map([['a', '<'], ['b', 2n]]).values(), ['<', 2n]],
    [() => each(), []],
    [() => ({ a: each({ b: each(new Date(0)) }) }), { a: [{ b: [new Date(0)] }] }],
    [() => new Headers({ A: '1' }), new Map([['a', '1']])],
    [() => [new Headers([['set-cookie', 'a'], ['set-cookie', 'b']])], [{ 'set-cookie': ['a', 'b'] }]],
    [() => form, new Map([['a', ['1', '2', 'a.png']]])]
  ]
  for (const [format, source] of Object.entries(PLACES)) {
    const render = await renderer(t, format)
    for (const [make, v] of pairs) t.equal(await render(source, { v: make() }), await render(source, { v }), `${format}: ${make}`)
  }
})

test('an iterator keeps its items when a fragment is escaped again', async (t) => {
  const render = await renderer(t, 'html')
  const source = '<% const part = capture(() => { %><%= it.v %><% }) %><%~ part %><script>f(<%~ part %>)</script>'
  t.equal(await render(source, { v: { a: each(1, 2) } }), await render(source, { v: { a: [1, 2] } }))
})

test('helpers take an iterator for a list', async (t) => {
  const render = await renderer(t, 'txt')
  for (const [call, expected] of [
    ['toJson({ a: it.v })', '{"a":[1,22]}'],
    ['toXml({ a: it.v })', '<a>1</a><a>22</a>'],
    ['join(it.v, "+")', '1+22'],
    ['xpath(parseXml("<a/>"), "sum($v)", { variables: { v: it.v } })', '23']
  ]) t.equal(await render(`<%= ${call} %>`, { v: each(1, 22) }), expected, call)
})

test('len and contains refuse an iterator, and leave it whole', async (t) => {
  const render = await renderer(t, 'txt')
  for (const call of ['len(it.v)', 'contains(it.v, 1)']) {
    const v = each(1, 22)
    t.match(await failure(render(`<%= ${call} %>`, { v })), { message: /use up an iterator.*\[\.\.\.rows\]/ }, call)
    t.strictSame([...v], [1, 22])
  }
})

test('an iterator that has fields or a text of its own prints those, and is not read', async (t) => {
  const render = await renderer(t, 'txt')
  const cursor = Object.assign(each(1), { page: 2 })
  const named = Object.assign(each(1), { toString: () => 'rows' })
  t.equal(await render('<%= it.cursor %> <%= it.named %>', { cursor, named }), '{"page":2} rows')
  t.strictSame([...cursor, ...named], [1, 1])
})

test('an async iterator is an error that names the way out', async (t) => {
  const render = await renderer(t, 'json')
  t.match(await failure(render('<%= { a: it.v } %>', { v: (async function * () {})() })), { message: /"for await"/ })
})

test('an endless generator stops at 64 MiB, and is closed', async (t) => {
  const render = await renderer(t, 'csv')
  const mebibyte = 'x'.repeat(2 ** 20)
  for (const tag of ['= it.v', '~ it.v', '= { a: [it.v] }', '= toJson(it.v)', '= toXml({ a: it.v })', '= join(it.v)']) {
    let count = 0
    const v = (function * () { while (true) yield mebibyte + count++ })()
    t.match(await failure(render(`<%${tag} %>`, { v })), { code: 'FST_RENDER_INVALID_OUTPUT', message: /or 64 MiB/, line: 1 }, tag)
    t.ok(count < 100 && v.next().done, tag)
  }
})

test('an endless generator of empty items stops too', async (t) => {
  const { renderRequest } = await standalone(t, { templates: { a: '<%= it.v %>' } })
  const v = (function * () { while (true) yield '' })()
  t.match(await failure(renderRequest('a', { v })), { code: 'FST_RENDER_INVALID_OUTPUT', message: /more than 1000000 items/ })
})
