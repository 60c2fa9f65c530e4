import { get } from 'node:http'
import { test } from 'tap'
import { build, failure } from '../helper.js'
import { routed } from './twin-apps.js'

const templates = { 'charge.json': routed('POST /charges', '1'), 'user.txt': routed('GET /users/:id'), 'part.txt': '' }
for (const [name, path] of [['rep.json', '/j'], ['rep.xml', '/x'], ['a.json.txt', '/v:version/info']]) {
  templates[name] = routed(`GET ${path}`, name === 'rep.xml' ? '<a/>' : '1')
}
const mock = (t, server) => build(t, { templates, routes: true, journal: true, stubs: true }, server)

const CHARGE = {
  method: 'POST',
  url: '/charges?tag=a&tag=b&n=5&q=Zo%C3%AB',
  headers: { 'content-type': 'application/json', 'X-Test': '7' },
  payload: '{"amount": 5.0, "id": 12345678901234567890, "to": {"name": "Ada", "note": null}, "items": [{"a": 1, "b": 2}, 3], "pair": [{"a": 1}, {}]}'
}

test('the journal and the stubs agree on what a filter matches', async (t) => {
  const app = await mock(t)
  for (const [request, matching, others] of [
    [CHARGE, [
      {}, 'POST /charges', 'post /charges', '/charges', 'ALL /charges', '/*', { unmatched: false },
      { template: 'charge' }, { template: 'charge.json' }, { template: 'charge.json.eta' },
      { query: { tag: 'b', n: 5, q: 'Zoë' } }, { query: { tag: ['b', 'a'] } }, { headers: { 'x-TEST': 7 } },
      { json: {} }, { json: { amount: 5, to: { note: null } } }, { json: { id: 12345678901234567890n } },
      { json: { items: [3, { b: 2 }] } }, { json: { amount: 5n } }, { json: { pair: [{}, { a: 1 }] } }
    ], [
      'GET /charges', '/charge', '/charges/:id', { template: 'user' }, { unmatched: true },
      { query: { tag: 'c' } }, { query: { tag: ['a', 'c'] } }, { query: { other: '' } }, { headers: { 'x-test': '' } },
      { json: { amount: '5' } }, { json: { id: 12345678901234567891n } }, { json: { to: { other: null } } },
      { json: { items: [{ a: 2 }] } }, { json: { items: [3, 3] } },
      { json: { items: { 1: 3 } } }, { json: [] }, { json: null },
      { json: JSON.parse('{"__proto__": {}}') }
    ]],
    ['/users/7', ['/users/:id', '/users/:id?', '/users/:id(^\\d+$)', '/users/*', '/users/7'], ['/users/:id(^a$)', { json: {} }]],
    ['/users/a/b', ['/users/*', { unmatched: true }], ['/users/:id']],
    ['/jobs:run', ['/jobs:run'], ['/jobs:stop', '/jobs::run']],
    ['/@a%40b/c%2Fd', ['/@:name/*', '/@a@b/c%2Fd'], ['/@a@b/c/d']],
    ['/v2/info', ['/v:version/info', { template: 'a.json' }], []],
    ['/x', [{ template: 'rep' }, { template: 'rep.xml' }], [{ template: 'rep.json' }]]
  ]) {
    for (const filter of [...matching, ...others]) {
      const expected = matching.includes(filter)
      app.journal.clear()
      await app.inject(request)
      const isListed = app.journal.list(filter).length === 1
      const remove = app.stubs.add(filter, { status: 299 })
      const isStubbed = (await app.inject(request)).statusCode === 299
      remove()
      t.strictSame([isListed, isStubbed], [expected, expected], `filter ${[...matching, ...others].indexOf(filter)}`)
    }
  }
  t.strictSame(app.logs, [])
})

test("a pattern follows the options of the app's router", async (t) => {
  const app = await mock(t, { routerOptions: { ignoreTrailingSlash: true, caseSensitive: false } })
  await app.inject('/USERS/7/')
  for (const path of ['/users/:id', '/users/7']) t.equal(app.journal.list(path).length, 1)
})

test('a repeated header is found by a line, and by all of them', async (t) => {
  const app = await mock(t)
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  await new Promise((resolve) => get(origin, { agent: false, headers: { 'x-a': ['1', '2'] } }, (r) => resolve(r.resume())))
  for (const value of ['2', '1, 2', ['1', '2']]) t.equal(app.journal.list({ headers: { 'x-a': value } }).length, 1)
})

test('a malformed filter is refused everywhere, with the key at fault', async (t) => {
  const app = await mock(t)
  for (const [filter, message] of [
    ['charges', /a method and a path, as in "POST \/orders", not "charges"/],
    ['GET /a?b=1', /"filter.path" must be a path with no query/],
    [['GET /a'], /"filter" must be a plain object/],
    [/a/, /"filter" must be a plain object/],
    [{ body: 'a' }, /unknown option "filter.body"/],
    [{ path: /a/ }, /"filter.path"/],
    [{ query: new URLSearchParams('a=1') }, /"filter.query" must be a plain object/],
    [{ headers: { 'x-test': undefined } }, /"filter.headers.x-test" must be a text/],
    [{ json: { a: [/b/] } }, /"filter.json.a.0" must be JSON data/],
    [{ json: { a: undefined } }, /"filter.json.a"/],
    [{ unmatched: 'yes' }, /"filter.unmatched"/]
  ]) {
    const expected = { code: 'FST_RENDER_INVALID_CONFIG', message }
    for (const call of [app.journal.list, app.journal.clear, app.stubs.clear]) t.throws(() => call(filter), expected)
    t.throws(() => app.stubs.add(filter, {}), expected)
    t.match(await failure(app.journal.wait(filter)), expected)
  }
  for (const key of ['status', 'pending']) t.throws(() => app.stubs.add({ [key]: 200 }, {}), new RegExp(`"filter.${key}"`))
})

test('a filter that can match nothing is a warning in list, and an error elsewhere', async (t) => {
  const app = await mock(t)
  for (const [filter, message] of [
    [{ template: 'chrage' }, /"chrage" was not found. The nearest name is "charge"/],
    [{ template: 'charge.xml' }, /"charge.xml" was not found/],
    [{ template: 'part' }, /"part" has no route/],
    ['PSOT /charges', /no HTTP method. Did you mean "POST"\?/],
    ['/a/*/b', /no pattern that Fastify takes/]
  ]) {
    t.strictSame([app.journal.list(filter), app.journal.list(filter)], [[], []])
    const [logged, ...more] = app.logs.splice(0)
    t.match(logged.msg, message)
    t.strictSame(more, [])
    t.throws(() => app.journal.clear(filter), message)
    t.throws(() => app.stubs.add(filter, {}), message)
    t.match(await failure(app.journal.wait(filter)), { message })
  }
})
