// The plugin alone, with the options that `serve` gives it.
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'

const app = Fastify()
const root = process.argv[2]
await app.register(parserPlugin, { root, routes: true, watch: true, strict: true, currentRequest: false })
await app.listen({ host: '127.0.0.1', port: 0 })
