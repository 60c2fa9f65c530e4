import type { FastifyInstance } from 'fastify'
import { readMessage } from 'fastify-render-request'
import { startStockService } from '../stock-service.js'

const headers = { 'content-type': 'text/xml; charset=utf-8', soapaction: '"urn:example:stock#GetQuote"' }

const quote = {
  type: 'object',
  required: ['sku', 'quantity'],
  properties: { sku: { type: 'string' }, quantity: { type: 'integer', minimum: 1 } }
}

/** JSON in, SOAP out, JSON back. */
export async function gatewayRoutes (app: FastifyInstance): Promise<void> {
  const service = await startStockService()
  app.addHook('onClose', async () => service.close())

  app.post('/quotes', { schema: { body: quote } }, async (request, reply) => {
    const body = await request.renderRequest('gateway/get-quote.xml')
    const signal = AbortSignal.timeout(5000)
    const answer = await fetch(service.url, { method: 'POST', headers, body, signal }).catch((cause: unknown) => {
      const error = new Error('The stock service did not answer', { cause })
      throw Object.assign(error, { statusCode: signal.aborted ? 504 : 502 })
    })
    return await reply.renderRequest('gateway/quote.json', { upstream: await readMessage(answer) })
  })
}
