import type { FastifyInstance } from 'fastify'

/** Routes where the template does all the work. */
export async function apiRoutes (app: FastifyInstance): Promise<void> {
  app.get('/greeting', (_request, reply) => reply.renderRequest('greeting'))
  app.post('/soap/orders', (_request, reply) => reply.renderRequest('order'))
  app.post('/tickets', (_request, reply) => reply.renderRequest('ticket'))
  app.get('/mock/stock/:sku', (_request, reply) => reply.renderRequest('stock'))
}
