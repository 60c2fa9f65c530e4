import assert from 'node:assert/strict'
import { EventEmitter, on, once } from 'node:events'
import { createReadStream, readFileSync } from 'node:fs'
import { Agent, get } from 'node:http'
import { connect as connectHttp2 } from 'node:http2'
import { connect } from 'node:net'
import { PassThrough, Readable } from 'node:stream'
import { buffer, text } from 'node:stream/consumers'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { gunzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import { EventSource } from 'eventsource'
import fc from 'fast-check'
import { test } from 'tap'
import { build, eventually, failure, standalone } from '../helper.js'
import { overBothProtocols } from './protocols.js'

const templates = {
  stream: "<% response.stream(it.source, 'application/x-ndjson') %>text",
  events: '<% response.events(it.source) %>',
  status: "<% response.status(it.status).stream(it.source, 'text/plain') %>",
  fails: '<% response.events(it.source); null.a() %>',
  'fails-later': '<% response.events(it.source); await null; null.a() %>',
  replaced: "<% response.events(it.source).bytes(Buffer.from('a'), 'text/plain') %>",
  untyped: '<% response.stream(it.source) %>',
  waits: '<% await it.wait(); response.events(it.source) %>',
  download: "<% response.attachment('a.csv').stream(it.source, 'text/csv') %>"
}

/** A listening app. `url(name, data)` is an address that renders this template with this data. */
async function start (t, { server, setup } = {}) {
  // After an abort, fetch opens a spare connection, which the server would wait for.
  const app = await build(t, { templates }, { forceCloseConnections: true, ...server })
  const calls = []
  await setup?.(app)
  app.get('/:id', (request, reply) => reply.renderRequest(...calls[request.params.id]))
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  return { app, origin, url: (name, data) => `${origin}/${calls.push([name, data]) - 1}` }
}

function overBoth (name, run) {
  overBothProtocols(name, (t, tools) => {
    return run(t, { ...tools, start: (t, options) => start(t, { ...options, server: { http2: tools.isHttp2 } }) })
  })
}

/** Sources that give one item and then wait for ever. `isReleased` tells whether each was let go. */
const WAITING = {
  'a Node stream' (item) {
    const source = new PassThrough({ objectMode: true })
    source.write(item)
    return { source, isReleased: () => source.destroyed }
  },
  'a web stream' (item) {
    let isCancelled = false
    const source = new ReadableStream({ start: (queue) => queue.enqueue(item), cancel () { isCancelled = true } })
    return { source, isReleased: () => isCancelled }
  },
  'a generator with the signal' (item) {
    const news = new EventEmitter()
    async function * source ({ signal }) {
      const items = on(news, 'item', { signal })
      yield item
      yield * items
    }
    return { source, isReleased: () => news.listenerCount('item') === 0 }
  }
}
const waiting = WAITING['a Node stream']

async function * failAfter (...items) {
  yield * items
  throw new Error('The feed is down')
}

overBoth('any kind of source is sent as it is, in a reply and in respond', async (t, { start, fetch }) => {
  const [{ url }, renderer] = [await start(t), await standalone(t, { templates })]
  const chunks = ['<é', '', Buffer.from('b'), new Uint8Array([99])]
  for (const make of [
    () => chunks,
    () => chunks.values(),
    () => Readable.from(chunks),
    () => Readable.toWeb(Readable.from(chunks)),
    () => async function * () { yield * chunks }
  ]) {
    const reply = await fetch(url('stream', { source: make() }))
    for (const response of [reply, await renderer.respond('stream', { source: make() })]) {
      const head = ['content-type', 'content-length'].map((name) => response.headers.get(name))
      t.strictSame([head, await response.text()], [['application/x-ndjson', null], '<ébc'])
    }
  }
  t.equal(await (await fetch(url('stream', { source: [] }))).text(), '')
})

overBoth('events have their wire format and headers, also through inject', async (t, { start }) => {
  const source = [{ data: 'a\nb', event: 'x', id: 7, retry: 50 }, { data: { n: 2n ** 60n } }, { data: null }, {}]
  const expected = 'event: x\nid: 7\nretry: 50\ndata: a\ndata: b\n\ndata: {"n":1152921504606846976}\n\ndata: null\n\n\n'
  const headers = { 'content-type': 'text/event-stream', 'cache-control': 'no-cache', 'x-accel-buffering': 'no' }
  const { app, url } = await start(t)
  const reply = await app.inject(url('events', { source }))
  t.has(reply.headers, headers)
  t.equal(reply.body, expected)

  const response = await (await standalone(t, { templates })).respond('events', { source })
  t.strictSame([Object.fromEntries(response.headers), await response.text()], [headers, expected])
})

overBoth('behind @fastify/compress, an EventSource opens at once and gets each event before the next', async (t, { start, fetch }) => {
  const { url } = await start(t, { setup: (app) => app.register(compress, { threshold: 0 }) })
  const source = new PassThrough({ objectMode: true })
  const client = new EventSource(url('events', { source }), { fetch })
  t.teardown(() => client.close())
  await once(client, 'open')
  for (const id of ['1', '2', '3']) {
    source.write({ event: 'tick', id, data: { id } })
    const [{ data, lastEventId }] = await once(client, 'tick')
    t.strictSame([JSON.parse(data), lastEventId], [{ id }, id])
  }
  client.close()
  await once(source, 'close').catch(() => {})
  t.ok(source.destroyed)
})

overBoth('no data can forge a field or an event', async (t, { start, fetch }) => {
  const piece = fc.constantFrom('\n', '\r', '\r\n', '\n\n', ' ', ':', 'data: ', 'event: x', 'id: 1', '\0', '\u2028', 'é')
  const texts = fc.sample(fc.string({ unit: piece }), { seed: 19, numRuns: 500 })
  const source = [...texts.flatMap((data) => [{ data }, { data: [data] }]), { event: 'done', data: '' }]
  const client = new EventSource((await start(t)).url('events', { source }), { fetch })
  const received = []
  client.onmessage = ({ data, lastEventId }) => received.push(lastEventId + data)
  await once(client, 'done')
  client.close()
  t.strictSame(received, texts.flatMap((data) => [data.replace(/\r\n?/g, '\n'), JSON.stringify([data])]))
})

overBoth('a wrong source, chunk or event is refused with its cause', async (t, { start, fetch }) => {
  const { url } = await start(t)
  for (const [name, source, message] of [
    ['stream', 'text', /line 1: response\.stream takes a generator/],
    ['stream', Buffer.from('a'), /takes a generator/],
    ['events', { data: 1 }, /response\.events takes a generator/],
    ['events', async () => { throw new Error('no') }, /was given a promise/],
    ['untyped', [], /takes a Content-Type/],
    ['stream', [{ a: 1 }], /must be a string or bytes/],
    ['events', ['a'], /an event must be an object/],
    ['events', [{ text: 'a' }], /no fields but/],
    ['events', [{ data: undefined }], /"data" is undefined/],
    ['events', [{ data: 1, event: 'a\ndata: b' }], /"event" cannot hold a line break/],
    ['events', [{ data: 1, id: '1\revent: b' }], /"id" cannot hold a line break/],
    ['events', [{ data: 1, id: { toString: () => '\0' } }], /"id" cannot hold/],
    ['events', [{ data: 1, retry: '1\ndata: b' }], /"retry" must be a whole number/]
  ]) {
    const response = await fetch(url(name, { source }))
    t.match([response.status, await response.json()], [500, { code: 'FST_RENDER_EXECUTION_FAILED', message }])
  }
})

overBoth("a template's generator reads the request, and cannot change the head", async (t, { build }) => {
  const app = await build(t, {
    templates: {
      'row.html': '<li><%= it.name %></li>',
      'a.json': `<% response.events(async function * () {
        await sleep(1)
        yield { data: include('row', { name: query('name') }) }
      }) %>`,
      late: '<% response.events(function * () {\nresponse.status(201) }) %>',
      refuses: '<% response.events(function * () { abort(401) }) %>',
      reads: '<% response.events(function * () { yield { data: request.json.a } }) %>'
    }
  })
  t.equal((await app.inject('/render/a?name=<')).body, 'data: <li>&lt;</li>\n\n')
  t.match((await app.inject('/render/late')).json().message, /line 2: response cannot be changed from within/)
  t.equal((await app.inject('/render/refuses')).statusCode, 401)
  const wrongType = { method: 'POST', url: '/render/reads', headers: { 'content-type': 'text/plain' }, body: 'a' }
  t.equal((await app.inject(wrongType)).json().code, 'FST_RENDER_WRONG_BODY_TYPE')
})

overBoth('a slow reader holds the source back', async (t, { start, request }) => {
  const [chunk, total] = [Buffer.alloc(2 ** 16), 1024]
  let made = 0
  function * source () {
    for (made = 0; made < total; made++) yield chunk
  }
  let sent
  const { url } = await start(t, { setup: (app) => app.addHook('onRequest', async (_, reply) => { sent = reply.raw }) })
  const response = await request(url('stream', { source }))
  let before
  await eventually(() => {
    const isStill = made === before && (sent.stream ?? sent).writableNeedDrain
    before = made
    return isStill
  })
  t.ok(made < total / 2, `${made} chunks are made`)
  let size = 0
  for await (const { length } of response) size += length
  t.equal(size, total * chunk.length)

  const reader = (await (await standalone(t, { templates })).respond('stream', { source })).body.getReader()
  await reader.read()
  await nextTurn()
  t.equal(made, 0)
})

overBoth('a source that never waits lets other requests run', async (t, { start, fetch }) => {
  const { url } = await start(t)
  let isDone = false
  function * source () {
    setImmediate(() => { isDone = true })
    for (let i = 0; i < 100_000; i++) {
      if (!isDone) yield ''
    }
    yield String(isDone)
  }
  t.equal(await (await fetch(url('stream', { source }))).text(), 'true')
})

overBoth('a source is let go when the client leaves while it waits', async (t, { start, request }) => {
  const [{ app, url }, renderer] = [await start(t), await standalone(t, { templates })]
  for (const [kind, make] of Object.entries(WAITING)) {
    const sent = make({ data: 1 })
    const response = await request(url('events', sent))
    await once(response, 'data')
    t.notOk(sent.isReleased(), kind)
    response.destroy()
    await eventually(sent.isReleased, kind)

    const given = make({ data: 1 })
    const reader = (await renderer.respond('events', given)).body.getReader()
    await reader.read()
    const pending = reader.read()
    await nextTurn()
    await reader.cancel()
    t.ok((await pending).done)
    await eventually(given.isReleased, kind)
  }
  t.strictSame(app.logs, [])
})

overBoth('a generator with no signal stops at its next yield', async (t, { start, request }) => {
  const steps = new EventEmitter()
  const reached = []
  async function * source () {
    try {
      yield 'a'
      await once(steps, 'left')
      yield 'b'
      reached.push('after')
    } finally {
      reached.push('finally')
    }
  }
  const setup = (app) => app.addHook('onRequest', async (_, { raw }) => { raw.on('close', () => steps.emit('left')) })
  ;(await request((await start(t, { setup })).url('stream', { source }))).destroy()
  await eventually(() => reached.length > 0)
  t.strictSame(reached, ['finally'])
})

test('a source is let go when the client leaves during the render, before the first chunk, or in a queue', async (t) => {
  const replies = []
  const { origin, url } = await start(t, { setup: (app) => app.addHook('onRequest', async (_, r) => { replies.push(r) }) })
  const head = (address) => `GET ${new URL(address).pathname} HTTP/1.1\r\nHost: localhost\r\n\r\n`
  const sources = Array.from({ length: 3 }, () => new PassThrough())
  const socket = connect(new URL(origin).port, '127.0.0.1')
  socket.write([
    url('waits', { source: sources[0], wait: () => once(replies[0].raw, 'close') }),
    url('stream', { source: sources[1] }),
    url('events', { source: sources[2] })
  ].map(head).join(''))
  await eventually(() => replies.length === 3)
  t.notOk(sources.some(({ destroyed }) => destroyed))
  socket.destroy()
  await eventually(() => sources.every(({ destroyed }) => destroyed))
})

overBoth('a source that throws midway is logged, and the client can tell', async (t, { start, request, isHttp2 }) => {
  const { app, url } = await start(t)
  for (const [name, item, sent] of [['stream', 'a', 'a'], ['events', { data: 'a' }, 'data: a\n\n']]) {
    const response = await request(url(name, { source: failAfter(item) }))
    let received = ''
    const [error] = await once(response.on('data', (chunk) => { received += chunk }), 'error')
    t.strictSame([response.statusCode, received, error.code], [200, sent, isHttp2 ? 'ERR_HTTP2_STREAM_ERROR' : 'ECONNRESET'])
    const logs = app.logs.splice(0)
    t.equal(logs.length, 1)
    t.match(logs[0], { level: 50, err: { template: name, message: /The feed is down/ } })
  }
  const response = await (await standalone(t, { templates })).respond('stream', { source: failAfter('a') })
  t.match(await failure(response.text()), { code: 'FST_RENDER_EXECUTION_FAILED', message: /The feed is down/ })
})

overBoth('a compressed stream arrives whole, or is cut off', async (t, { start, request }) => {
  const { url } = await start(t, { setup: (app) => app.register(compress) })
  const download = (source) => request(url('download', { source }), { headers: { 'accept-encoding': 'gzip' } })
  const response = await download(['a', 'b'])
  t.strictSame([response.headers['content-encoding'], String(gunzipSync(await buffer(response)))], ['gzip', 'ab'])
  await t.rejects(download(failAfter('a')).then(buffer))
})

test('over HTTP/2, a failed stream is reset, and an abandoned one is let go', async (t) => {
  const { origin, url } = await start(t, { server: { http2: true } })
  const session = connectHttp2(origin)
  const open = (name, data) => session.request({ ':path': new URL(url(name, data)).pathname })
  t.equal(await text(open('events', { source: [{ data: 1 }] })), 'data: 1\n\n')
  t.match(await failure(text(open('stream', { source: failAfter('a') }))), { code: 'ERR_HTTP2_STREAM_ERROR' })

  const abandoned = waiting({ data: 1 })
  const stream = open('events', abandoned)
  await once(stream, 'data')
  stream.destroy()
  await eventually(abandoned.isReleased)

  const [early, steps] = [waiting({ data: 1 }), new EventEmitter()]
  const left = open('waits', { ...early, wait: () => steps.emit('waits') && once(steps, 'left') })
  await once(steps, 'waits')
  await once(left.destroy(), 'close')
  // The server has seen the reset once it answers a later request.
  await text(open('stream', { source: [] }))
  steps.emit('left')
  await eventually(early.isReleased)
  session.close()
})

overBoth("a source that fails before its first chunk gives a plain error, with none of the template's headers", async (t, { start, fetch }) => {
  const { url } = await start(t)
  const missing = new URL('./missing.csv', import.meta.url)
  const response = await fetch(url('download', { source: () => createReadStream(missing) }))
  const { message } = await response.json()
  t.strictSame([response.status, response.headers.get('content-disposition')], [500, null])
  t.match(message, /template "download".*ENOENT/)
  t.notMatch(message, missing.pathname)

  const broken = new PassThrough()
  const source = () => broken.destroy(new Error('Broken early'))
  t.match(await (await fetch(url('events', { source }))).json(), { message: /Broken early/ })
})

overBoth('a source that is not sent is let go', async (t, { start, fetch }) => {
  const replace = async (request, reply, payload) => request.query.replace ?? payload
  const { app, url } = await start(t, { setup: (app) => app.addHook('onSend', replace) })
  const renderer = await standalone(t, { templates })
  const describe = async (response) => `${(await response).status} ${await (await response).text()}`
  const code = async (promise) => (await failure(promise)).code
  const uses = [
    ['200 ', (data) => describe(fetch(url('stream', data), { method: 'HEAD' }))],
    ['200 ', (data) => describe(renderer.respond('stream', data, { request: { method: 'HEAD' } }))],
    ...[204, 205, 304].flatMap((status) => [
      [`${status} `, (data) => describe(fetch(url('status', { ...data, status })))],
      [`${status} `, (data) => describe(renderer.respond('status', { ...data, status }))]
    ]),
    ...['fails', 'fails-later', 'untyped'].flatMap((name) => [
      [500, async (data) => (await fetch(url(name, data))).status],
      ['FST_RENDER_EXECUTION_FAILED', (data) => code(renderer.respond(name, data))]
    ]),
    ['200 a', (data) => describe(fetch(url('replaced', data)))],
    ['200 other', (data) => describe(fetch(`${url('stream', data)}?replace=other`))],
    ['text', (data) => app.renderRequest('stream', data)],
    ['text', async (data) => (await app.renderFormats('stream', data)).txt]
  ]
  for (const [kind, make] of Object.entries(WAITING)) {
    for (const [expected, use] of uses) {
      const data = make('chunk')
      assert.equal(await use(data), expected, `${kind}: ${use}`)
      await eventually(data.isReleased, `${kind}: ${use}`)
    }
    t.pass(kind)
  }
})

test('a stream of text says that it is UTF-8, unless its type names a charset', async (t) => {
  const app = await build(t, { templates: { a: "<% response.stream(['é'], query('type')) %>" } })
  for (const [type, expected = type] of [
    ['text/html', 'text/html; charset=utf-8'],
    ['text/csv; header=present', 'text/csv; header=present; charset=utf-8'],
    ['text/plain; charset=iso-8859-1'],
    ['application/pdf']
  ]) t.equal((await app.inject({ url: '/render/a', query: { type } })).headers['content-type'], expected)
})

test("as: 'buffer' collects a stream, up to limits.outputBytes", async (t) => {
  const renderer = await standalone(t, { templates, limits: { outputBytes: 10 } })
  const collect = (data) => renderer.renderRequest('stream', data, { as: 'buffer' })
  t.strictSame(await collect({ source: ['12345', '67890'] }), Buffer.from('1234567890'))
  const large = waiting('12345678901')
  t.match(await failure(collect(large)), { code: 'FST_RENDER_INVALID_OUTPUT', message: /limits\.outputBytes/ })
  t.ok(large.isReleased())
})

test('closing the app lets a short stream finish, ends events, and cuts the rest', async (t) => {
  const { app, origin, url } = await start(t, { server: { forceCloseConnections: false } })
  const agent = new Agent({ keepAlive: true })
  const open = async (name, data) => (await once(get(url(name, data), { agent }), 'response'))[0]
  const [short, events, endless, late] = [waiting('a'), waiting({ data: 1 }), waiting('a'), waiting({ data: 2 })]
  const stalled = { source: Readable.from(function * () { while (true) yield { data: 'a'.repeat(2 ** 16) } }()) }
  const responses = [await open('stream', short), await open('events', events), await open('stream', endless)]
  const unread = connect(new URL(origin).port, '127.0.0.1').on('error', () => {})
  t.teardown(() => unread.destroy())
  unread.write(`GET ${new URL(url('events', stalled)).pathname} HTTP/1.1\r\nHost: localhost\r\n\r\n`)
  await once(unread, 'readable')

  // This one is still rendering when the app begins to close.
  const steps = new EventEmitter()
  const lateResponse = open('waits', { ...late, wait: () => steps.emit('waits') && once(steps, 'closing') })
  await once(steps, 'waits')

  const timers = new Map()
  t.intercept(globalThis, 'setTimeout', {
    value: (run, ms) => {
      timers.set(ms, [...timers.get(ms) ?? [], run])
      return { unref () {} }
    }
  })
  const closed = app.close()
  await eventually(() => !app.server.listening)
  steps.emit('closing')
  responses.push(await lateResponse)

  short.source.end('b')
  t.equal(await text(responses[0]), 'ab')
  timers.get(1000).forEach((run) => run())
  t.strictSame([await text(responses[1]), await text(responses[3])], ['data: 1\n\n', 'data: 2\n\n'])
  await eventually(() => Object.values(agent.freeSockets).flat().length === 0, 'the idle connections to close')
  t.notOk(endless.isReleased())

  timers.get(5000).forEach((run) => run())
  t.match(await failure(text(responses[2])), { code: 'ECONNRESET' })
  await closed
  await eventually(() => [events, endless, late].every(({ isReleased }) => isReleased()) && stalled.source.destroyed)
  t.strictSame(app.logs, [])
})

test("the example's chat completion comes word by word, or whole", async (t) => {
  const templates = { 'chat.json': readFileSync(new URL('../../example/mocks/chat.json.eta', import.meta.url), 'utf8') }
  const app = await build(t, { templates, routes: true, strict: 'all' })
  const ask = (body) => app.inject({ method: 'POST', url: '/v1/chat/completions', body })
  const messages = [{ role: 'user', content: 'a\n\n"b"' }]

  const lines = (await ask({ messages, stream: true })).body.trimEnd().split('\n\n')
  t.equal(lines.pop(), 'data: [DONE]')
  const choices = lines.map((line) => JSON.parse(line.slice('data: '.length)).choices[0])
  t.strictSame(choices.map(({ delta }) => delta.content), ['', 'You', ' said:', ' a\n\n"b"', undefined])
  t.equal(choices.at(-1).finish_reason, 'stop')
  t.equal((await ask({ messages })).json().choices[0].message.content, 'You said: a\n\n"b"')
  t.equal((await ask({ stream: true })).statusCode, 400)
})
