import { AsyncLocalStorage } from 'node:async_hooks'
import { tracingChannel } from 'node:diagnostics_channel'
import multipart from '@fastify/multipart'
import { test } from 'tap'
import { build, failure, standalone } from '../helper.js'

const channel = tracingChannel('fastify-render-request.render')
const EVENTS = ['start', 'end', 'error', 'asyncStart', 'asyncEnd']

const BODIES = {
  quick: '<%~ include("part") %>',
  slow: '<% await null %><%~ include("part") %>',
  broken: '<% null.a() %>',
  late: '<% await null; null.a() %>'
}
const ORDER = {
  quick: 'start end',
  slow: 'start end asyncStart asyncEnd',
  broken: 'start error end',
  late: 'start end error asyncStart asyncEnd'
}
const templates = { 'part.html': 'a' }
for (const [name, body] of Object.entries(BODIES)) templates[`${name}.html`] = `---\nroute: GET /${name}\n---\n${body}`

/** Gives `take()`, which gives the traces since its last call, each with its events and its context at the start. */
function record (t) {
  const traces = new Map()
  const subscribers = Object.fromEntries(EVENTS.map((event) => [event, (context) => {
    if (!traces.has(context)) traces.set(context, { events: [], atStart: { ...context }, context })
    traces.get(context).events.push(event)
    if (event === 'end') traces.get(context).asyncAtEnd = context.async
  }]))
  channel.subscribe(subscribers)
  t.teardown(() => channel.unsubscribe(subscribers))
  return () => {
    const taken = [...traces.values()].map((trace) => ({ ...trace, events: trace.events.join(' ') }))
    traces.clear()
    return taken
  }
}

test('each kind of call gives one trace, which names its template from the start', async (t) => {
  const take = record(t)
  const [app, renderer] = [await build(t, { templates, routes: true }), await standalone(t, { templates })]
  app.get('/request/:name', (request) => request.renderRequest(request.params.name))
  const calls = {
    reply: (name) => app.inject(`/render/${name}`),
    route: (name) => app.inject(`/${name}`),
    request: (name) => app.inject(`/request/${name}`),
    instance: (name) => app.renderRequest(name),
    renderer: (name) => renderer.renderRequest(name),
    respond: (name) => renderer.respond(name)
  }
  for (const [kind, call] of Object.entries(calls)) {
    for (const [name, events] of Object.entries(ORDER)) {
      await call(name).catch(() => {})
      const traces = take().map(({ events, atStart, asyncAtEnd, context }) => {
        return [events, atStart.template, atStart.format, asyncAtEnd, context.error?.code]
      })
      const code = events.includes('error') ? 'FST_RENDER_EXECUTION_FAILED' : undefined
      t.strictSame(traces, [[events, `${name}.html`, 'html', events.includes('async'), code]], `${kind} ${name}`)
    }
  }
})

test('renderFormats gives one trace for all its formats', async (t) => {
  const take = record(t)
  const app = await build(t, { templates: { 'mail.html': 'a', 'mail.txt': '<%= it.user.name %>' } })
  await app.renderFormats('mail', { user: {} })
  const error = await failure(app.renderFormats('mail'))
  t.strictSame(take().map(({ events, context }) => [events, context.template, context.format, context.error]), [
    [ORDER.slow, 'mail', undefined, undefined],
    [ORDER.late, 'mail', undefined, error]
  ])
})

test("a trace has the format that was negotiated, and Fastify's request or else the view", async (t) => {
  const take = record(t)
  const app = await build(t, { templates: { 'a.json': '1', 'a.xml': '<a/>' } })
  let seen
  app.addHook('onRequest', async (request) => { seen = request })
  await app.inject({ url: '/render/a', headers: { accept: 'application/xml' } })
  await app.renderRequest('a', {}, { request: { url: '/given' } })
  await app.renderRequest('a')

  const [reply, given, none] = take().map(({ atStart }) => atStart)
  t.strictSame([reply.template, reply.format], ['a.xml', 'xml'])
  t.ok(reply.request === seen)
  t.strictSame([given.request.path, none.request], ['/given', undefined])
})

test('a call that fails before its template runs has a trace too', async (t) => {
  const take = record(t)
  const app = await build(t, { templates })
  const locals = (request) => request.query.later ? Promise.reject(new Error('later')) : 1
  const withLocals = await build(t, { templates, locals, routes: true })
  for (const [call, template, message] of [
    [() => app.inject('/render/gone'), 'gone', /gone/],
    [() => app.renderRequest('gone'), 'gone', /gone/],
    [() => app.renderRequest('quick', {}, { as: 'float' }), 'quick', /options\.as/],
    [() => app.renderFormats('quick', {}, { request: 1 }), 'quick', /options\.request/],
    [() => withLocals.inject('/quick'), 'quick.html', /must give an object/],
    [() => withLocals.inject('/render/quick?later=1'), 'quick', /later/]
  ]) {
    await call().catch(() => {})
    const traces = take()
    t.equal(traces.length, 1)
    t.match(traces[0], { events: /^start error end$/, context: { template, async: false, error: { message } } })
  }
})

test('a reply that must first wait for a streamed body is one trace with no error', async (t) => {
  const take = record(t)
  const app = await build(t, { templates: { a: '<%= form("id") %>' } })
  await app.register(multipart)
  app.post('/', (request, reply) => reply.renderRequest('a'))
  const body = new FormData()
  body.set('id', '7'.repeat(200_000))
  const response = await fetch(await app.listen({ host: '127.0.0.1', port: 0 }), { method: 'POST', body })
  t.equal((await response.text()).length, 200_000)
  t.strictSame(take().map(({ events }) => events), [ORDER.slow])
})

test('a store that is bound to the start is there while the template runs', async (t) => {
  const store = new AsyncLocalStorage()
  channel.start.bindStore(store, ({ template }) => template)
  t.teardown(() => channel.start.unbindStore(store))
  const app = await build(t, { helpers: { store }, templates: { 'a.txt': '<% await null %><%= store.getStore() %>' } })
  t.equal((await app.inject('/render/a')).body, 'a.txt')
})
