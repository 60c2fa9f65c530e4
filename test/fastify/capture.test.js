import { once } from 'node:events'
import { connect } from 'node:http2'
import { PassThrough, Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import fastifyMultipart from '@fastify/multipart'
import t from 'tap'
import parserPlugin from 'fastify-render-request'
import { eventually } from '../helper.js'
import { addViewRoute, answerBody, bare, binary, dial, head, JSON_TYPE, listen, MULTIPART, post, read, refused, viewApp, XML } from '../message/support.js'

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')
const templates = { body: '<%= request.method %> <%= request.body %>' }
const byteByByte = (text) => [...Buffer.from(text)].map((byte) => Buffer.of(byte))

async function withHook (t, preParsing) {
  const app = bare(t)
  await app.register(parserPlugin)
  return addViewRoute(app, { preParsing })
}

t.test('a slow preParsing hook and characters split between chunks lose no byte', async (t) => {
  const app = await viewApp(t, { templates })
  const sent = `"${'é😀'.repeat(200)}"`
  app.addHook('preParsing', async (request) => { await eventually(() => request.raw.complete) })
  await listen(app)
  for (const type of [JSON_TYPE, XML]) {
    const socket = await dial(app)
    socket.write(head('POST /render/body', `Content-Type: ${type}`, 'Transfer-Encoding: chunked', 'Connection: close'))
    for (const byte of byteByByte(sent)) socket.write(Buffer.concat([binary('1\r\n'), byte, binary('\r\n')]))
    socket.write('0\r\n\r\n')
    t.equal(await answerBody(socket), `POST ${sent}`)
  }
})

t.test('the view shows the stream that a hook puts in the body\'s place', async (t) => {
  const bytes = new TextEncoder().encode('["é"]')
  for (const [type, chunk] of [[JSON_TYPE, '["é"]'], [JSON_TYPE, Buffer.from(bytes)], [XML, '["é"]'], [XML, bytes]]) {
    const app = await withHook(t, async (_request, _reply, payload) => {
      await text(payload)
      return Readable.from([chunk])
    })
    t.equal(await read(app, 'body', type, ['sealed']), '["é"]')
  }
})

t.test('bytes that a hook reads and puts back count once', async (t) => {
  const app = await withHook(t, async (_request, _reply, payload) => {
    await once(payload, 'readable')
    payload.unshift(payload.read(2))
  })
  for (const type of [JSON_TYPE, XML]) {
    t.equal(await read(app, 'body', type, ['[12', '3]']), '[123]')
    t.equal(await read(app, 'body', type, '[123]'), '[123]')
  }
})

t.test('a stream of objects reaches the app\'s parser, and the view says that it has no bytes', async (t) => {
  const rows = Array.from({ length: 300 }, (_, id) => ({ id }))
  const app = await withHook(t, async () => Readable.from(rows))
  app.addContentTypeParser('text/csv', (_request, payload) => payload.toArray())
  t.strictSame(await read(app, 'parsed', 'text/csv', 'id'), rows)
  refused(t, await post(app, '/view/bytes', 'text/csv', 'id'), 'NO_REQUEST', /objects/)
})

t.test('a parser that calls setEncoding keeps the bytes, or the error says what to do', async (t) => {
  const app = await viewApp(t)
  app.addContentTypeParser('text/csv', (request, payload) => text(payload.setEncoding(request.headers['x-encoding'])))
  for (const encoding of ['utf8', 'latin1', 'base64']) {
    t.equal(await read(app, 'body', 'text/csv', byteByByte('é😀a'), { 'x-encoding': encoding }), 'é😀a')
  }
  for (const encoding of ['utf8', 'ascii']) {
    refused(t, await post(app, '/view/bytes', 'text/csv', binary('\xe9'), { 'x-encoding': encoding }), 'NO_REQUEST', /parseAs/)
  }
})

t.test('a body that an onRequest hook has read is an error that says what to do', async (t) => {
  const app = await viewApp(t)
  app.addHook('onRequest', async (request) => { await text(request.raw) })
  refused(t, await post(app, '/view/body', XML, '<a/>'), 'NO_REQUEST', /preParsing hook that returns a new stream/)
})

t.test('a stream that the app\'s parser passes on is neither started nor consumed', async (t) => {
  const app = await viewApp(t)
  app.addContentTypeParser('image/png', async (_request, payload) => payload)
  app.post('/', async (request) => {
    await nextTurn()
    return [request.body.readableFlowing, await text(request.body), request.extractRequest().body]
  })
  t.strictSame((await post(app, '/', 'image/png', ['p', 'ng'])).json(), [null, 'png', 'png'])
})

t.test('a reply drains an untouched body and starts its render again', async (t) => {
  let starts = 0
  const app = await viewApp(t, { helpers: { start: () => ++starts }, templates: { counted: '<%= start() %> <%= request.body %>' } })
  t.equal((await app.inject({ method: 'GET', url: '/render/counted', payload: 'sent' })).body, '2 sent')
})

t.test('HEAD gives the headers of GET and no body', async (t) => {
  const app = await viewApp(t, { templates: { 'hi.json': '"<%= query("a") %><%= request.body %>"' } })
  app.get('/', (_request, reply) => reply.renderRequest('hi'))
  const response = await fetch(`${await listen(app)}/?a=xy`, { method: 'HEAD' })
  t.strictSame([response.status, response.headers.get('content-length'), await response.text()], [200, '4', ''])
})

t.test('HTTP/2 bodies are read with no length, and one that is cancelled never counts as whole', async (t) => {
  const app = bare(t, { http2: true })
  const seen = []
  await app.register(parserPlugin, { templates: { all: '<%= header("x-a") %>|<%= cookie("b") %>|<%= request.body %>' } })
  app.addHook('preParsing', async () => { seen.push('begun') })
  app.addHook('onError', async (_request, _reply, error) => { seen.push(error.message) })
  app.all('/', (_request, reply) => reply.renderRequest('all'))
  const session = connect(await listen(app))
  const open = (type) => session.request({ ':method': 'POST', 'content-type': type, 'x-a': ['1', '2'], cookie: ['a=1', 'b=2'] })
  try {
    for (const type of [JSON_TYPE, XML]) t.equal(await text(Readable.from(byteByByte('"é"')).pipe(open(type))), '1, 2|2|"é"')
    t.equal(await text(open(XML).end()), '1, 2|2|')
    t.equal(await text(session.request({ ':method': 'GET' })), '||')

    seen.length = 0
    const cancelled = open(XML).on('error', () => {})
    cancelled.write('<a/>')
    await eventually(() => seen.length === 1)
    cancelled.destroy(new Error('cancelled'))
    t.match(await eventually(() => seen[1]), /did not arrive whole/)
  } finally {
    session.destroy()
  }
})

t.test('a client that hangs up mid-body reaches no handler and leaves nothing behind', async (t) => {
  const app = await viewApp(t, { templates })
  const held = []
  let handled = 0
  app.addHook('preParsing', async (request, _reply, payload) => {
    held.push(new WeakRef(request), new WeakRef(payload))
    return request.query.piped === undefined ? payload : payload.pipe(new PassThrough())
  })
  app.post('/', () => ++handled)
  await listen(app)
  for (const url of ['/', '/?piped']) {
    for (const type of [JSON_TYPE, XML, MULTIPART]) {
      const socket = await dial(app)
      const count = held.length
      socket.write(`${head(`POST ${url}`, `Content-Type: ${type}`, 'Content-Length: 1000')}[1]`)
      await eventually(() => held.length > count)
      socket.destroy()
    }
  }
  await eventually(() => {
    collectGarbage()
    return held.every((reference) => reference.deref() === undefined)
  })
  t.equal(handled, 0)
  t.equal((await post(app, '/render/body', XML, '<a/>')).body, 'POST <a/>')
})

t.test('a 200 MB upload streams through @fastify/multipart with flat memory, and only the view refuses it', async (t) => {
  const MB = 2 ** 20
  const app = await viewApp(t)
  await app.register(fastifyMultipart, { limits: { fileSize: Infinity } })
  let growth = 0
  app.post('/', async (request) => {
    collectGarbage()
    const before = process.memoryUsage().arrayBuffers
    let size = 0
    for await (const chunk of (await request.file()).file) {
      size += chunk.length
      if (size % (50 * MB) >= chunk.length) continue
      // The second collection waits for the first one's sweep.
      collectGarbage()
      collectGarbage()
      growth = Math.max(growth, process.memoryUsage().arrayBuffers - before)
    }
    t.throws(() => request.extractRequest().files, { statusCode: 413, message: /bodyLimit/ })
    return size
  })

  const socket = await listen(app).then(() => dial(app))
  const block = Buffer.alloc(MB, 'x')
  socket.write(head('POST /', `Content-Type: ${MULTIPART}`, 'Transfer-Encoding: chunked', 'Connection: close'))
  for (const chunk of ['--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n', ...Array(200).fill(block), '\r\n--b--\r\n', '']) {
    socket.write(`${chunk.length.toString(16)}\r\n`)
    socket.write(chunk)
    if (!socket.write('\r\n')) await once(socket, 'drain')
  }
  t.equal(await answerBody(socket), String(200 * MB))
  t.ok(growth < 20 * MB, `buffers grew by ${growth} bytes`)
})
