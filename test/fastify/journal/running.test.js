// Calls that still run, and waiting for one.
import { EventEmitter, once } from 'node:events'
import { connect as connectHttp2 } from 'node:http2'
import { connect } from 'node:net'
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import { test } from 'tap'
import { build, eventually, failure } from '../../helper.js'
import { overBothProtocols } from '../protocols.js'

const MIB = 2 ** 20

/** Its `/slow` answers once `release` is called. */
async function slowApp (t, create = build, options = {}, server = {}) {
  const gate = new EventEmitter().setMaxListeners(0)
  const release = () => gate.emit('open')
  const app = await create(t, { journal: true, ...options }, server)
  app.all('/slow', async () => { await once(gate, 'open'); return 'late' })
  t.teardown(release)
  return { app, release }
}

const post = (app, url, payload, headers) => app.inject({ method: 'POST', url, payload, headers })
const urlsOf = (entries) => entries.map(({ url }) => url)

test('a call that runs is pending, and wait gives it with its body', async (t) => {
  const { app, release } = await slowApp(t)
  const waiting = app.journal.wait({ json: { id: 7 } })
  const call = post(app, '/slow', { id: 7 })
  const [entry] = await waiting
  t.match(entry, { json: { id: 7 }, status: 0, pending: true })
  t.strictSame(entry.response, { headers: {}, body: '' })
  t.strictSame([{}, { status: 0 }, { pending: true }].map((filter) => app.journal.list(filter).length), [0, 0, 1])

  release()
  await call
  t.strictSame(app.journal.list({ pending: true }), [])
  t.strictSame(app.journal.list().map(({ status, pending }) => [status, pending]), [[200, undefined]])
})

overBothProtocols('a call whose client left keeps the status 0', async (t, { build, isHttp2 }) => {
  const { app, release } = await slowApp(t, build)
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const client = isHttp2 ? connectHttp2(origin) : connect(new URL(origin).port, '127.0.0.1')
  if (isHttp2) client.request({ ':path': '/slow' })
  else client.write('GET /slow HTTP/1.1\r\nhost: a\r\n\r\n')
  await app.journal.wait('/slow')
  client.destroy()
  await app.journal.wait({ status: 0 })
  release()
  await app.inject('/next')
  t.strictSame(app.journal.list('/slow').map(({ status, response }) => [status, response.body]), [[0, '']])
})

test('clear forgets a call that runs, also inside a hook that is older than the plugin', async (t) => {
  const gate = new EventEmitter()
  const app = Fastify()
  t.teardown(() => app.close())
  app.addHook('onRequest', async () => { await once(gate, 'open') })
  await app.register(parserPlugin, { journal: true })
  const calls = Promise.all(['a', 'b'].map((id) => post(app, `/${id}`, {}, { 'x-test': id })))
  await eventually(() => app.journal.list({ pending: true }).length === 2)
  t.match(await failure(app.journal.wait('/a', { timeout: 0 })), { message: /POST \/a \(its body has not arrived\)/ })

  app.journal.clear({ headers: { 'x-test': 'a' } })
  gate.emit('open')
  await calls
  t.strictSame(urlsOf(app.journal.list()), ['/b'])
  app.journal.clear(t)
  t.strictSame(app.journal.list(), [], "a test runner's argument is no filter")
})

test('a scope that is older than the plugin is listed too', async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  await app.register(async (scope) => scope.get('/old/:id', async () => 'ok'))
  await app.register(parserPlugin, { journal: true })
  await app.inject('/old/7')
  t.match(app.journal.list(), [{ params: { id: '7' }, response: { body: 'ok' } }])
})

test('wait counts earlier calls and later ones, and gives a quick route its answer', async (t) => {
  const { app } = await slowApp(t, build, { templates: { a: 'hello' } })
  await app.inject('/render/a?1')
  const waiting = app.journal.wait('GET /render/a', { count: 2 })
  for (const url of ['/other', '/render/a?2']) await app.inject(url)
  t.match(await waiting, [{ url: '/render/a?1' }, { url: '/render/a?2', status: 200, response: { body: 'hello' } }])
})

test('wait does not count a call that was cleared', async (t) => {
  const { app } = await slowApp(t)
  await app.inject('/a?1')
  const waiting = app.journal.wait('/a', { count: 2 })
  app.journal.clear()
  for (const url of ['/a?2', '/a?3']) await app.inject(url)
  t.strictSame(urlsOf(await waiting), ['/a?2', '/a?3'])
})

test('wait rejects after its timeout with the nearest calls, and as the app closes', async (t) => {
  const { app } = await slowApp(t)
  const filter = { method: 'POST', path: '/charges', json: { amount: 5 } }
  t.match(await failure(app.journal.wait(filter, { timeout: 1 })), { name: 'TimeoutError', message: /No other request/ })
  await app.inject('/health')
  await post(app, '/far/away', { amount: 5 })
  await post(app, '/charge', { amount: 5 })
  await post(app, '/charges', { amount: 6 })
  await post(app, '/charges', { amount: 5 })
  t.equal((await failure(app.journal.wait(filter, { timeout: 1, count: 2 }))).message, [
    'After 1 ms, 1 of 2 requests have matched {"method":"POST","path":"/charges","json":{"amount":5}}. The nearest calls:',
    '  POST /charges (differs in json)',
    '  POST /charge (differs in path)',
    '  POST /far/away (differs in path)'
  ].join('\n'))

  for (const options of [{ count: 0 }, { timeout: Infinity }, { times: 2 }, { count: 1001 }]) {
    t.match(await failure(app.journal.wait({}, options)), { message: `"options.${Object.keys(options)}"` })
  }
  const waiting = failure(app.journal.wait('/never', { timeout: 60_000 }))
  await app.close()
  t.match(await waiting, { code: 'FST_RENDER_CLOSED' })
  t.match(await failure(app.journal.wait('/never')), { code: 'FST_RENDER_CLOSED' })
})

test('calls that run count towards the 32 MiB, and not towards the size', async (t) => {
  const { app, release } = await slowApp(t, build, { journal: { size: 1 } }, { bodyLimit: 8 * MIB })
  await app.inject('/first')
  const calls = [post(app, '/slow', 'a', { 'content-type': 'text/plain' })]
  await app.journal.wait('/slow')
  t.strictSame(urlsOf(app.journal.list()), ['/first'])

  for (let i = 0; i < 6; i++) {
    calls.push(post(app, `/slow?i=${i}`, 'a'.repeat(7 * MIB), { 'content-type': 'text/plain' }))
    await app.journal.wait({ query: { i } })
  }
  t.strictSame(urlsOf(app.journal.list({ pending: true })), [2, 3, 4, 5].map((i) => `/slow?i=${i}`))
  release()
  await Promise.all(calls)
})
