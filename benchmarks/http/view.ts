import { fileURLToPath } from 'node:url'
import formbody from '@fastify/formbody'
import view from '@fastify/view'
import { Eta } from 'eta'
import type { FastifyInstance } from 'fastify'
import rawBody from 'fastify-raw-body'
import { addXmlParser, PAGE, pathOf, translator } from './shared.js'

const JSON_TYPE = 'application/json; charset=utf-8'

export async function setUp (app: FastifyInstance): Promise<void> {
  const root = fileURLToPath(new URL('./templates/view', import.meta.url))
  await app.register(view, { engine: { eta: new Eta({ cache: true }) }, root, production: true })
  await app.register(rawBody)
  await app.register(formbody)
  addXmlParser(app)

  app.get('/greeting', (request, reply) => {
    reply.type('text/plain; charset=utf-8').view('greeting', { query: request.query, method: request.method, path: pathOf(request) })
  })
  app.post('/form', (request, reply) => { reply.type(JSON_TYPE).view('form', { form: request.body }) })
  app.post('/order', (request, reply) => { reply.type(JSON_TYPE).view('order', { order: request.body }) })
  app.post('/soap', (request, reply) => { reply.type(JSON_TYPE).view('soap', { envelope: request.body }) })
  app.get('/page', (request, reply) => { reply.view('page', { ...PAGE, query: request.query, T: translator(request, reply) }) })
}
