// One contender's process. It tells its port, and then its CPU time whenever it is asked.
import { AsyncLocalStorage, executionAsyncResource } from 'node:async_hooks'
import type { AddressInfo } from 'node:net'
import Fastify, { type FastifyInstance } from 'fastify'
import { answer, cpuMicroseconds } from '../child.js'
import type { Contender } from './loads.js'

// If a full collection finds no tick object alive, V8 can forget their shape, and Node 20's `process.nextTick`
// then stays slow for good. That strikes processes at random, and costs them a fifth of their throughput.
process.nextTick(() => Object.assign(globalThis, { keptTick: executionAsyncResource() }))

async function build (contender: Contender): Promise<FastifyInstance> {
  if (contender === 'example') return await (await import('../../example/app.js')).buildApp({ logger: false })
  const app = Fastify()
  if (contender === 'hand-written, in AsyncLocalStorage') {
    const storage = new AsyncLocalStorage()
    app.addHook('onRequest', (request, _reply, done) => { storage.run(request, done) })
  }
  if (contender.startsWith('hand-written')) await (await import('./hand-written.js')).setUp(app)
  else if (contender === '@fastify/view') await (await import('./view.js')).setUp(app)
  else await (await import('./plugin.js')).setUp(app, contender === 'plugin' ? {} : { currentRequest: false })
  return app
}

const app = await build(process.argv[2] as Contender)
await app.listen({ host: '127.0.0.1', port: 0 })
answer((app.server.address() as AddressInfo).port, cpuMicroseconds)
