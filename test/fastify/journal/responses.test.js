// What an entry tells of the answer.
import { PassThrough } from 'node:stream'
import { test } from 'tap'
import { build } from '../../helper.js'
import { overBothProtocols } from '../protocols.js'
import { routed } from '../twin-apps.js'

const MIB = 2 ** 20
const lastOf = (app) => app.journal.list().at(-1)

overBothProtocols('the response is kept as it left, however it was sent', async (t, { build }) => {
  const templates = {
    text: '<% response.header("set-cookie", ["a=1", "b=2"]) %>Zoë',
    stream: '<% response.stream(["a", "b"], "text/plain") %>'
  }
  const app = await build(t, { templates, journal: true })
  app.get('/bytes', async () => Buffer.from([0xff, 0]))
  app.get('/web', async () => new Response('web', { status: 202, headers: { 'x-a': '1' } }))
  app.get('/hijacked', (request, reply) => { reply.hijack().raw.end('6869', 'hex') })
  app.get('/changed', { onSend: async () => 'after' }, async () => 'before')

  for (const [url, expected] of [
    ['/render/text', { response: { body: /^Zoë$/, headers: { 'set-cookie': ['a=1', 'b=2'] } } }],
    ['/render/stream', { response: { body: /^ab$/ } }],
    ['/bytes', { response: { base64: '/wA=' } }],
    ['/web', { status: 202, response: { body: /^web$/, headers: { 'x-a': '1' } } }],
    ['/hijacked', { response: { body: /^hi$/ } }],
    ['/changed', { response: { body: /^after$/ } }]
  ]) {
    await app.inject(url)
    t.match(lastOf(app), expected, url)
  }
})

test('an open stream shows what it has sent so far, up to 1 MiB of whole characters', async (t) => {
  const app = await build(t, { journal: true })
  const stream = new PassThrough()
  app.get('/open', async () => stream)
  stream.write('a')
  const response = await fetch(`${await app.listen({ host: '127.0.0.1', port: 0 })}/open`)
  t.equal(lastOf(app).response.body, 'a')

  stream.write('é'.repeat(MIB))
  stream.end('the end')
  t.equal((await response.text()).length, MIB + 8)
  const { body, truncated } = lastOf(app).response
  t.ok(truncated && body === `a${'é'.repeat(MIB / 2 - 1)}`)
})

test('the bodies of old responses make room before any request does', async (t) => {
  const app = await build(t, { journal: true })
  app.get('/large', async () => 'a'.repeat(MIB))
  for (let i = 0; i < 40; i++) await app.inject('/large')
  const kept = app.journal.list().map(({ response }) => response.body?.length ?? response.truncated)
  t.strictSame(kept, [...Array(9).fill(true), ...Array(31).fill(MIB)])
})

test('an entry has the query, the parameters as they were sent, and the error with its line', async (t) => {
  const templates = { broken: routed('GET /broken/:id', 'a\n<%= it.a.b %>') }
  const app = await build(t, { templates, routes: true, journal: true })
  const schema = { params: { type: 'object', properties: { id: { type: 'integer' } } } }
  app.get('/own/:id', { schema }, async () => { throw new Error('no') })

  await app.inject('/broken/Zo%C3%AB?a=1&b=2&a=3&__proto__=4')
  t.strictSame(lastOf(app).params, { id: 'Zoë' })
  t.equal(JSON.stringify(lastOf(app).query), '{"a":["1","3"],"b":"2","__proto__":"4"}')
  t.match(lastOf(app).error, { code: 'FST_RENDER_EXECUTION_FAILED', template: 'broken', line: 5, excerpt: 'it.a.b' })

  await app.inject('/own/007')
  t.strictSame([lastOf(app).params, lastOf(app).error], [{ id: '007' }, { message: 'no' }])
  await app.inject(`/nowhere?${'a&'.repeat(50_000)}`)
  t.strictSame([lastOf(app).params, lastOf(app).query, lastOf(app).error], [{}, {}, undefined])
})
