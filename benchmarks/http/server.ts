// One contender's process. It tells its port, and then its CPU time whenever it is asked.
import type { AddressInfo } from 'node:net'
import Fastify, { type FastifyInstance } from 'fastify'
import { answer, cpuMicroseconds } from '../child.js'
import type { Contender } from './loads.js'

async function build (contender: Contender): Promise<FastifyInstance> {
  if (contender === 'example') return await (await import('../../example/app.js')).buildApp({ logger: false })
  const app = Fastify()
  if (contender === 'hand-written') await (await import('./hand-written.js')).setUp(app)
  else if (contender === '@fastify/view') await (await import('./view.js')).setUp(app)
  else await (await import('./plugin.js')).setUp(app, contender === 'plugin' ? {} : { currentRequest: false })
  return app
}

const app = await build(process.argv[2] as Contender)
await app.listen({ host: '127.0.0.1', port: 0 })
answer((app.server.address() as AddressInfo).port, cpuMicroseconds)
