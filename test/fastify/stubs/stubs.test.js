import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import { test } from 'tap'
import { build, failure } from '../../helper.js'
import { overBothProtocols } from '../protocols.js'
import { routed } from '../twin-apps.js'

const templates = {
  'charge.json': routed('POST /charges', '{"paid": true}'),
  'declined.json': '---\nstatus: 402\n---\n<% response.header("x-a", "own") %>[<%= it.reason %>, <%= request.json.id %>]',
  'late.txt': '<% await sleep(1); response.status(201) %>late',
  'broken.txt': '<%= it.a.b %>',
  loose: '<%= it.text %>'
}
const OPTIONS = { templates, routes: true, stubs: true, journal: true }

async function ask (app, url = '/charges', headers = {}) {
  const init = { method: 'POST', url, body: '{"id": 7}', headers: { 'content-type': 'application/json', ...headers } }
  const { statusCode, body } = await app.inject(init)
  return `${statusCode} ${body}`
}

test('the newest stub answers for as many times as it says, and can be taken away', async (t) => {
  const app = await build(t, OPTIONS)
  const remove = app.stubs.add('/charges', { status: 429 })
  app.stubs.add('POST /charges', { status: 503, times: 2 })
  app.stubs.add({ headers: { 'x-test': 'a' } }, { body: 'mine' })
  t.equal(await ask(app, '/charges', { 'x-test': 'a' }), '200 mine')
  t.strictSame((await Promise.all([ask(app), ask(app), ask(app)])).sort(), ['429 ', '503 ', '503 '])
  remove()
  t.equal(await ask(app), '200 {"paid": true}')
  t.strictSame(app.journal.list().map(({ stubbed }) => stubbed), [true, true, true, true, undefined])
})

overBothProtocols('an answer is sent as it was given', async (t, { build }) => {
  const app = await build(t, OPTIONS)
  const source = '<%= process.exit(1) %>'
  for (const [answer, expected, headers = {}] of [
    [{}, '200 '],
    [{ body: source }, `200 ${source}`, { 'content-type': /^text\/plain/ }],
    [{ body: new TextEncoder().encode('é') }, '200 é', { 'content-type': 'application/octet-stream' }],
    [{ json: { id: 2n ** 64n, source } }, `200 {"id":18446744073709551616,"source":"${source}"}`],
    [{ json: null, headers: { 'Content-Type': 'application/problem+json' } }, '200 null', { 'content-type': /problem/ }],
    [{ json: 'a' }, '200 "a"', { 'content-type': /^application\/json/ }],
    [{ status: 204, body: 'a' }, '204 '],
    [{ headers: { 'retry-after': 1, 'set-cookie': ['a=1', 'b=2'], connection: 'close' } }, '200 ', { 'retry-after': '1' }],
    [{ template: 'declined', data: { reason: source } }, `402 ["${source}", 7]`, { 'x-a': 'own' }],
    [{ template: 'declined', data: { reason: 1 }, status: 400, headers: { 'x-a': 'stub' } }, '400 [1, 7]', { 'x-a': 'stub' }],
    [{ template: 'late', status: 202, delay: 1 }, '202 late'],
    [{ template: 'loose', data: { text: '<' }, headers: { 'content-type': 'text/html' } }, '200 &lt;']
  ]) {
    for (const url of ['/charges', '/no-route']) {
      app.stubs.add(url, { ...answer, times: 1 })
      t.equal(await ask(app, url), expected)
      t.match(app.journal.list().at(-1).response.headers, headers)
    }
  }
  app.stubs.add('/charges', { template: 'broken', status: 200 })
  t.match(await ask(app), /^500 .*FST_RENDER_EXECUTION_FAILED/)
})

overBothProtocols('drop cuts the connection', async (t, { build }) => {
  const app = await build(t, OPTIONS)
  app.stubs.add('/charges', { drop: true, times: 1 })
  t.match((await failure(ask(app))).code, /ECONNRESET|ERR_HTTP2_STREAM_ERROR/)
  t.match(await app.journal.wait({ status: 0 }), [{ stubbed: true, json: { id: 7 } }])
  t.match(await ask(app), /^200/)
})

test('with only a delay, the route answers late, and an app that closes does not wait for it', async (t) => {
  const app = await build(t, OPTIONS)
  app.stubs.add('/charges', { delay: 600_000 })
  const call = ask(app)
  t.match(await app.journal.wait('/charges'), [{ pending: true }])
  app.stubs.add('/charges', { delay: 1 })
  t.equal(await ask(app), '200 {"paid": true}')
  t.equal(app.journal.list({ pending: true }).length, 1)
  await app.close()
  t.equal(await call, '200 {"paid": true}')
})

test('a stub can read a body that no route would, and its call is not unmatched', async (t) => {
  const app = await build(t, OPTIONS)
  app.stubs.add({ json: { id: 7 } }, { status: 299 })
  t.equal(await ask(app, '/no-route', { 'content-type': 'application/x-unknown' }), '299 ')
  t.strictSame(app.journal.list({ unmatched: true }), [])
})

test('no guard is skipped, wherever it stands and however it refuses', async (t) => {
  const REFUSALS = {
    send: async (request, reply) => reply.code(401).send(),
    throw: async () => { throw Object.assign(new Error('no'), { statusCode: 401 }) },
    hide: (request, reply, done) => request.is404 ? done() : reply.callNotFound()
  }
  for (const hook of ['onRequest', 'preParsing', 'preValidation', 'preHandler']) {
    for (const [how, refuse] of Object.entries(REFUSALS)) {
      const guard = how === 'hide' && hook === 'preParsing' ? (request, reply, _, done) => refuse(request, reply, done) : refuse
      const handler = async () => 'secret'
      for (const where of ['before', 'after', 'child', 'route', 'earlier route', 'onRoute']) {
        const app = Fastify()
        if (where === 'before') app.addHook(hook, guard)
        if (where === 'earlier route') app.post('/a', { [hook]: guard }, handler)
        await app.register(parserPlugin, { stubs: true })
        if (where === 'after') app.addHook(hook, guard)
        if (where === 'onRoute') app.addHook('onRoute', (route) => { route[hook] = [route[hook] ?? [], guard].flat() })
        await app.register(async (scope) => {
          if (where === 'child') scope.addHook(hook, guard)
          if (where !== 'earlier route') scope.post('/a', where === 'route' ? { [hook]: guard } : {}, handler)
        })
        app.stubs.add({}, { status: 299 })
        const expected = how === 'hide' ? /^404/ : /^401/
        for (const answer of [await ask(app, '/a'), await ask(app, '/a')]) t.match(answer, expected, `${hook} ${how} ${where}`)
        await app.close()
      }
    }
  }
})

test("a stub takes the place of the app's own handler, after its hooks, and only in its scope", async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  const steps = []
  app.post('/outside', async () => 'outside')
  await app.register(async (scope) => {
    await scope.register(parserPlugin, { stubs: true })
    scope.post('/a', { preHandler: async () => steps.push('hook') }, async () => steps.push('handler'))
    scope.stubs.add({}, { body: 'stub' })
  })
  t.strictSame([await ask(app, '/a'), await ask(app, '/outside'), steps], ['200 stub', '200 outside', ['hook']])
  t.equal(app.stubs, undefined)
})

test('clear removes the stubs that were added with at least its filter', async (t) => {
  const app = await build(t, OPTIONS)
  app.stubs.add('POST /charges', { status: 500 })
  app.stubs.add({ path: '/charges', headers: { 'X-Test': 1 } }, { status: 501 })
  app.stubs.add({ template: 'charge.json', headers: { 'x-test': '1' } }, { status: 502 })
  const statuses = []
  for (const filter of [{ headers: { 'x-test': '2' } }, { template: 'charge' }, { headers: { 'x-test': '1' } }, undefined]) {
    app.stubs.clear(filter)
    statuses.push((await ask(app, '/charges', { 'x-test': '1' })).slice(0, 3))
  }
  t.strictSame(statuses, ['502', '501', '500', '200'])
})

test('a malformed answer is refused as it is added, with the key at fault', async (t) => {
  const app = await build(t, OPTIONS)
  const cycle = {}
  cycle.self = cycle
  for (const [answer, message] of [
    [undefined, '"answer" must be an object'],
    [{ statusCode: 503 }, 'unknown option "answer.statusCode"'],
    [{ status: '503' }, '"answer.status"'],
    [{ body: {} }, '"answer.body" must be a string or bytes. For an object, use "json"'],
    [{ json: cycle }, '"answer.json"'],
    [{ json: () => 1 }, '"answer.json"'],
    [{ headers: { 'x-a': 'a\nb' } }, '"answer.headers.x-a"'],
    [{ headers: { 'a b': '1' } }, '"answer.headers.a b"'],
    [{ headers: { 'Transfer-Encoding': 'chunked' } }, '"answer.headers.Transfer-Encoding"'],
    [{ headers: { a: {} } }, '"answer.headers.a"'],
    [{ headers: new Headers() }, '"answer.headers" must be a plain object'],
    [{ headers: { etag: ['a', 'b'] } }, '"answer.headers" has several values for the header "etag"'],
    [{ template: 'decline' }, /"answer.template" must name a template.*nearest name is "declined"/],
    [{ template: '<%= 1 %>' }, '"answer.template"'],
    [{ data: {} }, '"answer.data" needs "answer.template"'],
    [{ body: '', json: 1 }, '"answer.body" and "answer.json" cannot be used together'],
    [{ drop: true, status: 500 }, '"answer.drop" and "answer.status"'],
    [{ delay: -1 }, '"answer.delay"'],
    [{ times: 0 }, '"answer.times"']
  ]) t.throws(() => app.stubs.add('/charges', answer), { code: 'FST_RENDER_INVALID_CONFIG', message })
  t.match(await ask(app), /^200/)
})

test('a guard that answers and does not return holds, also while the journal reads the body', async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  app.addHook('onRequest', async (request, reply) => { reply.code(401).send() })
  await app.register(parserPlugin, OPTIONS)
  app.stubs.add('/charges', { body: 'stub', times: 1 })
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const response = await fetch(`${origin}/charges`, { method: 'POST', body: '{}' })
  t.strictSame([response.status, await response.text()], [401, ''])
  t.strictSame(app.journal.list().map(({ body, stubbed }) => [body, stubbed]), [['{}', undefined]])
})

test('clear ends a delay at once, so that its route does not run in the next test', async (t) => {
  const seen = []
  const app = await build(t, { ...OPTIONS, helpers: { seen }, templates: { a: routed('POST /a', '<%= seen.push(1) %>') } })
  app.stubs.add('/a', { delay: 600_000, times: 1 })
  const call = ask(app, '/a')
  await app.journal.wait('/a')
  app.stubs.clear()
  t.strictSame([[...seen], await call], [[1], '200 1'])
})

test("on a path with no route, a stub's template gets the parameters of its pattern", async (t) => {
  const app = await build(t, { stubs: true, templates: { echo: '<%= request.params.id %>' } })
  app.stubs.add('/new/:id', { template: 'echo' })
  t.equal(await ask(app, '/new/7'), '200 7')
})
