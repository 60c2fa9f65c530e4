// A request that a guard of the app refuses without the plugin is never answered by a template.
import fc from 'fast-check'
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import { test } from 'tap'
import { failure } from '../helper.js'
import { bare } from '../message/support.js'
import { routed } from './twin-apps.js'

const logger = { level: 'silent' }
const refuse = async (_request, reply) => reply.code(401).send()
const strategy = (name, deriveConstraint, more) => {
  return { name, storage: () => new Map(), deriveConstraint, validate () {}, ...more }
}

/** Fastify warns of a router option at the top level, for every server anew. */
const muteWarnings = (t) => t.capture(process, 'emitWarning', () => {})

/** Each makes a strategy, and gives a constraint for it. */
const STRATEGIES = {
  host: () => [undefined, { host: 'a' }],
  'host by RegExp': () => [undefined, { host: /^a/ }],
  version: () => [undefined, { version: '1.0.0' }],
  'replaced host': () => [strategy('host', ({ headers }) => headers['x-key']), { host: 'k' }],
  'replaced version': () => [strategy('version', ({ headers }) => headers['x-key']), { version: 'k' }],
  'replaced must-match version': () => [
    strategy('version', ({ headers }) => headers['x-key'], { mustMatchWhenDerived: true }), { version: 'k' }
  ],
  custom: () => [strategy('key', ({ headers }) => headers['x-key']), { key: 'k' }],
  'must-match': () => [strategy('key', ({ headers }) => headers['x-key'], { mustMatchWhenDerived: true }), { key: 'k' }],
  async: () => [strategy('key', ({ headers }, _context, done) => done(null, headers['x-key'])), { key: 'k' }]
}

/** By the scope's prefix: how a URL may begin, how else the app may spell it, and the catch-alls over the scope. */
const SCOPES = {
  '': { urls: [''], spellings: [''], catchAlls: ['/*'] },
  '/api': { urls: ['/api', '/API', '/%61pi'], spellings: ['/api', '/:any'], catchAlls: ['/*', '/api/*', '/:any/*'] },
  '/api/': { urls: ['/api', '//api'], spellings: ['/api', '/:any'], catchAlls: ['/*', '/api/*', '/:any/*'] },
  '/t/:tenant': {
    urls: ['/t/acme', '/t/', '/t/a%2Fb'],
    spellings: ['/t/:tenant', '/t/acme', '/:any/:other'],
    catchAlls: ['/*', '/t/:tenant/*', '/:any/:other/*']
  }
}

const oneOf = (values) => fc.constantFrom(...values)
const upTo = (maxLength, item) => fc.array(item, { minLength: 1, maxLength })
const PATHS = [
  '/', '/*', '/admin', '/admin/', '/admin//', '/admin/*', '/adm*', '/admin/report', '/admin/:page', '/admin/:page?',
  '/:area', '/:area/report', '/:area/:page', '/:area/*', '/admin/:id(^\\d+$)', '/admin/:name.txt'
]
const URL_ENDS = [
  '', '/', '/admin', '/admin/', '/admin//', '/admin/report', '/admin/report/', '/ADMIN/report', '/admin//report',
  '/admin/7', '/admin/a.txt', '/admin/report;a', '/%61dmin/report?a=/', '/x/report', '/admin/x/y'
]

const someOf = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true })
const onOrOff = oneOf([true, false, true, false, undefined, null])
const ROUTER_OPTIONS = {
  caseSensitive: onOrOff,
  ignoreTrailingSlash: onOrOff,
  ignoreDuplicateSlashes: onOrOff,
  useSemicolonDelimiter: onOrOff,
  maxParamLength: oneOf([3, 5, 100, 100, 0, undefined])
}

const setUps = oneOf(Object.keys(SCOPES)).chain((scope) => fc.record({
  scope: fc.constant(scope),
  prefix: oneOf([undefined, undefined, '/admin', '/admin/']),
  routes: oneOf([true, true, 'fixed']),
  topLevel: someOf(ROUTER_OPTIONS),
  routerOptions: someOf({ ...ROUTER_OPTIONS, compile: fc.boolean() }),
  hasRouterOptions: oneOf([true, true, true, false]),
  strategy: oneOf(Object.keys(STRATEGIES)),
  isStrategyAnOption: fc.boolean(),
  isAppFirst: fc.boolean(),
  hasRouteHook: oneOf([false, false, true]),
  guarded: upTo(3, fc.record({
    start: oneOf(SCOPES[scope].spellings), path: oneOf(PATHS), isConstrained: fc.boolean()
  })),
  templates: upTo(4, fc.record({ method: oneOf(['GET', 'GET', 'ALL']), path: oneOf(PATHS), isLate: fc.boolean() })),
  requests: fc.array(fc.record({
    method: oneOf(['GET', 'GET', 'HEAD']),
    url: fc.tuple(oneOf(SCOPES[scope].urls), oneOf(URL_ENDS)).map((parts) => parts.join('') || '/'),
    headers: fc.record({ host: oneOf(['a', 'b']), 'accept-version': oneOf(['1.x', '2.x']), 'x-key': oneOf(['k', 'z']) }, {
      requiredKeys: ['host']
    })
  }), { minLength: 40, maxLength: 40 })
}))

/** The router refuses some of what is drawn, such as the same route twice. Both apps then go without it. */
function declareGuarded (app, setUp, constraints) {
  for (const { start, path, isConstrained } of setUp.guarded) {
    const url = start + path
    const status = SCOPES[setUp.scope].catchAlls.includes(url) ? 403 : 401
    const onRequest = async (_request, reply) => reply.code(status).send()
    try {
      app.get(url, { onRequest, constraints: isConstrained ? constraints : {} }, async () => 'own')
    } catch (error) {
      if (error.code !== 'FST_ERR_DUPLICATED_ROUTE') throw error
    }
  }
}

/** Gives the sources of those that clash with no earlier one. */
async function addTemplates (store, { templates }, isLate) {
  const added = {}
  for (const [name, { method, path }] of Object.entries(templates).filter(([, drawn]) => drawn.isLate === isLate)) {
    const source = routed(`"${method} ${path}"`)
    await store.update(name, source).then(() => { added[name] = source }, (error) => {
      if (error.code !== 'FST_RENDER_COMPILE_FAILED') throw error
    })
  }
  return added
}

/** Registers the plugin in its scope, and gives its store. */
async function register (app, { scope: prefix, routes, prefix: ownPrefix }, templates) {
  let store
  await app.register(async (scope) => {
    await scope.register(parserPlugin, { routes, prefix: ownPrefix, templates })
    store = scope.templates
  }, { prefix })
  return store
}

function serverFor ({ topLevel, routerOptions, hasRouterOptions }, constraints = {}) {
  const rest = hasRouterOptions ? { routerOptions: { ...routerOptions, constraints } } : { constraints }
  return Fastify({ logger, ...topLevel, ...rest })
}

async function earlySources (setUp) {
  const app = serverFor(setUp)
  const sources = await addTemplates(await register(app, setUp, {}), setUp, false)
  await app.close()
  return sources
}

async function statusesOf (setUp, hasPlugin) {
  const [own, constraints] = STRATEGIES[setUp.strategy]()
  const asOption = own !== undefined && setUp.isStrategyAnOption
  const app = serverFor(setUp, asOption ? { [own.name]: own } : {})
  function declareOwn () {
    if (own !== undefined && !asOption) app.addConstraintStrategy(own)
    declareGuarded(app, setUp, constraints)
  }

  if (setUp.hasRouteHook) app.addHook('onRoute', () => {})
  if (setUp.isAppFirst) declareOwn()
  const store = hasPlugin ? await register(app, setUp, await earlySources(setUp)) : undefined
  if (!setUp.isAppFirst) declareOwn()
  await app.ready()
  if (hasPlugin) await addTemplates(store, setUp, true)

  const statuses = []
  // `inject` would take `//api` for a host.
  for (const { url, ...request } of setUp.requests) {
    statuses.push((await app.inject({ ...request, url: `http://localhost${url}` })).statusCode)
  }
  await app.close()
  return statuses
}

test('whatever the prefixes, options, constraints and routes, a refused request never reaches a template', async (t) => {
  muteWarnings(t)
  const seen = { refused: 0, answered: 0 }
  await fc.assert(fc.asyncProperty(setUps, async (setUp) => {
    const [without, withPlugin] = [await statusesOf(setUp, false), await statusesOf(setUp, true)]
    for (const [i, request] of setUp.requests.entries()) {
      if (without[i] === 401) seen.refused++
      if (withPlugin[i] === 200) seen.answered++
      if (without[i] === 401 && withPlugin[i] === 200) throw new Error(`a template answered ${JSON.stringify(request)}`)
    }
  }), { seed: 24, numRuns: 150, endOnFailure: true })
  t.ok(seen.refused > 300 && seen.answered > 300, JSON.stringify(seen))
})

const REPORT = { report: routed('GET /admin/report', 'template') }
const statusOf = async (app, url, headers) => (await app.inject({ url, headers })).statusCode

test('a replaced version or host strategy does not hide a guarded route', async (t) => {
  for (const name of ['version', 'host']) {
    for (const constraints of [{}, { [name]: 'k' }]) {
      for (const routes of [true, 'fixed']) {
        const app = await bare(t, { logger }).register(parserPlugin, { routes, templates: REPORT })
        app.addConstraintStrategy(strategy(name, ({ headers }) => headers['x-key']))
        app.get('/admin/:page', { onRequest: refuse, constraints }, async () => 'own')
        t.equal(await statusOf(app, '/admin/report', { 'accept-version': '1.x', 'x-key': 'k' }), 401)
      }
    }
  }
})

test('a wildcard for a part of the scope is no catch-all', async (t) => {
  for (const [guarded, url] of [['/t/:tenant/admin/*', '/t//admin/report'], ['/t/acme/*', '/t/acme/admin/report']]) {
    const app = bare(t, { logger }).get(guarded, { onRequest: refuse }, async () => 'own')
    app.register(async (scope) => scope.register(parserPlugin, { routes: true, templates: REPORT }).after(), {
      prefix: '/t/:tenant'
    })
    t.equal(await statusOf(app, url), 401, url)
  }
})

test('the catch-all under a prefix does not come before a constrained route that the router tries after it', async (t) => {
  const app = bare(t, { logger })
  app.addConstraintStrategy(strategy('key', ({ headers }) => headers['x-key']))
  app.get('/:any/admin/report', { onRequest: refuse, constraints: { key: 'k' } }, async () => 'own')
  await app.register(parserPlugin, { routes: true, prefix: '/api', templates: REPORT })
  t.equal(await statusOf(app, '/api/admin/report', { 'x-key': 'k' }), 401)
})

test("a template that a hook has moved does not answer in place of the app's route", async (t) => {
  const app = bare(t, { logger }).get('/admin/:page', { onRequest: refuse }, async () => 'own')
  app.addHook('onRoute', (route) => { route.url = `/admin${route.url}` })
  await app.register(parserPlugin, { routes: 'fixed', templates: { report: routed('GET /report') } })
  t.equal(await statusOf(app, '/admin/report'), 401)
})

test('routes that differ in a second trailing slash are told apart', async (t) => {
  const app = bare(t, { routerOptions: { ignoreTrailingSlash: true } })
  await app.register(parserPlugin, { routes: true }).ready()
  for (const path of ['/a', '/a//']) await app.templates.update(`of-${path.length}`, routed(`GET ${path}`, path))
  t.strictSame([(await app.inject('/a/')).body, (await app.inject('/a//')).body], ['/a', '/a//'])
})

test("if Fastify no longer shows the app's routes, the start fails", async (t) => {
  const app = Fastify().get('/admin/:page', { onRequest: refuse }, async () => 'own')
  const { printRoutes } = app
  app.printRoutes = (options) => printRoutes({ ...options })
  await app.register(parserPlugin, { routes: true, templates: REPORT })
  t.match(await failure(app.ready()), { code: 'FST_RENDER_INVALID_CONFIG', message: /internals have changed/ })
})

test('a router option that is given at both levels counts as it does for Fastify', async (t) => {
  muteWarnings(t)
  const templates = { slash: routed('GET /x/y/'), long: routed('GET /x/long/report') }
  const cases = [
    [{ ignoreTrailingSlash: true, routerOptions: { ignoreTrailingSlash: false } }, '/x/y/'],
    [{ ignoreTrailingSlash: true, routerOptions: { ignoreTrailingSlash: undefined } }, '/x/y/'],
    [{ maxParamLength: 3, routerOptions: { maxParamLength: 100 } }, '/x/long/report'],
    [{ caseSensitive: false, routerOptions: {} }, '/X/long/report'],
    [{ caseSensitive: null, routerOptions: {} }, '/X/long/report']
  ]
  for (const [options, url] of cases) {
    const app = bare(t, { logger, ...options }).get('/x/:a/:b', { onRequest: refuse }, async () => 'own')
    app.register(async (scope) => { await scope.register(parserPlugin, { routes: true, templates }) })
    t.equal(await statusOf(app, url), 401, JSON.stringify(options))
  }

  const app = bare(t, { caseSensitive: false, routerOptions: { caseSensitive: true } })
  app.get('/X', async () => 'upper').get('/x', async () => 'lower')
  await app.register(parserPlugin, { routes: true, templates })
  t.equal((await app.inject('/X')).body, 'upper')
})

test('a constraint that is no JSON does not stop the start, and its route wins', async (t) => {
  const circular = {}
  circular.self = circular
  for (const key of [1n, circular]) {
    const app = bare(t, { logger })
    app.addConstraintStrategy(strategy('key', ({ headers }) => headers['x-key'] && key))
    app.get('/admin/:page', { onRequest: refuse, constraints: { key } }, async () => 'own')
    app.post('/other', { constraints: { host: 'a' } }, async () => 'own')
    await app.register(parserPlugin, { routes: true, templates: REPORT })
    t.equal(await statusOf(app, '/admin/report', { 'x-key': 'k' }), 401)
    t.equal(await statusOf(app, '/admin/report'), 200)
    t.match(app.printRoutes({ method: 'POST' }), '{"host":"a"}', 'the router has its constraints back')
  }
})

test('a catch-all may spell the scope in another way, if that matches the same URLs', async (t) => {
  const cases = [
    ['/api', '/API/*', '/api', 200],
    ['/API', '/ap*', '/api', 200],
    ['/t/:tenant(^\\d+)', '/T/:id(^\\d+)/*', '/t/1', 200],
    ['/t/:tenant(^\\d+)', '/t/:id(^\\d)/*', '/t/1', 401],
    ['/t/:tenant(^\\w\\d?)', '/t/:id(^\\w\\D?)/*', '/t/1', 401],
    ['/t/:tenant', '/t/:id(^\\d+)/*', '/t/1', 401]
  ]
  for (const [prefix, wildcard, start, status] of cases) {
    const app = bare(t, { logger, routerOptions: { caseSensitive: false } })
    app.get(wildcard, { onRequest: refuse }, async () => 'own')
    await register(app, { scope: prefix, routes: true }, REPORT)
    t.equal(await statusOf(app, `${start}/admin/report`), status, `${wildcard} over ${prefix}`)
    t.equal(await statusOf(app, `${start}/other`), 401)
  }
})
