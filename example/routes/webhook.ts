import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { isSigned, signing } from '../signature.js'

const payment = {
  type: 'object',
  required: ['event', 'id', 'amount', 'currency'],
  properties: { event: { type: 'string' }, amount: { type: 'number' }, currency: { type: 'string' } }
}

// A form would pass the body's schema too, and leave the template's `request.json` undefined.
const jsonHeaders = { type: 'object', properties: { 'content-type': { type: 'string', pattern: '^application/json\\s*(;|$)' } } }

async function requireSignature (request: FastifyRequest, reply: FastifyReply): Promise<void> {
  // Serialising the parsed JSON again would give other bytes than those that were signed.
  const { bytes, headers } = request.extractRequest()
  if (!isSigned(bytes, headers[signing.header])) await reply.code(401).send({ error: 'The signature does not match the body' })
}

export async function webhookRoutes (app: FastifyInstance): Promise<void> {
  app.post(
    '/webhooks/payment',
    { preValidation: requireSignature, schema: { headers: jsonHeaders, body: payment } },
    (_request, reply) => reply.renderRequest('chat-message')
  )
}
