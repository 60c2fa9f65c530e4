import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import Fastify from 'fastify'
import parserPlugin, { createRenderer } from 'fastify-render-request'

/**
 * An app with the plugin, closed when the test ends. `/render/<name>` replies with that
 * template on any method, and `app.logs` holds what was logged at `warn` or above.
 */
export async function build (t, options = {}, serverOptions = {}) {
  const logs = []
  const logger = { level: 'warn', stream: { write: (line) => logs.push(JSON.parse(line)) } }
  const app = Fastify({ logger, ...serverOptions })
  t.teardown(() => app.close())
  app.decorate('logs', logs)
  await app.register(parserPlugin, options)
  app.all('/render/*', (request, reply) => reply.renderRequest(request.params['*']))
  return app
}

/** Gives `render(source, data)`, which renders a source of this format outside any request. */
export async function renderer (t, format, options) {
  const app = await build(t, options)
  return async (source, data, callOptions) => {
    await app.templates.update(`test.${format}`, source)
    return await app.renderRequest(`test.${format}`, data, callOptions)
  }
}

/** A renderer with no app, closed when the test ends. */
export async function standalone (t, options) {
  const renderer = await createRenderer(options)
  t.teardown(() => renderer.close())
  return renderer
}

/** Gives the origin of a node:http server, which listens on loopback until the test ends. */
export async function listening (t, server) {
  t.teardown(() => server.close().closeAllConnections())
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return `http://127.0.0.1:${server.address().port}`
}

/** The error that a promise rejects with. */
export async function failure (promise) {
  const unexpected = (value) => { throw new Error(`expected a failure, got ${value}`) }
  return await Promise.resolve(promise).then(unexpected, (error) => error)
}

/** Polls until `check` gives something truthy, and gives that. */
export async function eventually (check, what = String(check), deadlineMs = 20_000) {
  for (const deadline = Date.now() + deadlineMs; Date.now() < deadline; await sleep(10)) {
    const result = await check()
    if (result) return result
  }
  throw new Error(`timed out waiting for ${what}`)
}
