// One contender's process. It tells its port, and then its CPU time whenever it is asked.
import { AsyncLocalStorage, executionAsyncResource } from 'node:async_hooks'
import type { AddressInfo } from 'node:net'
import Fastify, { type FastifyInstance } from 'fastify'
import type { PluginOptions } from 'fastify-render-request'
import { answer, cpuMicroseconds } from '../child.js'
import type { Contender } from './loads.js'

// If a full collection finds no tick object alive, V8 can forget their shape, and Node 20's `process.nextTick`
// then stays slow for good. That strikes processes at random, and costs them a fifth of their throughput.
process.nextTick(() => Object.assign(globalThis, { keptTick: executionAsyncResource() }))

const OPTIONS: Partial<Record<Contender, PluginOptions>> = {
  'plugin, currentRequest off': { currentRequest: false }, 'plugin, strict': { strict: true }, 'plugin, exactNumbers': { exactNumbers: true }
}

/** For the contenders whose templates have routes, how many more there are than the two that get requests. */
const OTHER_ROUTES: Partial<Record<Contender, number>> = {
  'template route': 0, 'baseline, template route': 0, 'template route, among 1,000': 998
}

async function build (contender: Contender): Promise<FastifyInstance> {
  if (contender === 'example') return await (await import('../../example/app.js')).buildApp({ logger: false })
  const app = Fastify()
  if (contender === 'hand-written, in AsyncLocalStorage') {
    const storage = new AsyncLocalStorage()
    app.addHook('onRequest', (request, _reply, done) => { storage.run(request, done) })
  }
  const checkout = contender.startsWith('baseline') ? process.env.BASELINE : undefined
  const otherRoutes = OTHER_ROUTES[contender]
  if (contender.startsWith('hand-written')) await (await import('./hand-written.js')).setUp(app)
  else if (contender === '@fastify/view') await (await import('./view.js')).setUp(app)
  else if (otherRoutes !== undefined) await (await import('./plugin.js')).setUpRoutes(app, otherRoutes, checkout)
  else await (await import('./plugin.js')).setUp(app, OPTIONS[contender] ?? {}, checkout)
  return app
}

const app = await build(process.argv[2] as Contender)
await app.listen({ host: '127.0.0.1', port: 0 })
answer((app.server.address() as AddressInfo).port, cpuMicroseconds)
