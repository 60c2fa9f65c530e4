import { once } from 'node:events'
import { connect } from 'node:net'
import { PassThrough } from 'node:stream'
import { test } from 'tap'
import { eventually, failure } from '../../helper.js'
import { folder, write } from '../../store/loaders/helper.js'
import { ask, routed, serveHere } from './in-process.js'

const templates = {
  'users.json': routed('GET /users', '[]'),
  'remove.txt': routed('DELETE /users/:id'),
  'token.txt': routed('GET /tokens/:token', '<%= request.params.token.length %>'),
  'file.txt': routed('PUT /files/*'),
  'broken.txt': routed('GET /broken', '<%= it.gone %>'),
  'allowed.txt': routed('OPTIONS /users', 'own'),
  'create.txt': routed('POST /users', '<% response.header("location", "/users/1") %>')
}
const options = { templates }
const jsonLines = ({ stdout }) => stdout.trim().split('\n').map((line) => JSON.parse(line))

test('a long parameter matches, and a 404 names the route that was meant', async (t) => {
  const { origin } = await serveHere(t, { options })
  t.equal(await ask(`${origin}/tokens/${'a'.repeat(2000)}`), '200 2000')
  t.match(await ask(`${origin}/users/`), 'The nearest route is GET /users"')
  t.match(await ask(`${origin}/users/7`), 'The nearest route is DELETE /users/:id"')
  t.match(await ask(`${origin}/file/some/deep/path`, { method: 'PUT' }), 'The nearest route is PUT /files/*"')

  const short = await serveHere(t, { options, server: { routerOptions: { maxParamLength: 5 } } })
  t.match(await ask(`${short.origin}/tokens/abcdef`), /^4\d\d /)
})

test('setup may have its own handlers, and a fault is still printed', async (t) => {
  function setup (app) {
    app.setNotFoundHandler(async (request) => {
      request.log.warn('Nothing here')
      return 'fallback'
    })
    app.setErrorHandler(async () => 'sorry')
  }
  const server = await serveHere(t, { options, setup })
  t.equal(await ask(`${server.origin}/nowhere`), '200 fallback')
  t.match(await ask(`${server.origin}/broken`), /sorry$/)
  t.match(server.stderr, /^warning: Nothing here\nbroken\.txt:4: .*it\.gone/)
})

test('a wrong server or setup is named', async (t) => {
  const refusal = async (config) => (await failure(serveHere(t, { options, ...config }))).message
  t.match(await refusal({ server: { bodyLimit: 'large' } }), /^Fastify refuses "server" in the config file: .*bodyLimit/)
  t.equal(await refusal({ setup () { throw new Error('no') } }), '"setup" in the config file failed: no')
  t.match(await refusal({ setup (app) { app.register(async () => { throw new Error('late') }) } }), /"setup".*late/)

  const { stderr } = await serveHere(t, { options, server: 'a.example', setup: [] })
  t.match(stderr, /^warning: "server" in the config file is ignored.*\nwarning: "setup" in the config file is ignored/)
})

test("--cors names the headers, and leaves a template's OPTIONS route alone", async (t) => {
  const { origin, app } = await serveHere(t, { options }, { cors: true })
  const headers = { origin: 'http://a.example' }
  const created = await fetch(`${origin}/users`, { method: 'POST', headers })
  t.match(created.headers.get('access-control-expose-headers'), /\blocation\b/)

  await app.templates.update('late.txt', routed('OPTIONS /late', 'own'))
  for (const path of ['/users', '/late']) {
    t.equal(await ask(origin + path, { method: 'OPTIONS' }), '200 own')
    t.equal(await ask(origin + path, { method: 'OPTIONS', headers }), '200 own')
    const preflight = { ...headers, 'access-control-request-method': 'POST' }
    t.equal(await ask(origin + path, { method: 'OPTIONS', headers: preflight }), '204 ')
  }
  t.match(await ask(`${origin}/tokens/a`, { method: 'OPTIONS' }), /^404 .*No template answers/)
})

test("a request's line names its template, also when the client leaves", async (t) => {
  const setup = (app) => app.get('/never', () => {}).get('/quiet', { logLevel: 'silent' }, async () => '')
  const server = await serveHere(t, { options, setup })
  for (const path of ['/users', '/quiet', '/nowhere']) await ask(server.origin + path)
  const leaving = new AbortController()
  server.app.server.once('request', () => leaving.abort())
  await failure(fetch(`${server.origin}/never`, { signal: leaving.signal }))
  await eventually(() => server.stdout.includes('/never'))
  t.match(server.stdout, /stops\.\n200 GET \/users \d+ ms users\n404 GET \/nowhere \d+ ms\n--- GET \/never \d+ ms\n$/)
})

test('--log json writes nothing but JSON, and --log none only the start and the faults', async (t) => {
  const json = await serveHere(t, { options }, { log: 'json' })
  const none = await serveHere(t, { options }, { log: 'none' })
  for (const { origin } of [none, json]) for (const path of ['/users', '/broken']) await ask(origin + path)
  await eventually(() => json.stdout.includes('"status":500'))

  const [routes, started, served, fault, failed, ...rest] = jsonLines(json)
  t.ok(routes.routes.includes('GET /users'))
  t.equal(started.origin, json.origin)
  t.match(served, { method: 'GET', url: '/users', status: 200, template: 'users', ms: Number })
  t.match(fault, { level: 50, reqId: failed.reqId, err: { template: 'broken.txt', line: 4 } })
  t.strictSame([rest, json.stderr], [[], ''])

  t.match(none.stdout, /stops\.\n$/)
  t.match(none.stderr, /^broken\.txt:4: /)
})

test("--log json has a fault's message once, and the stack of its cause", async (t) => {
  const json = await serveHere(t, { options: { templates: { a: routed('GET /', '<%= it.a.b %>') } } }, { log: 'json' })
  await ask(json.origin)
  await eventually(() => json.stdout.includes('"status":500'))

  const { err } = jsonLines(json).find(({ level }) => level === 50)
  t.equal(err.message, 'Template "a" failed at line 4: Cannot read properties of undefined (reading \'b\')')
  t.match(err, { type: 'FastifyError', code: 'FST_RENDER_EXECUTION_FAILED', stack: /caused by: TypeError/ })
})

test('--debug shows the source of a fault, and nothing else does', async (t) => {
  const debugged = await serveHere(t, { options }, { debug: true })
  const plain = await serveHere(t, { options })
  t.match(await ask(`${debugged.origin}/broken`), /^500 .*<%= it\.gone %>/)
  t.match(debugged.stderr, /^broken\.txt:4: /)
  t.notMatch(await ask(`${plain.origin}/broken`), '<%=')
})

test("the config's routes: 'fixed' holds", async (t) => {
  const server = await serveHere(t, { options: { templates, routes: 'fixed' } })
  await server.app.templates.update('late.txt', routed('GET /late'))
  t.match(await ask(`${server.origin}/late`), /^404 /)
  t.match(server.stderr, /warning: .*\/late/)
})

test('--no-watch reads the folder once', async (t) => {
  const root = folder(t, { 'a.txt': routed('GET /a', 'old') })
  const still = await serveHere(t, { options: { root, watch: true } }, { 'no-watch': true })
  const live = await serveHere(t, { options: { root } })
  write(root, { 'a.txt': routed('GET /a', 'new') })
  await eventually(async () => await ask(`${live.origin}/a`) === '200 new')
  t.equal(await ask(`${still.origin}/a`), '200 old')
  t.notMatch(still.stdout, 'Edits are live')
})

test('a stop waits for a running request, and not for an idle connection', async (t) => {
  let finish
  const answer = new Promise((resolve) => { finish = resolve })
  let isClosed = false
  const setup = (app) => app.get('/slow', () => answer).addHook('onClose', async () => { isClosed = true })
  const server = await serveHere(t, { options, setup })
  await once(connect(new URL(server.origin).port, '127.0.0.1').on('error', () => {}), 'connect')

  const slow = ask(`${server.origin}/slow`)
  await once(server.app.server, 'request')
  // Far past the test's own timeout.
  const stopped = server.stop(3_600_000)
  await eventually(async () => (await ask(`${server.origin}/users`)).startsWith('503'))
  t.notOk(isClosed)
  finish('done')
  await stopped
  t.strictSame([await slow, isClosed, server.stderr], ['200 done', true, ''])
})

test('pipelined requests whose client has left do not hold a stop', async (t) => {
  let arrived = 0
  const server = await serveHere(t, { options, setup: (app) => app.get('/never', () => { arrived++ }) })
  const socket = connect(new URL(server.origin).port, '127.0.0.1')
  socket.write('GET /never HTTP/1.1\r\nhost: a\r\n\r\n'.repeat(3))
  await eventually(() => arrived === 3)
  socket.destroy()
  await server.stop()
  t.equal(server.stderr, '')
})

test('an open stream holds a stop only until the limit', async (t) => {
  const open = new PassThrough()
  open.write('first')
  const server = await serveHere(t, { options, setup: (app) => app.get('/open', async () => open) })
  const response = await fetch(`${server.origin}/open`)
  await server.stop(20)
  await t.rejects(response.text())
  t.equal(server.stderr, 'warning: Cut off 1 request that did not finish in time\n')
})
