// Builds one app in several ways, which differ only in who answers its routes.
import parserPlugin from 'fastify-render-request'
import { bare } from '../message/support.js'

export const routed = (route, body = '') => `---\nroute: ${route}\n---\n${body}`

export const ECHO = '<%= request.method %> <%= request.params %>'

/** The route and the text of each template. */
const TEMPLATES = {
  home: ['GET /', ECHO],
  user: ['GET /users/:id', ECHO],
  'new-user': ['GET /users/new', 'new'],
  create: ['POST /users', '<%= request.body %>'],
  'admin/report': ['GET /admin/report', ECHO],
  files: ['GET /files/*', ECHO],
  number: ['GET /n/:n(^\\d+)/:unit?', ECHO],
  probe: ['HEAD /:any/probe', 'a HEAD route'],
  'probe-get': ['GET /own/probe', 'a GET route, which is more exact'],
  big: ['GET /big', "<%= 'x'.repeat(5000) %>"],
  vary: ['GET /vary', "<% response.header('vary', 'X-A') %>"],
  slow: ['GET /slow', '<% await gate(request.original) %>'],
  awaits: ['GET /awaits', '<% await sleep(1) %>late'],
  streams: ['GET /streams', "<% response.stream(['a', 'b'], 'text/plain') %>"],
  'fails-later': ['GET /fails-later', '<% await sleep(1) %><%= it.a.b %>'],
  fail: ['GET /fail', '<%= it.a.b %>'],
  refuse: ['GET /refuse', '<% abort(403) %>']
}

function declareHandlers (scope, routes) {
  for (const [template, [route]] of Object.entries(routes)) {
    const [method, url] = route.split(' ')
    scope.route({ method, url, config: { template }, handler: (_request, reply) => reply.renderRequest(template) })
  }
}

/**
 * `kind` is 'handler', 'declared', 'fixed' or 'late'. `before` and `after` get the
 * scope that registers the plugin, and a list for what they see.
 */
export async function twinApp (t, kind, situation) {
  const { server, scope: scopeOptions, register, before, after, helpers, routes = TEMPLATES } = situation
  const seen = []
  const app = bare(t, { logger: { level: 'silent' }, ...typeof server === 'function' ? server(seen) : server })
  const sources = Object.entries(routes).map(([name, [route, text]]) => [`${name}.txt`, routed(route, text)])
  let templates

  async function setUp (scope) {
    await before?.(scope, seen)
    await scope.register(parserPlugin, {
      routes: { handler: false, fixed: 'fixed' }[kind] ?? true,
      templates: kind === 'late' ? {} : Object.fromEntries(sources),
      helpers: { gate () {}, ...helpers },
      ...register
    })
    templates = scope.templates
    await after?.(scope, seen)
    if (kind !== 'handler') return
    if (register === undefined) declareHandlers(scope, routes)
    else await scope.register(async (child) => declareHandlers(child, routes), register)
  }

  await (scopeOptions === undefined ? setUp(app) : app.register(setUp, scopeOptions))
  await app.ready()
  if (kind === 'late') for (const [name, source] of sources) await templates.update(name, source)
  return { app, seen }
}
