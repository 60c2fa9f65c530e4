// Puts each situation to the app's own routes and to those of templates, and demands the same of both.
import { once } from 'node:events'
import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import cors from '@fastify/cors'
import { FastifyOtelInstrumentation } from '@fastify/otel'
import rateLimit from '@fastify/rate-limit'
import fastifyStatic from '@fastify/static'
import swagger from '@fastify/swagger'
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node'
import tap, { test } from 'tap'
import { eventually } from '../helper.js'
import { folder } from '../store/loaders/helper.js'
import { dial, head, listen } from '../message/support.js'
import { ECHO, twinApp } from './twin-apps.js'

const KINDS = ['declared', 'fixed', 'late']
const POST = { method: 'POST', url: '/users', payload: { a: 1 } }
const USUAL = ['/users/7', { method: 'HEAD', url: '/users/7' }, POST, '/fail', '/refuse', '/nowhere']
const PATHS = ['/', '/users/new', '/users/Zo%C3%AB', '/users/', '/users/7/', '/files/a/b', '/n/1', '/n/1/kg', '/n/x']
const EARLY_HOOKS = ['onRequest', 'preParsing', 'preValidation', 'preHandler']
const HOOKS = [...EARLY_HOOKS, 'preSerialization', 'onError', 'onSend', 'onResponse']

async function outcomeOf (t, kind, situation) {
  const { app, seen } = await twinApp(t, kind, situation)
  const answers = []
  for (const request of situation.requests ?? USUAL) {
    const { statusCode, headers: { date, ...headers }, rawPayload } = await app.inject(request)
    answers.push({ statusCode, headers, body: rawPayload.toString('latin1') })
  }
  await situation.finish?.(app, seen)
  await app.close()
  return { answers, seen }
}

/** `statuses` pins what the app's own routes answer. `late` and `fixed` assert how that kind differs. */
function parity (name, situation) {
  test(name, async (t) => {
    const own = await outcomeOf(t, 'handler', situation)
    if (situation.statuses) t.strictSame(own.answers.map(({ statusCode }) => statusCode), situation.statuses)
    situation.check?.(t, own)
    for (const kind of KINDS) {
      const outcome = await outcomeOf(t, kind, situation)
      if (situation[kind]) situation[kind](t, outcome)
      else t.strictSame(outcome, own, kind)
    }
  })
}

/** The same set-up before the plugin, and after it. */
function parityOnBothSides (name, setUp, situation) {
  for (const side of ['before', 'after']) parity(`${name}, ${side} the plugin`, { ...situation, [side]: setUp })
}

function recordHooks (app, seen) {
  for (const hook of HOOKS) {
    app.addHook(hook, async ({ routeOptions, params, is404, query }, reply) => {
      const { url, method, config, bodyLimit, logLevel, schema } = routeOptions
      const facts = { url, method, config: { ...config }, bodyLimit, logLevel, schema, is404 }
      seen.push({ hook, ...facts, params: { ...params }, query: { ...query }, status: reply.statusCode })
    })
  }
}

const statusesOf = ({ answers }) => answers.map(({ statusCode }) => statusCode)

parityOnBothSides('every hook sees the same route', recordHooks, {
  requests: [...USUAL, ...PATHS, '/users/7?a=1'],
  check: (t, { seen }) => t.has(seen[0], { url: '/users/:id', config: { template: 'user' }, params: { id: '7' } })
})

const ENDINGS = {
  'throws an Error': () => { throw Object.assign(new Error('no'), { statusCode: 401, headers: { 'x-a': '1' } }) },
  // eslint-disable-next-line no-throw-literal
  'throws a plain object': () => { throw { statusCode: 401, message: 'no' } },
  // eslint-disable-next-line no-throw-literal
  'throws a string': () => { throw 'no' },
  'sends a refusal': (reply) => reply.code(401).send({ no: 1 }),
  'sends an Error': (reply) => reply.send(new Error('no')),
  redirects: (reply) => reply.redirect('/login'),
  'calls the not-found handler': (reply) => { if (!reply.request.is404) reply.callNotFound(); return reply },
  hijacks: (reply) => { reply.hijack().raw.writeHead(418).end() }
}

for (const hook of EARLY_HOOKS) {
  for (const [ending, end] of Object.entries(ENDINGS)) {
    parity(`${hook} ${ending}`, {
      before (app, seen) {
        recordHooks(app, seen)
        app.addHook(hook, async (request, reply) => request.is404 ? undefined : end(reply))
      },
      requests: ['/users/7', POST],
      check: (t, outcome) => t.notOk(statusesOf(outcome).includes(200))
    })
  }
}

for (const ending of ['throws an Error', 'throws a plain object']) {
  parity(`onSend ${ending}`, {
    after: (app) => app.addHook('onSend', async (_request, reply) => { if (reply.statusCode === 200) ENDINGS[ending]() })
  })
  parity(`a hook with a callback ${ending}`, { after: (app) => app.addHook('onRequest', () => ENDINGS[ending]()) })
}

parity('hooks replace the body and the payload', {
  after (app) {
    const body = () => Object.assign(Readable.from(['"swapped"']), { receivedEncodedLength: 7 })
    app.addHook('preParsing', async () => body())
    app.addHook('onSend', async (_request, _reply, payload) => `${payload}!`)
  },
  requests: [POST],
  check: (t, { answers }) => t.equal(answers[0].body, '"swapped"!')
})

for (const [hook, server] of [['onRequestAbort', {}], ['onTimeout', { connectionTimeout: 50 }]]) {
  parity(`${hook} runs`, {
    server,
    helpers: { gate: (request) => { request.server.server.emit('held'); return once(request.raw.socket, 'close') } },
    after: (app, seen) => app.addHook(hook, async (request) => { seen.push(request.routeOptions.url) }),
    requests: [],
    async finish (app, seen) {
      await listen(app)
      const [socket, held] = [await dial(app), once(app.server, 'held')]
      socket.write(head('GET /slow'))
      await held
      if (hook === 'onRequestAbort') socket.destroy()
      await eventually(() => seen.length > 0)
    },
    check: (t, { seen }) => t.strictSame(seen, ['/slow'])
  })
}

const ERROR_HANDLERS = {
  sends: (error, _request, reply) => { reply.code(error.statusCode ?? 500).send(`handled ${error.message}`) },
  returns: (error) => ({ handled: error.message }),
  resolves: async (error) => `handled ${error.message}`,
  throws: (error) => { throw error },
  rejects: async (error) => { throw error }
}
const refuseAdmins = async ({ url }) => { if (url.startsWith('/admin')) ENDINGS['throws a plain object']() }

for (const [what, handler] of Object.entries(ERROR_HANDLERS)) {
  parityOnBothSides(`an error handler that ${what}`, (app, seen) => {
    recordHooks(app, seen)
    app.addHook('onRequest', refuseAdmins).setErrorHandler(handler)
  }, { requests: ['/fail', '/refuse', '/admin/report'] })
}

parity('an error handler after the plugin passes an error on to one before it', {
  server: { allowErrorHandlerOverride: true },
  before: (app) => app.addHook('onRequest', refuseAdmins).setErrorHandler(ERROR_HANDLERS.sends),
  after: (app) => app.setErrorHandler(ERROR_HANDLERS.rejects),
  requests: ['/fail', '/admin/report'],
  check: (t, { answers }) => t.equal(answers[1].body, 'handled no')
})

parityOnBothSides('a not-found handler', (app) => {
  app.setNotFoundHandler((request, reply) => reply.code(404).send(`lost ${request.routeOptions.url}`))
  app.addHook('preHandler', async (request, reply) => {
    if (request.url === '/users/0' && !request.is404) return ENDINGS['calls the not-found handler'](reply)
  })
}, { requests: ['/nowhere', { method: 'PUT', url: '/users/7' }, '/users/0', '/users/1'], statuses: [404, 404, 404, 200] })

parity('decorators that come after the plugin are there', {
  after (app, seen) {
    app.decorate('realm', 'shop').decorateRequest('user', 'guest').decorateReply('nonce', 7)
    app.addHook('onRequest', async function (request, reply) { seen.push(this.realm, request.user, reply.nonce) })
  },
  requests: ['/users/7'],
  check: (t, { seen }) => t.strictSame(seen, ['shop', 'guest', 7])
})

const under = (prefix) => ['', ...PATHS, '/fail'].map((path) => prefix + path)
parity("a scope's prefix", { scope: { prefix: '/t/:tenant' }, before: recordHooks, requests: [...under('/t/a'), '/'] })
parity("the plugin's prefix", { register: { prefix: '/v2' }, before: recordHooks, requests: [...under('/v2'), '/'] })
parity('both prefixes', {
  scope: { prefix: '/api/' }, register: { prefix: 'v2' }, before: recordHooks, requests: under('/api/v2')
})

for (const place of ['scope', 'register']) {
  for (const prefix of ['/', '/p', '/p/']) {
    for (const path of ['/', '/:id?']) {
      for (const option of ['ignoreTrailingSlash', 'ignoreDuplicateSlashes', 'compile']) {
        parity(`${path} under the prefix ${prefix} of the ${place}, with ${option}`, {
          server: { routerOptions: { [option]: true } },
          [place]: { prefix },
          routes: { only: [`GET ${path}`, ECHO] },
          before: recordHooks,
          requests: ['/', '//', '/7', '/p', '/p/', '/p//', '/p/7', '/p/7/'].map((url) => `http://localhost${url}`)
        })
      }
    }
  }
}

/** Ways in which a plugin wraps a handler. */
const WRAPPERS = {
  'an async function': (handler) => async function (...args) { return await handler.apply(this, args) },
  'an async function that waits first': (handler) => async function (...args) {
    await nextTurn()
    return handler.apply(this, args)
  },
  'a promise': (handler) => function (...args) { return Promise.resolve(handler.apply(this, args)) },
  'a plain function': (handler) => function (...args) { return handler.apply(this, args) },
  'a function that cleans up afterwards': (handler, seen) => async function (request, reply) {
    try {
      return await handler.call(this, request, reply)
    } finally {
      seen.push({ url: request.url, sent: reply.sent, status: reply.statusCode })
    }
  }
}
for (const [what, wrap] of Object.entries(WRAPPERS)) {
  parity(`a handler wrapped in ${what}`, {
    before: (app, seen) => app.addHook('onRoute', (route) => { route.handler = wrap(route.handler, seen) }),
    requests: ['/users/7', '/awaits', '/streams', '/fail', '/fails-later', '/refuse'],
    statuses: [200, 200, 200, 500, 500, 403],
    finish: () => nextTurn(),
    check: (t, { answers }) => t.strictSame([answers[1].body, answers[2].body], ['late', 'ab'])
  })
}

function guardWhere (picks) {
  return (app) => app.addHook('onRoute', (route) => {
    if (picks(route)) route.onRequest = async (_request, reply) => reply.code(401).send()
  })
}

const GUARDS = {
  'a path': [({ url }) => url.startsWith('/v2/admin'), '/v2/admin/report'],
  'a template': [({ config }) => config?.template?.startsWith('admin/'), '/v2/admin/report']
}
for (const [what, [picks, url]] of Object.entries(GUARDS)) {
  parity(`an onRoute guard for ${what}`, {
    register: { prefix: '/v2' },
    before: guardWhere(picks),
    requests: [url, { method: 'HEAD', url }, '/v2/users/7'],
    statuses: [401, 401, 200],
    late: (t, outcome) => t.strictSame(statusesOf(outcome), [200, 200, 200], 'no onRoute hook sees a late route')
  })
}

parity('an onRoute guard for the prefix itself', {
  register: { prefix: '/v2' },
  before: guardWhere(({ url }) => url === '/v2'),
  requests: ['/v2', '/v2/'],
  statuses: [401, 401],
  late: (t, outcome) => t.strictSame(statusesOf(outcome), [401, 200], 'the catch-all answers after the slash')
})

parity('an onRoute guard for a method', {
  before: guardWhere(({ method }) => method === 'POST'), requests: [POST, '/users/7'], statuses: [401, 200]
})

parity('an onRoute guard for a prefix', {
  register: { prefix: '/v2' }, before: guardWhere(({ prefix }) => prefix === '/v2'), requests: ['/v2/big'], statuses: [401]
})

parity('an onRegister guard', {
  register: { prefix: '/v2' },
  before: (app) => app.addHook('onRegister', (child) => child.addHook('onRequest', ENDINGS['throws an Error'])),
  requests: ['/v2/big'],
  statuses: [401]
})

parity('an onRoute hook sees each route', {
  register: { prefix: '/v2' },
  before: (app, seen) => app.addHook('onRoute', ({ method, url, routePath, prefix, config }) => {
    if (config?.template !== undefined) seen.push([method, url, routePath, prefix, config.template].join(' '))
  }),
  finish: (_app, seen) => seen.sort(),
  check: (t, { seen }) => t.ok(seen.includes('GET /v2/users/:id /users/:id /v2 user')),
  late: (t, { seen }) => t.strictSame(seen, [])
})

parity('an onRoute hook sets a limit, a schema and a host', {
  before: (app) => app.addHook('onRoute', (route) => {
    route.bodyLimit = 5
    route.schema = { ...route.schema, querystring: { type: 'object', properties: { n: { type: 'integer' } } } }
    route.constraints = { ...route.constraints, host: 'localhost:80' }
  }),
  requests: ['/users/7?n=1', '/users/7?n=x', { url: '/users/7', headers: { host: 'other' } }],
  statuses: [200, 400, 404]
})

parity('a request that asks for a version', {
  after: (app) => app.get('/users/:id', { constraints: { version: '2.0.0' } }, async () => 'second'),
  requests: [...['2.x', '3.x'].map((version) => ({ url: '/users/7', headers: { 'accept-version': version } })), '/users/7'],
  statuses: [200, 404, 200]
})

parityOnBothSides('a route of the app with a host', (app) => {
  app.get('/users/:id', { constraints: { host: 'a' } }, async () => 'constrained')
}, {
  requests: ['a', 'b'].map((host) => ({ url: '/users/7', headers: { host } })),
  check: (t, { answers }) => t.strictSame(answers.map(({ body }) => body), ['constrained', 'GET {"id":"7"}'])
})

const tenantStrategy = (more) => {
  return { name: 'tenant', storage: () => new Map(), deriveConstraint: ({ headers }) => headers['x-tenant'], ...more }
}
const STRATEGIES = {
  custom: {},
  async: { deriveConstraint: ({ headers }, _context, done) => done(null, headers['x-tenant']) },
  'must-match': { mustMatchWhenDerived: true }
}
for (const [kind, more] of Object.entries(STRATEGIES)) {
  parityOnBothSides(`a route of the app with a ${kind} constraint`, (app) => {
    app.addConstraintStrategy(tenantStrategy(more))
    app.get('/users/:id', { constraints: { tenant: 'a' } }, async () => 'constrained')
    app.get('/*', (_request, reply) => reply.code(410).send())
  }, {
    requests: [{ url: '/users/7', headers: { 'x-tenant': 'a' } }, '/users/7', '/big'],
    check: (t, { answers }) => t.strictSame(answers.slice(0, 2).map(({ body }) => body), ['constrained', 'GET {"id":"7"}']),
    fixed: (t, outcome) => t.strictSame(statusesOf(outcome), [200, 410, 200], 'it gives way wherever that route may match')
  })
}

const ODD_PATHS = [...PATHS, '/USERS/Ab', '//users//7', '/users/7;a=1', '/users/%E0%A4%A', '/users/a%2Fb', '/files/%25']
const ROUTER_OPTIONS = [
  {}, { caseSensitive: false }, { ignoreTrailingSlash: true }, { ignoreDuplicateSlashes: true },
  { useSemicolonDelimiter: true }, { compile: true }, { querystringParser: (text) => ({ text }) }
]
for (const routerOptions of ROUTER_OPTIONS) {
  parity(`the router's options ${Object.keys(routerOptions)}`, {
    server: { routerOptions }, before: recordHooks, requests: ODD_PATHS
  })
}

parity('rewriteUrl', { server: { rewriteUrl: ({ url }) => url.replace('/old', '/users') }, requests: ['/old/7'], statuses: [200] })

const long = 'x'.repeat(101)
parity('a parameter that is too long', {
  requests: [`/users/${long}`, `/files/${long}`],
  statuses: [414, 200],
  late: (t, outcome) => t.strictSame(statusesOf(outcome), [404, 200], 'the router does not know a late route')
})
parity('maxParamLength', { server: { routerOptions: { maxParamLength: 200 } }, requests: [`/users/${long}`], statuses: [200] })

const heads = ['/users/7', '/other/probe', '/own/probe'].map((url) => ({ method: 'HEAD', url }))
parity('HEAD', { before: recordHooks, requests: heads, statuses: [200, 200, 200] })
parity('exposeHeadRoutes: false', { server: { exposeHeadRoutes: false }, requests: heads, statuses: [404, 200, 200] })

parity('handlerTimeout', {
  server: { handlerTimeout: 20 },
  helpers: { gate: (request) => once(request.signal, 'abort') },
  requests: ['/slow'],
  statuses: [503],
  late: (t, { answers }) => t.match(answers, [{ statusCode: 503, body: /'\/\*'/ }], 'its message names the catch-all')
})

function logInto (seen) {
  const write = (line) => { const { level, msg, req } = JSON.parse(line); seen.push({ level, msg, req }) }
  return { logger: { level: 'warn', stream: { write } } }
}
const logOptions = { logLevel: 'info', logSerializers: { req: ({ url }) => `to ${url}` } }
for (const place of ['register', 'scope']) {
  parity(`logLevel and logSerializers in the options of the ${place}`, {
    server: logInto,
    [place]: logOptions,
    requests: ['/users/7'],
    check: (t, { seen }) => t.strictSame(seen[0], { level: 30, msg: 'incoming request', req: 'to /users/7' })
  })
}

const limited = { max: 2, timeWindow: 3_600_000, addHeaders: { 'retry-after': false, 'x-ratelimit-reset': false } }
const errorResponseBuilder = () => ({ statusCode: 429, message: 'Slow down' })
for (const [name, own] of [['its own error', {}], ['an errorResponseBuilder', { errorResponseBuilder }]]) {
  parity(`@fastify/rate-limit with ${name}`, {
    before: (app) => app.register(rateLimit, { ...limited, addHeadersOnExceeding: limited.addHeaders, ...own }),
    requests: ['/users/1', POST, '/users/3'],
    statuses: [200, 200, 429]
  })
}

parity('@fastify/swagger', {
  before: (app) => app.register(swagger, { openapi: {} }),
  finish: (app, seen) => seen.push(app.swagger().paths),
  check: (t, { seen: [paths] }) => t.has(paths['/users/{id}'].get.parameters, [{ in: 'path', name: 'id' }]),
  late: (t, { seen }) => t.strictSame(seen, [{}], 'it shows neither a late route nor the catch-all')
})

const origin = { origin: 'http://a.example' }
parityOnBothSides('@fastify/cors', (app) => app.register(cors, { origin: true }), {
  requests: [
    { url: '/vary', headers: origin },
    { url: '/fail', headers: origin },
    { method: 'OPTIONS', url: '/users', headers: { ...origin, 'access-control-request-method': 'POST' } }
  ],
  statuses: [200, 500, 204],
  check: (t, { answers }) => t.equal(answers[0].headers.vary, 'Origin, X-A')
})

const zipped = { 'content-encoding': 'gzip', 'content-type': 'application/json' }
parity('@fastify/compress', {
  before: (app) => app.register(compress),
  requests: [{ url: '/big', headers: { 'accept-encoding': 'gzip' } }, { ...POST, headers: zipped, payload: gzipSync('[1]') }],
  check: (t, { answers }) => t.has(answers, [{ headers: { 'content-encoding': 'gzip' } }, { body: '[1]' }])
})

const root = folder(tap, { 'site.css': 'a {}' })
for (const wildcard of [true, false]) {
  const setUp = (app) => app.register(fastifyStatic, { root, wildcard, etag: false, lastModified: false })
  for (const prefix of ['', '/site']) {
    parityOnBothSides(`@fastify/static with wildcard: ${wildcard} under "${prefix}"`, setUp, {
      scope: { prefix },
      requests: ['/site.css', '/users/7', '/files/a%2Fb', '/gone.css'].map((path) => prefix + path),
      statuses: [200, 200, 200, 404]
    })
  }
}

const exporter = new InMemorySpanExporter()
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] })
function addOtel (app) {
  const instrumentation = new FastifyOtelInstrumentation()
  instrumentation.setTracerProvider(provider)
  exporter.reset()
  return app.register(instrumentation.plugin())
}

const handlerSpans = () => exporter.getFinishedSpans().filter(({ name }) => name.startsWith('handler'))
let endedDuringRender
parity("@fastify/otel's handler span covers the render", {
  before: addOtel,
  helpers: { gate: async () => { endedDuringRender = await nextTurn().then(handlerSpans) } },
  requests: ['/slow'],
  finish: async (_app, seen) => seen.push(endedDuringRender.length, await eventually(() => handlerSpans().length)),
  check: (t, { seen }) => t.strictSame(seen, [0, 1])
})

parity('@fastify/otel', {
  before: addOtel,
  async finish (_app, seen) {
    await provider.forceFlush()
    const spans = exporter.getFinishedSpans().filter(({ name }) => name === 'request')
    seen.push(...spans.map(({ attributes, status }) => ({ attributes, status })))
  },
  check: (t, { seen }) => t.equal(seen[0].attributes['http.route'], '/users/:id')
})
