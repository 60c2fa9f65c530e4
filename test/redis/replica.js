// One app process. It never calls process.exit, so whatever is left open shows as a hang.
import fastifyRedis from '@fastify/redis'
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import { redisLoader } from 'fastify-render-request/redis'

const [port, prefix] = process.argv.slice(2)
const logs = []
const app = Fastify({ logger: { level: 'warn', stream: { write: (line) => logs.push(JSON.parse(line)) } } })

await app.register(fastifyRedis, { host: '127.0.0.1', port: Number(port), retryStrategy: () => 100 })
app.redis.on('error', () => {})
await app.register(parserPlugin, { routes: true, templates: { page: 'built in' }, loader: redisLoader({ client: app.redis, prefix }) })

app.get('/templates/:name', (request, reply) => reply.renderRequest(request.params.name))
app.put('/templates/:name', (request) => app.templates.update(request.params.name, request.body))
app.delete('/templates/:name', (request) => app.templates.remove(request.params.name))
app.get('/logs', () => logs.filter(({ reqId }) => reqId === undefined))
app.get('/status', () => app.redis.status)

process.once('disconnect', () => app.close())
process.send(await app.listen({ host: '127.0.0.1', port: 0 }))
