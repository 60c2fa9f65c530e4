// What the routes of templates do that the app's own have no counterpart for.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { sep } from 'node:path'
import parserPlugin from 'fastify-render-request'
import FindMyWay from 'find-my-way'
import { test } from 'tap'
import { RouteMatcher } from '../../dist/lib/store/routes/route-matcher.js'
import { failure } from '../helper.js'
import { answerBody, bare, dial, head, JSON_TYPE, listen, post } from '../message/support.js'
import { routed } from './twin-apps.js'

function logging (t, options) {
  const warnings = []
  const stream = { write: (line) => warnings.push(JSON.parse(line).msg) }
  return { app: bare(t, { logger: { level: 'warn', stream }, ...options }), warnings }
}

function answers (app, ...requests) {
  return Promise.all(requests.map(async (request) => {
    const { statusCode, body } = await app.inject(request)
    return statusCode === 200 ? body : statusCode
  }))
}

function guardAdmin (route) {
  if (!route.url.startsWith('/admin')) return
  route.onRequest = async ({ headers }, reply) => headers.authorization === 'ok' ? undefined : reply.code(401).send()
}

const asAdmin = (url) => ({ url, headers: { authorization: 'ok' } })
const FACTS = '<% const { url, config } = request.original.routeOptions %><%= url %> <%= config.template %> <%= request.params %>'

test("with 'fixed', edits and deletions are live, and a new route waits with one warning", async (t) => {
  const { app, warnings } = logging(t)
  await app.register(parserPlugin, { routes: 'fixed', templates: { user: routed('GET /users/:id', 'old') } })
  t.notMatch(app.printRoutes(), '*')

  await app.templates.update('new', routed('GET /users/new', 'new'))
  await app.templates.update('user', routed('GET /users/:id', 'edited'))
  t.strictSame(await answers(app, '/users/7', '/users/new'), ['edited', 'edited'])
  t.match(warnings, [/"GET \/users\/new" of template "new" appeared after the plugin had loaded, and does not serve/])
  t.equal(warnings.length, 1)

  await app.templates.update('user', 'no route')
  t.strictSame(await answers(app, '/users/7'), [404])
  await app.templates.remove('user')
  t.strictSame(await answers(app, '/users/7'), ['old'])
})

test('a late route beats a less exact one, and warns only where the app has an onRoute hook', async (t) => {
  for (const hasHook of [false, true]) {
    const { app, warnings } = logging(t)
    if (hasHook) app.addHook('onRoute', guardAdmin)
    await app.register(parserPlugin, { routes: true, templates: { user: routed('GET /users/:id', FACTS) } })
    await app.templates.update('new.txt', routed('GET /users/new', FACTS))
    t.strictSame(await answers(app, '/users/7', '/users/new'), ['/users/:id user {"id":"7"}', '/users/new new {}'])
    t.strictSame(warnings.map((warning) => /no onRoute hook has seen it.*'fixed'/.test(warning)), hasHook ? [true] : [])
  }
})

test('a deleted route falls through to the next one', async (t) => {
  const templates = { user: routed('GET /users/:id', 'user'), new: routed('GET /users/new', 'new') }
  const app = await bare(t).register(parserPlugin, { routes: 'fixed', templates })
  await app.templates.update('new', '')
  t.strictSame(await answers(app, '/users/new'), ['user'])
})

test('a route keeps its guard when its file, its parameter or its methods change', async (t) => {
  const { app } = logging(t)
  const templates = { a: routed('ALL /admin/:id?', FACTS) }
  await app.addHook('onRoute', guardAdmin).register(parserPlugin, { routes: true, templates })
  await app.templates.update('a', routed('GET /admin/:name', FACTS))
  t.strictSame(await answers(app, '/admin/7', asAdmin('/admin/7'), '/admin'), [401, '/admin/:name a {"name":"7"}', 404])

  await app.templates.update('a', '')
  await app.templates.update('b', routed('ALL /admin/:id?', FACTS))
  t.strictSame(await answers(app, '/admin', asAdmin('/admin')), [401, '/admin/:id? b {}'])
})

test('an edit to a RegExp in a route takes effect', async (t) => {
  const app = await bare(t).register(parserPlugin, { routes: true, templates: { a: routed('GET /:id(^\\d+)', 'a') } })
  await app.templates.update('a', routed('GET /:id(^[a-z]+)', 'b'))
  t.strictSame(await answers(app, '/1', '/x'), [404, 'b'])
})

test('ALL takes every method, and a guard sees each by itself', async (t) => {
  const app = bare(t).addHook('onRoute', (route) => {
    if (route.method === 'DELETE') route.onRequest = async (_request, reply) => reply.code(401).send()
  })
  await app.register(parserPlugin, { routes: 'fixed', templates: { a: routed('ALL /a', '<%= request.method %>') } })
  const methods = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'OPTIONS']
  const statuses = await answers(app, ...[...methods, 'DELETE'].map((method) => ({ method, url: '/a' })))
  t.strictSame(statuses, ['GET', '', 'POST', 'PUT', 'PATCH', 'OPTIONS', 401])
  for (const name of ['b', 'a.json']) {
    t.match(await failure(app.templates.update(name, routed('GET /a', '1'))), { message: /is claimed by both/ })
  }
})

test("the app's route wins in any order and under any prefix, and only its catch-all does not", async (t) => {
  const cases = { '/api/users/7': 'own', '/api/users/:name': 'own', '/:a/:b/:c': 'own', '/api/*': 'own', '/a*': 'own', '/*': 'template' }
  for (const [url, winner] of Object.entries(cases)) {
    for (const [prefix, route] of [[undefined, 'GET /api/users/:id'], ['/api', 'GET /users/:id']]) {
      for (const order of ['app first', 'plugin first', 'late', 'host']) {
        const { app } = logging(t)
        const declare = () => app.get(url, { constraints: order === 'host' ? { host: 'localhost:80' } : {} }, async () => 'own')
        const source = routed(route, 'template')
        if (order !== 'plugin first') declare()
        await app.register(parserPlugin, { routes: true, prefix, templates: order === 'late' ? {} : { a: source } })
        if (order === 'plugin first') declare()
        await app.templates.update('a', source)
        const urls = ['/api/users/7', ...url.endsWith('*') ? ['/api/users/a%2Fb%2Fc%2Fd?x=/y'] : []]
        t.strictSame(await answers(app, ...urls), urls.map(() => winner), `${url}, ${route}, ${order}`)
      }
    }
  }
})

test('a route that the app hides is a warning', async (t) => {
  const { app, warnings } = logging(t)
  app.get('/api/*', async () => 'own')
  const templates = { a: routed('GET /api/:id'), b: routed('[GET /other, POST /api/x, GET /files/*]') }
  app.get('/files/:name', async () => 'own')
  await app.register(parserPlugin, { routes: true, templates }).ready()
  t.strictSame(warnings, ['The route "GET /api/:id" of template "a" is hidden by a route of the app, which wins'])
})

test("the app's route wins where a hook has given every route a version", async (t) => {
  const { app } = logging(t)
  app.addHook('onRoute', (route) => { route.constraints = { ...route.constraints, version: '1.0.0' } })
  app.get('/users/:id', async () => 'own')
  await app.register(parserPlugin, { routes: true, templates: { a: routed('[GET /users/me, GET /a]', 'template') } })
  const requests = ['/users/me', '/a'].map((url) => ({ url, headers: { 'accept-version': '1.x' } }))
  t.strictSame(await answers(app, ...requests), ['own', 'template'])
})

test("a version that no route has does not hide the app's route", async (t) => {
  const { app } = logging(t)
  app.get('/users/:id', async () => 'own')
  await app.register(parserPlugin, { routes: true, templates: { a: routed('GET /users/me', 'template') } })
  t.strictSame(await answers(app, { url: '/users/me', headers: { 'accept-version': '1.x' } }), ['own'])
})

test('beside a custom constraint, a template that a guard could miss gives way, with one warning', async (t) => {
  class Tenant {
    name = 'tenant'
    storage () { return new Map() }
    deriveConstraint ({ headers }) { return (this.last = headers['x-tenant']) }
  }
  const { app, warnings } = logging(t, { routerOptions: { constraints: { tenant: new Tenant() } } })
  app.get('/admin/:id', { constraints: { tenant: 'a' } }, async () => 'own')
  const templates = { a: routed('[GET /admin/me, GET /a]', 'template') }
  await app.addHook('onRoute', guardAdmin).register(parserPlugin, { routes: true, templates })
  const ofTenant = { url: '/admin/me', headers: { 'x-tenant': 'a' } }
  t.strictSame(await answers(app, ofTenant, '/admin/me', '/a'), ['own', 404, 'template'])
  t.strictSame(warnings.map((warning) => /"GET \/admin\/me".*custom constraint/.test(warning)), [true])
})

test("a URL with an origin and a malformed query is routed beside the app's catch-all", async (t) => {
  const app = bare(t).get('/*', async () => 'own')
  await app.register(parserPlugin, { routes: true, templates: { a: routed('GET /', 'template') } })
  await listen(app)
  for (const target of ['http://localhost?next=/100%', 'http://localhost/?next=/100%', '/?%']) {
    const socket = await dial(app)
    socket.write(head(`GET ${target}`, 'Connection: close'))
    t.equal(await answerBody(socket), 'template', target)
  }
})

test('a method that a client has made up leaves nothing behind', async (t) => {
  const matcher = new RouteMatcher({ methods: ['GET'], routerOptions: {} }, [])
  const built = t.capture(FindMyWay.prototype, 'find', FindMyWay.prototype.find)
  for (const method of ['GET', 'MADE-UP']) t.equal(matcher.find(method, '/'), undefined)
  t.strictSame(built().map(({ args: [method] }) => method), ['GET'], 'only a known method gets a router')
})

async function registerApart (app, options, setUp) {
  let templates
  await app.register(async (scope) => {
    setUp?.(scope)
    await scope.register(parserPlugin, { routes: true, ...options })
    templates = scope.templates
  })
  return templates
}

test('among registrations, the exact route wins, whether it is declared or late', async (t) => {
  const sources = [routed('GET /users/admin', 'exact'), routed('GET /users/:id', 'any')]
  for (const order of [sources, sources.toReversed()]) {
    for (const late of [[], [0], [1], [0, 1]]) {
      const { app, warnings } = logging(t)
      const stores = []
      for (const [i, a] of order.entries()) {
        stores.push(await registerApart(app, { templates: late.includes(i) ? {} : { a } }))
      }
      await app.ready()
      for (const i of late) await stores[i].update('a', order[i])
      t.strictSame([await answers(app, '/users/admin', '/users/7'), warnings], [['exact', 'any'], []], `late: ${late}`)
    }
  }
})

test('the same route in two registrations is a warning, and the later one answers', async (t) => {
  const { app, warnings } = logging(t)
  await registerApart(app, { templates: { a: routed('GET /u/:id', 'first') } })
  await registerApart(app, { templates: { b: routed('GET /u/:name', 'second') } })
  t.strictSame(await answers(app, '/u/1'), ['second'])
  t.match(warnings, [/"GET \/u\/:name" of template "b" is also that of "a" in another registration/])
})

test('two registrations can have routes that differ only in a RegExp', async (t) => {
  const { app, warnings } = logging(t)
  await registerApart(app, { templates: { a: routed('GET /u/:id(^\\d+$)', 'digits') } })
  await registerApart(app, { templates: { b: routed('GET /u/:name(^[a-z]+$)', 'letters') } })
  t.strictSame([await answers(app, '/u/7', '/u/x', '/u/-'), warnings], [['digits', 'letters', 404], []])
})

test('two registrations can each have a host', async (t) => {
  const { app } = logging(t)
  for (const [host, route] of [['a', 'GET /users/admin'], ['b', 'GET /users/:id']]) {
    const constrain = (options) => { options.constraints = { ...options.constraints, host } }
    await registerApart(app, { templates: { a: routed(route, host) } }, (scope) => scope.addHook('onRoute', constrain))
  }
  const requests = ['a', 'b', 'c'].map((host) => ({ url: '/users/admin', headers: { host } }))
  t.strictSame(await answers(app, ...requests), ['a', 'b', 404])
})

test('a route whose constraints a hook has replaced still follows edits and deletions', async (t) => {
  const { app } = logging(t)
  app.addHook('onRoute', (route) => { route.constraints = {} })
  await app.register(parserPlugin, { routes: 'fixed', templates: { a: routed('GET /a', 'old') } })
  await app.templates.update('a', routed('GET /a', 'new'))
  t.strictSame(await answers(app, '/a'), ['new'])
  await app.templates.update('a', '')
  t.strictSame(await answers(app, '/a'), [404])
})

const require = createRequire(import.meta.url)

/** A copy of Fastify in which this private symbol has another name. */
function fastifyWithout (description) {
  const isOfFastify = (path) => path.includes(`node_modules${sep}fastify${sep}`)
  const loaded = Object.entries(require.cache).filter(([path]) => isOfFastify(path))
  for (const [path] of loaded) delete require.cache[path]

  const symbols = require('fastify/lib/symbols.js')
  const key = Object.keys(symbols).find((name) => symbols[name].description === description)
  if (key === undefined) throw new Error(`Fastify has no symbol ${description}`)
  symbols[key] = Symbol('renamed')
  return require('fastify')
}

test("without any one of Fastify's private symbols, the start fails or every guard holds", async (t) => {
  const source = readFileSync(new URL('../../lib/fastify/internals.ts', import.meta.url), 'utf8')
  const outcomes = {}
  for (const description of new Set(source.match(/(?<=')fastify\.\w+(?=')/g))) {
    const Fastify = fastifyWithout(description)
    const app = Fastify({ logger: { level: 'silent' } }).addHook('onRoute', guardAdmin)
    t.teardown(() => app.close().catch(() => {}))
    app.addHook('onRequest', async ({ params, routeOptions }, reply) => {
      if (params.id === 'secret' || routeOptions.url === '/late') return reply.code(403).send()
    })
    const templates = { a: routed('GET /admin', 'a'), b: routed('POST /b/:id', '<%= request.json.n %>') }
    outcomes[description] = await app.register(parserPlugin, { routes: true, templates }).ready().then(async () => {
      await app.templates.update('c', routed('[GET /late, GET /c/:id]', 'c'))
      const posted = await post(app, '/b/1', JSON_TYPE, '{"n": 9007199254740993}')
      return [...await answers(app, '/admin', { method: 'POST', url: '/b/secret' }, '/late', '/c/secret'), posted.body]
    }, ({ code, message }) => /internals have changed/.test(message) && code)

    const plain = Fastify()
    t.teardown(() => plain.close())
    await plain.register(parserPlugin, { templates: { n: '<%= request.json.n %>' } })
    plain.post('/', { preHandler: async ({ body }) => { body.n = 2 } }, (_request, reply) => reply.renderRequest('n'))
    t.equal((await post(plain, '/', JSON_TYPE, '{"n": 1}')).body, '1', `with no routes, ${description} is not needed`)
  }
  t.strictSame(outcomes, {
    'fastify.contentTypeParser': 'FST_RENDER_INVALID_CONFIG',
    'fastify.context': [401, 403, 403, 403, '9007199254740993'],
    'fastify.options': [401, 403, 403, 403, '9007199254740993'],
    'fastify.hooks': 'FST_RENDER_INVALID_CONFIG',
    'fastify.routePrefix': 'FST_RENDER_INVALID_CONFIG'
  })
})
