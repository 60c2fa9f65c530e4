import { AsyncResource } from 'node:async_hooks'
import { once } from 'node:events'
import { Agent, request as httpRequest } from 'node:http'
import { text } from 'node:stream/consumers'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import t from 'tap'
import parserPlugin from 'fastify-render-request'
import { eventually } from '../helper.js'
import { bare, dial, head, JSON_TYPE, listen, refused, viewApp, XML } from '../message/support.js'

const templates = { id: '<%= query("id") %>', both: '<%= query("id") %><% await null %> <%= request.body %>', plain: 'plain' }

/** Notes, at each of these hooks, any request for which `app.renderRequest` gives another's id. */
function watchHooks (app, hooks) {
  const seen = { count: 0, wrong: [] }
  for (const hook of hooks) {
    app.addHook(hook, async (request) => {
      const id = await app.renderRequest('id').catch((error) => error.code)
      if (id !== request.query.id) seen.wrong.push(`${hook} of ${request.query.id} saw ${id}`)
      seen.count++
    })
  }
  return seen
}

t.test('3,000 interleaved requests on kept-alive connections each see only themselves', async (t) => {
  const app = await viewApp(t, { templates })
  const hooks = ['onRequest', 'preParsing', 'preValidation', 'preHandler', 'onSend', 'onResponse']
  const seen = watchHooks(app, hooks)
  let connections = 0
  app.server.on('connection', () => connections++)
  app.post('/', async (request) => {
    for (let turns = request.query.id % 5; turns > 0; turns--) await nextTurn()
    return await app.renderRequest('both')
  })
  const origin = await listen(app)
  const agent = new Agent({ keepAlive: true })
  t.teardown(() => agent.destroy())

  let next = 0
  await Promise.all(Array.from({ length: 30 }, async () => {
    while (next < 3000) {
      const id = String(next++)
      const sent = httpRequest(`${origin}/?id=${id}`, { method: 'POST', agent, headers: { 'content-type': id % 2 ? XML : JSON_TYPE } }).end(id)
      const answer = await text((await once(sent, 'response'))[0])
      if (answer !== `${id} ${id}`) seen.wrong.push(`${id} got ${answer}`)
    }
  }))
  await eventually(() => seen.count === 3000 * hooks.length)
  t.strictSame(seen.wrong, [])
  t.ok(connections < 300, 'connections were reused')
})

t.test('pipelined requests each see only themselves, up to onResponse', async (t) => {
  const app = await viewApp(t, { templates })
  const seen = watchHooks(app, ['onRequest', 'onSend', 'onResponse'])
  app.get('/', async (request) => {
    if (request.query.id === '0') await eventually(() => seen.count >= 5)
    return 'done'
  })
  const socket = await listen(app).then(() => dial(app))
  socket.write(head('GET /?id=0') + head('GET /?id=1') + head('GET /?id=2', 'Connection: close'))
  await socket.answer
  await eventually(() => seen.count === 9)
  t.strictSame(seen.wrong, [])
})

t.test('a hook that calls back from another request\'s context does not mislead the handler', async (t) => {
  const app = await viewApp(t, { templates })
  const batch = []
  const inPairs = (_request, _reply, done) => {
    if (batch.push(done) === 2) for (const release of batch.splice(0)) release()
  }
  for (const hook of ['onRequest', 'preValidation', 'preHandler']) app.get(`/${hook}`, { [hook]: inPairs }, () => app.renderRequest('id'))
  app.register(async (scope) => {
    scope.addHook('preHandler', inPairs)
    scope.get('/scoped', () => app.renderRequest('id'))
  })
  for (const path of ['onRequest', 'preValidation', 'preHandler', 'scoped']) {
    const responses = await Promise.all(['a', 'b'].map((id) => app.inject(`/${path}?id=${id}`)))
    t.strictSame(responses.map(({ body }) => body), ['a', 'b'], path)
  }
})

t.test('a nested inject sees the inner request, and the outer one is back after it', async (t) => {
  const app = await viewApp(t, { templates })
  app.get('/inner', () => app.renderRequest('id'))
  app.get('/outer', async () => [(await app.inject('/inner?id=in')).body, await app.renderRequest('id')])
  t.strictSame((await app.inject('/outer?id=out')).json(), ['in', 'out'])
  await t.rejects(app.renderRequest('id'), { code: 'FST_RENDER_NO_REQUEST' })
  t.equal(await app.renderRequest('plain'), 'plain')
})

t.test('in a nested inject, a hook added before the plugin still sees the outer request', async (t) => {
  const app = bare(t)
  const seen = []
  app.addHook('onRequest', async () => { seen.push(await app.renderRequest('id').catch(() => 'none')) })
  await app.register(parserPlugin, { templates })
  app.get('/inner', () => 'inner')
  app.get('/outer', async () => (await app.inject('/inner?id=in')).body)
  await app.inject('/outer?id=out')
  t.strictSame(seen, ['none', 'out'])
})

t.test('with currentRequest: false the request must be passed', async (t) => {
  const app = await viewApp(t, { templates, currentRequest: false })
  app.get('/found', () => app.renderRequest('id'))
  app.get('/passed', (request) => app.renderRequest('id', {}, { request }))
  refused(t, await app.inject('/found?id=1'), 'NO_REQUEST', /currentRequest on, or pass options.request/)
  t.equal((await app.inject('/passed?id=1')).body, '1')
  t.equal((await app.inject('/render/id?id=1')).body, '1')
})

t.test('an idle connection does not hold its last large request, and still times out', async (t) => {
  setFlagsFromString('--expose-gc')
  const collect = runInNewContext('gc')
  const app = await viewApp(t, { templates }, { keepAliveTimeout: 60_000 })
  let seen
  app.register(async (scope) => {
    // Each registration has a context of its own.
    await scope.register(parserPlugin, { templates })
    scope.post('/', (request, reply) => {
      seen = { body: new WeakRef(request.body), socket: request.socket }
      reply.renderRequest('plain')
    })
  })
  await listen(app)
  const body = JSON.stringify({ note: 'x'.repeat(20_000) })
  for (const framed of [
    head('POST /', `Content-Type: ${JSON_TYPE}`, `Content-Length: ${body.length}`) + body,
    head('POST /', `Content-Type: ${JSON_TYPE}`, 'Transfer-Encoding: chunked') + `${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`
  ]) {
    const socket = await dial(app)
    socket.write(framed)
    await once(socket, 'data')
    await eventually(() => { collect(); return seen.body.deref() === undefined })
    t.ok(seen.socket.timeout >= 60_000)
    t.notOk(socket.destroyed)
  }
})

t.test('a hook that calls back at once, in a scope made before the request was bound, does not lose it', async (t) => {
  const app = bare(t)
  app.addHook('onRequest', (request, _reply, done) => {
    request.scope = new AsyncResource('test')
    request.scope.runInAsyncScope(done)
  })
  await app.register(parserPlugin, { templates })
  for (const hook of ['preValidation', 'preHandler']) {
    app.get(`/${hook}`, { [hook]: (request, _reply, done) => { request.scope.runInAsyncScope(done) } }, () => app.renderRequest('id'))
  }
  for (const hook of ['preValidation', 'preHandler']) t.equal((await app.inject(`/${hook}?id=a`)).body, 'a', hook)
})
