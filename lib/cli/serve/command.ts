import { once } from 'node:events'
import type { FastifyInstance, FastifyServerOptions } from 'fastify'
import type { ErrorFields, PluginOptions } from '../../../types/index.js'
import { levenshtein } from '../../base/libraries.js'
import type { Endpoint, RouteTable } from '../../store/route-table.js'
import { folderOptions, UsageError, type Command } from '../command.js'
import { paint, printProblems, problemsOf, toProblem, type Problem } from '../problems.js'

const { stdout, stderr } = process

export const serveCommand: Command = {
  usage: 'serve [DIR]',
  purpose: "Serve the routes of a folder's templates (./templates by default), and follow its changes.",
  help: `  --port PORT         The default is PORT from the environment, or 3000. 0 takes a free one.
  --host HOST         The default is 127.0.0.1, which only this machine can reach.
  --cors              Let pages of any origin call the routes.`,
  flags: { port: { type: 'string' }, host: { type: 'string' }, cors: { type: 'boolean' } },

  async run (folder, flags) {
    const { port = process.env.PORT || '3000', host = '127.0.0.1' } = flags as { port?: string, host?: string }
    if (!/^\d+$/.test(port) || Number(port) > 65535) throw new UsageError(`the port must be a number from 0 to 65535, not "${port}"`)
    const options = await folderOptions(folder, flags)
    const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')])

    const { app, table } = await createServer(options, flags.cors === true)
    const origin = await app.listen({ host, port: Number(port) }).catch((error: NodeJS.ErrnoException) => {
      if (error.syscall === undefined) throw error
      throw new UsageError(error.code === 'EADDRINUSE' ? `port ${port} is taken. Choose another with --port` : `cannot listen on ${host}, port ${port}: ${error.code}`)
    })
    table.onChange = () => printRoutes(table, options, origin)
    table.onChange()
    console.log(`Listening on ${paint(stdout, 'bold', origin)}. Edits are live. Ctrl-C stops.`)

    await stopped
    await app.close()
    return 0
  }
}

async function createServer (options: PluginOptions, withCors: boolean): Promise<{ app: FastifyInstance, table: RouteTable }> {
  // Only this command needs Fastify.
  const [{ default: Fastify }, { parserPlugin }, { routeTables }] = await Promise.all([
    import('fastify'), import('../../fastify/plugin.js'), import('../../fastify/routes/template-routes.js')
  ])
  // Pino's own serializer would add the message of each cause.
  const serializers = { err: (error: Error) => ({ ...error, type: error.name, message: error.message, stack: '' }) }
  const logger: FastifyServerOptions['logger'] = { level: 'warn', serializers, stream: { write: printLog } }
  const app = Fastify({ logger, forceCloseConnections: true, pluginTimeout: 0 })

  app.addHook('onResponse', ({ method, url }, { statusCode, elapsedTime }, done) => {
    const status = paint(stdout, statusCode >= 500 ? 'red' : statusCode >= 400 ? 'yellow' : 'green', String(statusCode))
    console.log(`${status} ${method} ${url} ${paint(stdout, 'dim', `${Math.round(elapsedTime)} ms`)}`)
    done()
  })
  app.setErrorHandler((error: Error & ErrorFields & { statusCode?: number }) => {
    const problems = problemsOf(error).map((problem) => ({ ...problem, path: app.templates.info(problem.template ?? '')?.path }))
    printProblems(stderr, problems)
    throw error
  })
  if (withCors) await app.register(import('@fastify/cors'), { origin: true, credentials: true, methods: app.supportedMethods, exposedHeaders: '*' })
  await app.register(parserPlugin, { currentRequest: false, ...options, routes: true, watch: options.watch === 'poll' ? 'poll' : true })

  const table = routeTables.get(app.templates) as RouteTable
  app.setNotFoundHandler(({ method, url }, reply) => {
    const [path] = url.split('?', 1)
    const near = nearestRoute(table, method, path)
    const hint = near === undefined ? 'There are no routes yet' : `The nearest route is ${near.method} ${near.path}`
    reply.code(404).send({ statusCode: 404, error: 'Not Found', message: `No template answers ${method} ${path}. ${hint}` })
  })
  return { app, table }
}

function printLog (line: string): void {
  const entry = JSON.parse(line) as ErrorFields & { msg: string, reqId?: string, err?: { message: string } }
  // The error handler has printed the fault of a request.
  if (entry.reqId !== undefined) return
  const problems: Problem[] = entry.err === undefined ? [toProblem('warning', entry.msg, entry)] : problemsOf(entry.err)
  printProblems(stderr, problems)
  if (entry.err !== undefined) stderr.write(`${entry.msg}.\n`)
}

function printRoutes ({ endpoints }: RouteTable, { root }: PluginOptions, origin: string): void {
  const routes = [...endpoints.values()].sort((a, b) => a.path.localeCompare(b.path) || a.method.localeCompare(b.method))
  const width = routes.reduce((widest, { path }) => Math.max(widest, path.length), 0)
  const lines = routes.map(({ method, path, variants }) => `  ${method.padEnd(7)} ${path.padEnd(width)}  ${paint(stdout, 'dim', variants.map(({ name }) => name).join(', '))}`)
  console.log(routes.length > 0
    ? `Routes:\n${lines.join('\n')}`
    : `No template has a route yet. Save this as ${typeof root === 'string' ? root.replace(/\/?$/, '/') : ''}hello.json:

---
route: GET /hello/:name
---
{"hello": <%= request.params.name %>}

Then try: curl ${origin}/hello/Ada
`)
}

/** A parameter takes the request's own segment, so only the fixed parts count. */
function nearestRoute ({ endpoints }: RouteTable, method: string, path: string): Endpoint | undefined {
  const short = path.slice(0, 200)
  const segments = short.split('/')
  let best: { endpoint: Endpoint, distance: number } | undefined
  for (const endpoint of endpoints.values()) {
    const filled = endpoint.path.split('/').map((segment, i) => /^[:*]/.test(segment) ? segments[i] ?? '?' : segment).join('/')
    const distance = levenshtein().distance(short, filled) + (endpoint.method === method ? 0 : 0.5)
    if (distance < (best?.distance ?? Infinity)) best = { endpoint, distance }
  }
  return best?.endpoint
}
