import cors from '@fastify/cors'
import { test } from 'tap'
import { build, standalone } from '../helper.js'

test("a template's Vary adds to that of @fastify/cors", async (t) => {
  const app = await build(t, { templates: { a: "<% response.header('vary', 'X-A') %>" } })
  await app.register(cors, { origin: true })
  app.get('/', (request, reply) => reply.renderRequest('a'))
  const { headers } = await app.inject({ url: '/', headers: { origin: 'http://a.example' } })
  t.equal(headers.vary, 'Origin, X-A')
})

test('Vary adds up and names each field once, in a reply and in respond', async (t) => {
  const source = "<% for (const value of it.values) response.header('Vary', value) %>"
  const options = { templates: { 'a.txt': source, 'a.md': source } }
  const [app, renderer] = [await build(t, options), await standalone(t, options)]
  app.post('/', (request, reply) => reply.renderRequest('a', request.body))

  for (const [values, expected] of [
    [['X-A', 'X-B'], 'X-A, X-B, Accept'],
    [[['X-A', 'X-B'], 'x-b,X-C'], 'X-A, X-B, X-C, Accept'],
    [['accept'], 'accept'],
    [['X-A', '*', 'X-B'], '*'],
    [[''], 'Accept']
  ]) {
    t.equal((await app.inject({ method: 'POST', url: '/', body: { values } })).headers.vary, expected)
    t.equal((await renderer.respond('a', { values }, { request: {} })).headers.get('vary'), expected)
  }
})

test('respond gives the Content-Length that Fastify gives', async (t) => {
  const templates = {
    text: 'Zoë',
    empty: '',
    bytes: "<% response.bytes(Buffer.from([137, 80]), 'image/png') %>",
    204: '<% response.status(204) %>',
    205: '<% response.status(205) %>',
    304: '<% response.status(304) %>'
  }
  const [app, renderer] = [await build(t, { templates }), await standalone(t, { templates })]
  for (const name of Object.keys(templates)) {
    for (const method of ['GET', 'HEAD']) {
      const reply = await app.inject({ method, url: `/render/${name}` })
      const response = await renderer.respond(name, {}, { request: { method } })
      t.equal(response.headers.get('content-length'), reply.headers['content-length'] ?? null, `${method} ${name}`)
    }
  }
  t.equal((await renderer.respond('text')).headers.get('content-length'), '4')
})
