import Fastify, { type FastifyReply, type FastifyRequest } from 'fastify'
import parserPlugin, {
  errors, fileLoader, memoryLoader, type JournalEntry, type Loader, type RenderOptions, type RequestView, type Snapshot,
  type XmlElement
} from 'fastify-render-request'
import { createRenderer, readMessage } from 'fastify-render-request/core'
import { startMock } from 'fastify-render-request/mock'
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

test('a loader may take snapshots, and its load still serves as a callback', () => {
  expect({
    takeSnapshot: () => ({ entries: new Map([['a', { source: 'A' }]]) }),
    list: ({ entries }: Snapshot) => [...entries.keys()],
    load: (name: string, { entries }: Snapshot) => entries.get(name)?.source ?? ''
  }).type.toBeAssignableTo<Loader>()
  expect(['a'].map(fileLoader({ root: 'a' }).load)).type.toBe<Array<string | Promise<string>>>()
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

test('any message is a request, also one over HTTP/2', async () => {
  const renderer = await createRenderer({ root: 'a', bodyLimit: 1, logger: console, i18n: { defaultLocale: 'en', locale: (view) => view.cookies.lang } })
  expect(renderer.renderRequest('a', {}, { as: 'int', request: { body: { a: 1 } } })).type.toBe<Promise<number>>()
  expect(renderer.respond('a', {}, { request: new Request('http://a.example') })).type.toBe<Promise<Response>>()
  expect(renderer.respond).type.toBeCallableWith('a', {}, { request: request.raw })
  expect(renderer.respond).type.not.toBeCallableWith('a', {}, { request: '<a/>' })
  expect(createRenderer).type.not.toBeCallableWith({ routes: true })
  Fastify({ http2: true }).get('/', (overHttp2) => {
    expect(app.renderRequest).type.toBeCallableWith('a', {}, { request: overHttp2 })
    expect(request.renderFormats).type.toBeCallableWith('a', {}, { request: overHttp2.raw })
  })
})

test('json takes a type, and an error has its fields', async () => {
  expect(request.extractRequest<{ id: number }>().json.id).type.toBe<number>()
  expect((await readMessage<string[]>(new Response())).json).type.toBe<string[]>()
  expect(request.extractRequest().original).type.toBe<FastifyRequest>()
  const error: unknown = null
  if (error instanceof errors.FST_RENDER_EXECUTION_FAILED) {
    expect(error.line).type.toBe<number | undefined>()
    expect(error.template).type.toBe<string | undefined>()
  }
})

test('without the file of the types command, a call takes any name and any data', () => {
  type Plain = [name: string, data?: object, options?: RenderOptions]
  expect<Parameters<FastifyReply['renderRequest']>>().type.toBe<Plain>()
  expect((..._args: Plain) => reply).type.toBeAssignableTo<FastifyReply['renderRequest']>()
  expect(request.renderRequest<'int'>('a', {}, { as: 'int' })).type.toBe<Promise<number>>()
})

test('a mock', async () => {
  await using mock = await startMock(new URL('file:///mocks'), { port: 0, strict: 'all' })
  expect(mock.stubs.add('POST /v1/charges', { status: 503, times: 1 })).type.toBe<() => void>()
  expect(mock.journal.wait({ json: { amount: 5 } }, { count: 2 })).type.toBe<Promise<JournalEntry[]>>()
  expect(mock.journal.clear).type.toBeAssignableTo<(context: { name: string }) => void>()
  expect(mock.stubs.add).type.not.toBeCallableWith({ status: 200 }, {})
  expect(mock.stubs.add).type.not.toBeCallableWith('/a', { statusCode: 200 })
  expect(mock.journal.list).type.not.toBeCallableWith({ url: '/a' })
})
