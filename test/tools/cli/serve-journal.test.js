import { test } from 'tap'
import { eventually } from '../../helper.js'
import { ask, routed, serveHere } from './in-process.js'

const options = { templates: { 'hook.txt': routed('POST /hook', '<%= request.json.id %>') } }
const JSON_TYPE = { 'content-type': 'application/json' }
const PATHS = ['/__journal', '/__journal/rows', '/__journal/1', '/__journal/1/body']

const post = (url, body) => ask(url, { method: 'POST', headers: JSON_TYPE, body })

test('it lists, filters and clears, and leaves its own requests out', async (t) => {
  const server = await serveHere(t, { options }, { journal: true })
  const { origin } = server
  const bodies = async (query = '') => (await (await fetch(`${origin}/__journal${query}`)).json()).map(({ body }) => body)
  t.match(server.stdout, `The journal is at ${origin}/__journal\n`)
  await post(`${origin}/hook`, '{oops')
  await post(`${origin}/hook`, '{"id": 12345678901234567890}')
  await post(`${origin}/other`, '[]')

  t.strictSame(await bodies(), ['{oops', '{"id": 12345678901234567890}', '[]'])
  t.strictSame(await bodies('?template=hook&status=400&method=POST'), ['{oops'])
  t.strictSame(await bodies('?path=/other'), ['[]'])
  t.match(await ask(`${origin}/__journal?status=200`), '"json":{"id":12345678901234567890}')
  t.match(await ask(`${origin}/__journal?status=ok`), /^400 .*filter\.status/)
  t.match(await ask(`${origin}/__journal?tempalte=hook`), /^400 .*filter\.tempalte.*method, path, template, status/)

  const saved = await fetch(`${origin}/__journal/1/body`)
  t.strictSame([await saved.text(), saved.headers.get('content-disposition')], ['{oops', 'attachment'])
  t.equal(await ask(`${origin}/__journal`, { method: 'DELETE', headers: JSON_TYPE }), '204 ')
  t.strictSame(await bodies(), [])
  t.match(await ask(`${origin}/__journal/1`), /^404 .*no longer/)

  await ask(`${origin}/last`)
  await eventually(() => server.stdout.includes('/last'))
  t.notMatch(server.stdout, /(?:GET|DELETE) \/__journal/)
})

test("it takes the config's size, and is served only with the flag", async (t) => {
  const config = { options: { ...options, journal: { size: 1 } } }
  const served = await serveHere(t, config, { journal: true })
  for (const body of ['{}', '[]']) await post(`${served.origin}/hook`, body)
  t.equal(served.app.journal.list().length, 1)
  t.match(await ask(`${(await serveHere(t, config)).origin}/__journal`), /^404/)
})

test('no route of a template hides it', async (t) => {
  const templates = { 'any.txt': routed('[ALL /*, GET /:a, GET /:a/:b]', 'mock') }
  const { origin } = await serveHere(t, { options: { templates } }, { journal: true, cors: true })
  for (const path of ['/__journal', '/__journal/rows']) t.equal(await ask(origin + path), '200 []')
  t.equal(await ask(`${origin}/a/b/c`, { method: 'OPTIONS' }), '200 mock')
})

test('no other origin may read or clear it', async (t) => {
  const setup = (app) => app.addHook('onRequest', async (request, reply) => {
    reply.raw.setHeader('Access-Control-Allow-Origin', '*')
  })
  const { origin } = await serveHere(t, { options, setup }, { journal: true, cors: true })
  await post(`${origin}/hook`, '{"id": 1}')
  const headers = { origin: 'http://a.example', 'access-control-request-method': 'DELETE' }
  for (const [method, path] of [...PATHS.flatMap((path) => [['GET', path], ['OPTIONS', path]]), ['DELETE', PATHS[0]]]) {
    const response = await fetch(origin + path, { method, headers })
    const corsHeaders = [...response.headers.keys()].filter((name) => name.startsWith('access-control-'))
    t.strictSame([response.ok, corsHeaders], [true, []], `${method} ${path}`)
  }
})

test('on loopback it refuses any other Host', async (t) => {
  const { app } = await serveHere(t, { options, server: { trustProxy: true } }, { journal: true })
  await app.inject('/first')
  async function statusFor (host, url = PATHS[0], method = 'GET') {
    return (await app.inject({ method, url, headers: { host, 'x-forwarded-host': 'localhost' } })).statusCode
  }
  for (const host of ['localhost', 'LOCALHOST:3000', '127.0.0.1:80', '[::1]:3000']) t.equal(await statusFor(host), 200, host)
  for (const host of ['127.0.0.1.a.example', 'localhost.a.example:3000']) t.equal(await statusFor(host), 403, host)
  for (const path of PATHS) t.equal(await statusFor('a.example', path), 403, path)
  t.equal(await statusFor('a.example', PATHS[0], 'DELETE'), 403)
  t.equal(app.journal.list().length, 1)
})

test('on any other address it takes any Host, and warns', async (t) => {
  const setup = (app) => { app.addresses = () => [{ address: '0.0.0.0' }] }
  const server = await serveHere(t, { options, setup }, { journal: true })
  t.equal((await server.app.inject({ url: PATHS[0], headers: { host: 'mock:3000' } })).statusCode, 200)
  t.ok(await eventually(() => /^warning: Whoever can reach this port/.test(server.stderr)))
})

test('a 404 and the live page have the path as the router reads it', async (t) => {
  const server = { routerOptions: { useSemicolonDelimiter: true } }
  const { origin } = await serveHere(t, { options, server }, { journal: true })
  t.match(await ask(`${origin}/p;x=1`), 'No template answers GET /p. ')
  t.match(await (await fetch(`${origin}/__journal/rows`)).json(), [{ url: '/p;x=1', path: /^\/p$/ }])
})
