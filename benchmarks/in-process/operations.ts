import assert from 'node:assert/strict'
import { fileURLToPath } from 'node:url'
import { Eta } from 'eta'
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest, type InjectOptions } from 'fastify'
import parserPlugin, { type PluginOptions, type RequestView } from 'fastify-render-request'
import { formBody, jsonBody, multipartBody, soapBody, textBody, type Body } from '../bodies.js'
import { costOf, type Cost } from '../cost.js'

/** Sets up once, and gives a function that measures one round. */
type Operation = () => Promise<() => Promise<Cost>>

const GREETING = 'Hello <%= request.method %> from <%= request.path %>!'
const EXPECTED = 'Hello GET from /api/users!'
const MANY = 200_000
const SIZES = { '100 B': 100, '10 KB': 10_000, '100 KB': 100_000 }
const TINY_XML = '<Order id="A-1042"><Line sku="SKU-1000"><Name>Salt &amp; Oak shelf</Name><Qty>1</Qty></Line></Order>'

interface Exchange {
  request: FastifyRequest
  reply: FastifyReply
}

interface Server {
  app: FastifyInstance
  /** Gives a real request, which has been through the hooks and parsers. */
  receive: (request: InjectOptions) => Promise<Exchange>
}

async function start (options: PluginOptions): Promise<Server> {
  const app = Fastify()
  await app.register(parserPlugin, { currentRequest: false, ...options })
  let last: Exchange
  app.all('/*', (request, reply) => { last = { request, reply: reply.send() } })
  return { app, receive: async (request) => await app.inject(request).then(() => last) }
}

function repeated (count: number, operation: (i: number) => unknown): () => Promise<Cost> {
  return () => costOf(count, () => { for (let i = 0; i < count; i++) operation(i) })
}

function awaited (count: number, operation: (i: number) => Promise<unknown>): () => Promise<Cost> {
  return () => costOf(count, async () => { for (let i = 0; i < count; i++) await operation(i) })
}

/** Drops the request's view before each call, so that every render builds its own. */
async function greeting (): Promise<Exchange & { forgetView: () => void }> {
  const { receive } = await start({ templates: { greeting: GREETING } })
  const { request, reply } = await receive({ url: '/api/users?page=2' })
  const fields = request as unknown as Record<symbol, unknown>
  const view = request.extractRequest()
  const key = Object.getOwnPropertySymbols(request).find((symbol) => fields[symbol] === view) as symbol
  return { request, reply, forgetView: () => { fields[key] = undefined } }
}

function etaRender (name: string): Operation {
  return async () => {
    const eta = new Eta({ cache: true, views: fileURLToPath(new URL('.', import.meta.url)) })
    eta.loadTemplate('@greeting', 'Hello <%= it.method %> from <%= it.path %>!')
    assert.equal(eta.render(name, { method: 'GET', path: '/api/users' }), EXPECTED)
    return repeated(MANY, () => eta.render(name, { method: 'GET', path: '/api/users' }))
  }
}

function extraction (body: Body, read: (view: RequestView) => unknown): Operation {
  return async () => {
    const { receive } = await start({})
    const post = { method: 'POST', url: '/', headers: { 'content-type': body.type }, payload: body.text } as const
    const count = Math.min(Math.ceil(3_000_000 / body.text.length), 1000)
    return async () => {
      const received: Exchange[] = []
      while (received.length < count) received.push(await receive(post))
      return await repeated(count, (i) => assert.ok(read(received[i].request.extractRequest())))()
    }
  }
}

function typed (source: string, as: 'int' | 'json'): Operation {
  return async () => {
    const { app } = await start({ templates: { value: source } })
    return awaited(MANY / 4, () => app.renderRequest('value', { n: 42 }, { as }))
  }
}

function update (sourceOf: (i: number) => string, count: number): Operation {
  return async () => {
    const { app } = await start({})
    let version = 0
    return awaited(count, () => app.templates.update('greeting', sourceOf(version++)))
  }
}

function cacheOf (maxCacheSize: number): Operation {
  return async () => {
    const names = Array.from({ length: 100 }, (_, i) => `t${i}`)
    const templates = Object.fromEntries(names.map((name) => [name, `${name}: <%= it.n %>`]))
    const { app } = await start({ maxCacheSize, templates })
    const holdsAll = maxCacheSize === 0 || maxCacheSize >= names.length
    return awaited(holdsAll ? MANY / 4 : 2000, (i) => app.renderRequest(names[i % names.length], { n: i }))
  }
}

function table (attributes: string): Operation {
  return async () => {
    const source = `<table><% for (const row of it.rows) { %><tr ${attributes}><td><%= row.name %></td></tr><% } %></table>`
    const { app } = await start({ templates: { 'table.html': source } })
    const rows = Array.from({ length: 200 }, (_, id) => {
      return { id, name: `Mug & saucer ${id}`, kind: 'row', url: `/items/${id}`, isHidden: id % 2 === 1 }
    })
    const first = '<table><tr id="0" class="row" title="Mug &amp; saucer 0" data-url="/items/0"><td>'
    assert.ok((await app.renderRequest('table', { rows })).startsWith(first))
    return awaited(1000, () => app.renderRequest('table', { rows }))
  }
}

function smallXml (bytes: number): Body {
  return bytes > 100 ? soapBody(bytes) : { type: 'text/xml', text: TINY_XML }
}

const READS: Array<[field: string, bodyOf: (bytes: number) => Body, read: (view: RequestView) => unknown]> = [
  ['body', textBody, (view) => view.body],
  ['json', jsonBody, (view) => view.json],
  ['xml', smallXml, (view) => view.xml],
  ['form', formBody, (view) => view.form],
  ['form (multipart)', multipartBody, (view) => view.form]
]

export const OURS = 'greeting: reply.renderRequest up to the send'
export const ETA_FILE = "greeting: eta.render('greeting'), a cached file"
export const ETA_INLINE = "greeting: eta.render('@greeting'), a loaded string"
export const WITH_ATTRS = 'a table of 200 rows, with attrs'
export const WRITTEN_OUT = 'a table of 200 rows, with the attributes written out'

export const OPERATIONS: Record<string, Operation> = {
  async [OURS] () {
    const { reply, forgetView } = await greeting()
    let sent: unknown
    Object.assign(reply, { getHeader: () => undefined, type: () => reply, send: (text: unknown) => { sent = text } })
    reply.renderRequest('greeting')
    assert.equal(sent, EXPECTED)
    return repeated(MANY, () => {
      forgetView()
      reply.renderRequest('greeting')
    })
  },
  [ETA_FILE]: etaRender('greeting'),
  [ETA_INLINE]: etaRender('@greeting'),
  async 'greeting: await request.renderRequest' () {
    const { request, forgetView } = await greeting()
    return awaited(MANY, () => {
      forgetView()
      return request.renderRequest('greeting')
    })
  },
  async 'extractRequest, with query and headers' () {
    const { request, forgetView } = await greeting()
    return repeated(MANY, () => {
      forgetView()
      const { query, headers } = request.extractRequest()
      assert.ok(query.page !== undefined && headers.host !== undefined)
    })
  },
  ...Object.fromEntries(READS.flatMap(([field, bodyOf, read]) => {
    return Object.entries(SIZES).map(([size, bytes]) => {
      return [`first read of ${field}, ${size}`, extraction(bodyOf(bytes), read)]
    })
  })),
  [WITH_ATTRS]: table(
    "<%= attrs({ id: row.id, class: row.kind, title: row.name, 'data-url': row.url, hidden: row.isHidden }) %>"
  ),
  [WRITTEN_OUT]: table(
    'id="<%= row.id %>" class="<%= row.kind %>" title="<%= row.name %>" data-url="<%= row.url %>" ' +
    'hidden="<%= row.isHidden %>"'
  ),
  "as: 'int'": typed('<%= it.n %>', 'int'),
  "as: 'json'": typed('{"n":<%= it.n %>}', 'json'),
  async 'cache hit, empty template' () {
    const { app } = await start({ templates: { empty: '' } })
    return awaited(MANY, () => app.renderRequest('empty'))
  },
  'update, changed': update((version) => `${GREETING} ${version}`, 2000),
  'update, unchanged': update(() => GREETING, MANY / 4),
  ...Object.fromEntries([1, 10, 100, 0].map((size) => {
    return [`100 templates in turn, cache size ${size || 'unlimited'}`, cacheOf(size)]
  }))
}
