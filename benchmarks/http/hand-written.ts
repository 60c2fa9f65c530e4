import formbody from '@fastify/formbody'
import type { FastifyInstance } from 'fastify'
import type { Order } from '../bodies.js'
import { addPlainRoutes, addXmlParser, PAGE, pathOf, translator, type Contact, type Envelope, type Request } from './shared.js'

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' }

function escape (text: string): string {
  return /[&<>"']/.test(text) ? text.replace(/[&<>"']/g, (char) => ENTITIES[char]) : text
}

export async function setUp (app: FastifyInstance): Promise<void> {
  await app.register(formbody)
  addXmlParser(app)
  addPlainRoutes(app)

  app.get('/greeting', (request: Request, reply) => {
    reply.send(`Hello ${request.query.name}, you sent ${request.method} ${pathOf(request)}`)
  })

  app.post('/form', ({ body }: Request<Contact>, reply) => {
    reply.send({ from: body.name, replyTo: body.email, queue: body.topic.toUpperCase() })
  })

  app.post('/order', ({ body }: Request<Order>, reply) => {
    reply.send({
      text: `Order ${body.id} from ${body.customer.name}`,
      lines: body.items.map((item) => ({ ref: item.sku, total: item.quantity * item.price }))
    })
  })

  app.post('/soap', ({ body }: Request<Envelope>, reply) => {
    const order = body.Body.Order
    const lines = [order.Line].flat().map((line) => ({ sku: line['@_sku'], name: line.Name, quantity: line.Qty }))
    reply.send({ id: order['@_id'], trace: body.Header.Trace, lines })
  })

  app.post('/before', ({ body }: Request<Envelope>, reply) => { reply.send(body.Header.Trace) })
  app.post('/after', ({ body }: Request<Envelope>, reply) => { reply.send(body.Body.Order.Queue) })

  app.post('/webhook', ({ body }: Request<Order>, reply) => {
    reply.send({ text: `Order ${body.id} from ${body.customer.name}`, replyTo: body.customer.email })
  })

  app.get('/page', (request: Request, reply) => {
    const T = translator(request, reply)
    let items = ''
    for (const { id, name } of PAGE.products) items += `<li><a href="/products/${encodeURIComponent(id)}">${escape(name)}</a></li>\n`
    reply.type('text/html; charset=utf-8').send(`<!doctype html>
<html><head><meta charset="utf-8"><title>${escape(PAGE.title)}</title></head>
<body><nav><a href="/">${escape(T('home'))}</a></nav>
<main><h1>${escape(T('welcome', { name: request.query.name }))}</h1>
<ul>
${items}</ul>
</main>
</body></html>
`)
  })
}
