import type { FastifyInstance } from 'fastify'

const UNIT_PRICE = 12.5
const LAYOUTS = ['layouts/shop', 'layouts/base']

const querystring = {
  type: 'object',
  properties: { items: { type: 'integer', minimum: 0, maximum: 9999, default: 0 } }
}

export async function pageRoutes (app: FastifyInstance): Promise<void> {
  app.get<{ Querystring: { items: number } }>('/basket', { schema: { querystring } }, (request, reply) => {
    const count = request.query.items
    return reply.renderRequest('basket', { count, total: count * UNIT_PRICE }, { layouts: LAYOUTS })
  })
}
