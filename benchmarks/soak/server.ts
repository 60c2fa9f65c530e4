// The server under soak. It tells its port, and then the memory that it holds whenever it is asked.
import { EventEmitter, once } from 'node:events'
import type { AddressInfo } from 'node:net'
import Fastify from 'fastify'
import parserPlugin, { readMessage } from 'fastify-render-request'
import { answer, heldBytes } from '../child.js'
import { LARGE } from './mix.js'

// No news ever comes, so a stream that is not let go stays in memory with its request.
const news = new EventEmitter().setMaxListeners(0)
const nextNews = (signal: AbortSignal): Promise<unknown> => once(news, 'item', { signal })

// With no logger, each broken rewrite would be a process warning.
const app = Fastify({ bodyLimit: 16 * 1024, logger: { level: 'silent' } })
await app.register(parserPlugin, {
  root: process.argv[2],
  watch: true,
  routes: true,
  journal: true,
  stubs: true,
  maxCacheSize: 16,
  layouts: ['base'],
  helpers: { later: () => new Promise(setImmediate), nextNews },
  i18n: { defaultLocale: 'en', translations: { en: { hi: 'Hello' }, de: { hi: 'Hallo' } } },
  templates: {
    greeting: 'Hello <%= query("id") %>',
    'base.html': '<body><%~ it.body %></body>',
    'page.html': '<a href="/?id=<%= query("id") %>"><%= T("hi") %></a><%~ "<x-" + query("id") %>>',
    'json.json': '<%= request.json %>',
    'xml.json': '{"id":<%= xmlText(request.xml, "a/id") %>}',
    'user.json': '---\nroute: POST /users/:id\n---\n[<%= request.params.id %>,<%= request.json.n %>,]',
    xpath: '<%= xpath(request.xml, "//b[@k = $k]", { variables: { k: query("id") } }) %>',
    relay: '<%= it.upstream.status %> <%= xmlText(it.upstream.xml, "a") %>',
    form: '<%= form("id") %>',
    slow: '<% await later() %><%= query("id") %>',
    counted: '<% response.stream(["a", query("id")], "text/plain") %>',
    endless: '<% response.events(function * () { while (true) yield { data: query("id").repeat(1000) } }) %>',
    waiting: '<% response.events(async function * ({ signal }) { yield { data: 1 }; await nextNews(signal) }) %>',
    updated: '0 <%= query("id") %> 0',
    ...Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`rare-${i}`, `${i}`]))
  }
})

let version = 0
app.all<{ Params: { name: string } }>('/:name', (request, reply) => reply.renderRequest(request.params.name))
app.get('/current', async () => {
  await new Promise(setImmediate)
  return await app.renderRequest('slow')
})
app.get<{ Querystring: { id: string } }>('/relay', async (request, reply) => {
  const response = new Response(`<a>${request.query.id}</a>`, { headers: { 'content-type': 'text/xml' } })
  return await reply.renderRequest('relay', { upstream: await readMessage(response) })
})
app.get('/large', async () => 'x'.repeat(LARGE))
app.post('/stuck', { bodyLimit: LARGE }, async () => 'late')
app.stubs.add('POST /stuck', { delay: 200 })
app.get('/held', { config: { journal: false } }, async () => {
  return { streams: news.listenerCount('item'), running: app.journal.list({ pending: true }).length }
})
app.get('/update', async () => {
  const own = ++version
  // Each new route rebuilds the router.
  await app.templates.update('moving', `---\nroute: GET /moving/${own}\n---\n`)
  return String((await app.templates.update('updated', `${own} <%= query("id") %> ${own}`)).changed)
})

await app.listen({ host: '127.0.0.1', port: 0 })
answer((app.server.address() as AddressInfo).port, () => {
  const whole = heldBytes()
  app.journal.clear()
  const rest = heldBytes()
  return { rest, journal: whole - rest }
})
