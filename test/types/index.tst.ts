import Fastify, { type FastifyReply, type FastifyRequest } from 'fastify'
import parserPlugin, { errors, fileLoader, memoryLoader, type RequestView, type XmlElement } from 'fastify-render-request'
import { redisLoader } from 'fastify-render-request/redis'
import { Redis } from 'ioredis'
import { expect, test } from 'tstyche'
import { z } from 'zod'

declare const request: FastifyRequest
declare const reply: FastifyReply
const app = Fastify()

test('options', () => {
  const loader = [fileLoader({ root: 'a' }), memoryLoader(), redisLoader({ client: new Redis() })]
  expect(app.register).type.toBeCallableWith(parserPlugin, { loader, watch: 'poll' as const, helpers: { twice: (n: number) => n * 2 } })
  expect(app.register).type.not.toBeCallableWith(parserPlugin, { watch: 'always' })
  expect(app.register).type.not.toBeCallableWith(parserPlugin, { i18n: {} })
  expect(app.get).type.toBeCallableWith('/', { config: { captureBody: false } }, () => '')
})

test('the return type follows from as', () => {
  expect(request.renderRequest('a')).type.toBe<Promise<string>>()
  expect(request.renderRequest('a', {}, { as: 'int' })).type.toBe<Promise<number>>()
  expect(request.renderRequest('a', {}, { as: 'bigint' })).type.toBe<Promise<bigint>>()
  expect(request.renderRequest('a', {}, { as: 'buffer' })).type.toBe<Promise<Buffer>>()
  expect(app.renderRequest('a', {}, { as: 'boolean', request })).type.toBe<Promise<boolean>>()
  expect(app.renderRequest('a', {}, { as: 'json' })).type.toBe<Promise<unknown>>()
  expect(app.renderRequest('a', {}, { as: z.object({ id: z.number() }) })).type.toBe<Promise<{ id: number }>>()
  expect(request.renderRequest).type.not.toBeCallableWith('a', {}, { as: 'float' })
})

test('a reply takes no as, and gives itself', () => {
  expect(reply.renderRequest('a', {}, { format: 'html' })).type.toBe<FastifyReply>()
  expect(reply.renderRequest).type.not.toBeCallableWith('a', {}, { as: 'int' })
})

test('required formats are not optional', async () => {
  const mail = await app.renderFormats('a', {}, { required: ['html'] })
  expect(mail.html).type.toBe<string>()
  expect(mail.txt).type.toBe<string | undefined>()
})

test('the view, the store and the errors', () => {
  expect(request.extractRequest()).type.toBe<RequestView>()
  expect(request.extractRequest().json).type.toBe<unknown>()
  expect(request.extractRequest().xml).type.toBe<XmlElement | undefined>()
  expect(app.templates.update('a', 'b')).type.toBeAssignableTo<Promise<{ changed: boolean, hash: string }>>()
  expect(errors.FST_RENDER_CLOSED.prototype.statusCode).type.toBe<number>()
})
