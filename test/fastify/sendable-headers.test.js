// Whatever headers and status a template sets, the client gets an answer and the process lives.
import { once } from 'node:events'
import { connect, constants, createServer } from 'node:http2'
import { test } from 'tap'
import { standalone } from '../helper.js'
import { overBothProtocols } from './protocols.js'

const templates = {
  answer: `<%
    response.status(it.status ?? 200)
    for (const [name, value] of it.headers ?? []) response.header(name, value)
    if (it.kind === 'bytes') response.bytes(Buffer.from('a'), it.type ?? 'image/png ')
    if (it.kind === 'stream') response.stream(it.source ?? ['a'], 'text/plain')
    if (it.kind === 'events') response.events([{ data: 1 }])
    if (it.error) throw it.error
    if (it.kind === 'error') throw { statusCode: 401, message: 'No', headers: Object.fromEntries(it.headers) }
  %>a`
}

const KINDS = ['text', 'bytes', 'stream', 'events']
const RESERVED = ['content-type', 'content-length', 'transfer-encoding']
const NODES_NAMES = Object.entries(constants)
  .filter(([key, name]) => key.startsWith('HTTP2_HEADER_') && name[0] !== ':' && !RESERVED.includes(name))
  .map(([, name]) => name)

/** Gives a function that renders with this data. With an async hook, nothing catches what Node throws. */
async function start (t, build) {
  const app = await build(t, { templates })
  let data
  app.addHook('onSend', async () => {})
  app.get('/', (_request, reply) => reply.headers(data.held ?? {}).renderRequest('answer', data))
  return (given, method) => {
    data = given
    return app.inject({ url: '/', method })
  }
}

overBothProtocols('each header that Node knows can be set, with one value or several', async (t, { build, isHttp2 }) => {
  const ask = await start(t, build)
  const refused = new Set()
  for (const kind of [...KINDS, 'error']) {
    const headers = NODES_NAMES.map((name) => [name, 'a'])
    t.equal((await ask({ kind, headers })).statusCode, kind === 'error' ? 401 : 200, kind)
  }
  for (const name of NODES_NAMES) {
    const { statusCode, json } = await ask({ kind: 'stream', headers: [[name, ['a', 'b']]] })
    if (statusCode !== 200) refused.add(`${statusCode} ${json().code}`)
  }
  t.strictSame([...refused], isHttp2 ? ['500 FST_RENDER_INVALID_OUTPUT'] : [])
  t.equal((await ask({ kind: 'error', headers: NODES_NAMES.map((name) => [name, ['a', 'b']]) })).statusCode, 401)
})

overBothProtocols('several locations are a 500 only where they cannot be sent', async (t, { build, isHttp2 }) => {
  const ask = await start(t, build)
  const source = new ReadableStream({ start: (queue) => queue.enqueue('a'), pull: (queue) => queue.close() })
  const { statusCode, headers, body } = await ask({ kind: 'stream', source, headers: [['Location', ['/a', '/b']]] })
  t.strictSame([statusCode, headers.location], isHttp2 ? [500, undefined] : [200, '/a'])
  if (isHttp2) t.match(body, /several values for the header \\"location\\"/)
  t.equal((await ask({ headers: [['location', ['/a', '/b']], ['location', '/c']] })).headers.location, '/c')
})

overBothProtocols('a header arrives, unless it is about the connection', async (t, { build, isHttp2 }) => {
  const ask = await start(t, build)
  const given = { 'x-a': ' a\t', 'content-language': ['de', 'en'], 'set-cookie': ['a=1', 'b=2'], 'keep-alive': 'max=7' }
  const { headers } = await ask({ headers: Object.entries(given) })
  t.has(headers, { 'x-a': 'a', 'content-language': 'de, en', 'set-cookie': ['a=1', 'b=2'] })
  t.equal(headers['keep-alive'], isHttp2 ? undefined : 'max=7')
})

overBothProtocols('any status goes with any kind of body', async (t, { build }) => {
  const ask = await start(t, build)
  for (const kind of KINDS) {
    for (const method of ['GET', 'HEAD']) {
      const statuses = [200, 204, 205, 304, 599]
      const answered = []
      for (const status of statuses) answered.push((await ask({ kind, status, headers: [['trailer', 'x']] }, method)).statusCode)
      t.strictSame(answered, statuses, `${method} ${kind}`)
    }
  }
})

overBothProtocols('headers that are too large for HTTP/2 are a 500', async (t, { build, isHttp2 }) => {
  const ask = await start(t, build)
  t.equal((await ask({ headers: [['x-a', 'a'.repeat(10_000)]] })).statusCode, 200)
  if (!isHttp2) return

  t.equal((await ask({ headers: [['x-a', 'a'.repeat(60_000)]] })).statusCode, 200)
  const half = 'a'.repeat(33_000)
  for (const data of [
    { headers: [['x-a', 'a'.repeat(65_500)]] },
    { headers: [['x-a', half]], held: { 'x-b': half } },
    { headers: [['x-a', half]], kind: 'bytes', type: `image/png; a=${half}` }
  ]) t.match((await ask(data)).json(), { statusCode: 500, message: /60 KiB/ })
})

overBothProtocols('an error is answered, whatever its headers are', async (t, { build, isHttp2 }) => {
  const ask = await start(t, build)
  const refusal = (headers) => Object.assign(new Error('No'), { statusCode: 401, headers })
  const frozen = await ask({ error: Object.freeze(refusal({ 'keep-alive': 'a', 'retry-after': 5 })) })
  t.has(frozen, { statusCode: 401, headers: { 'retry-after': '5' } })
  t.equal(frozen.json().message, 'No')

  const iterable = { 'keep-alive': 'a', [Symbol.iterator]: () => [].values() }
  for (const headers of [
    { a: 'a\nb' }, { a: ['a', '\0'] }, { a: '€' }, { 'a b': 'a' }, { '': 'a' }, { ':path': 'a' }, { a: null }, { location: [] },
    { a: Object.create(null) }, ['a\nb'], iterable, new Headers({ a: 'b' })
  ]) {
    const { statusCode } = await ask({ error: refusal(headers) })
    t.ok(statusCode === 401 || (!isHttp2 && statusCode === 500), JSON.stringify(headers))
  }
  if (!isHttp2) return

  const third = 'a'.repeat(25_000)
  const large = await ask({ error: refusal({ a: third, b: third, c: 'c' }), held: { held: third } })
  t.has(large, { statusCode: 401, headers: { a: third, b: undefined, c: 'c' } })
})

test("respond leaves out the connection's headers for a request of node:http2", async (t) => {
  const renderer = await standalone(t, { templates })
  const server = createServer(async (request, response) => {
    const answer = await renderer.respond('answer', { headers: [['keep-alive', 'a'], ['x-a', 'b']] }, { request })
    response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(await answer.text())
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const session = connect(`http://127.0.0.1:${server.address().port}`)
  const [headers] = await once(session.request().resume(), 'response')
  t.has(headers, { ':status': 200, 'x-a': 'b' })
  session.destroy()
  server.close()
})
