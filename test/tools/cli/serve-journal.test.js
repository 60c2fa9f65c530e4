import { execFile, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { request } from 'node:http'
import { test } from 'tap'
import { eventually } from '../../helper.js'
import { ask, routed, serveHere } from './in-process.js'

const options = { templates: { 'hook.txt': routed('POST /hook', '<%= request.json.id %>') } }
const JSON_TYPE = { 'content-type': 'application/json' }
const PATHS = ['/__journal', '/__journal/rows', '/__journal/1', '/__journal/1/body']

const needsCurl = spawnSync('curl', ['--version']).status !== 0 && 'needs curl'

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

test('DELETE takes the same filter as GET, and a wrong one deletes nothing', async (t) => {
  const { origin, app } = await serveHere(t, { options }, { journal: true })
  for (const id of [1, 2]) await post(`${origin}/hook`, `{"id": ${id}}`)
  await post(`${origin}/other`, '{"id": 12345678901234567890}')
  const remove = (query) => ask(`${origin}/__journal?${query}`, { method: 'DELETE' })
  const left = () => app.journal.list().map(({ json }) => json.id)

  for (const query of ['template=hok', 'tempalte=hook', 'filter={', 'filter=5', 'unmatched=yes', 'status=', 'filter={"jsno":1}']) {
    t.match(await remove(query), /^400 /, query)
  }
  t.match(await ask(`${origin}/__journal`, { method: 'DELETE', body: '{"path": "/a"}' }), /^400 .*in the query/)
  t.equal(left().length, 3)
  t.match(await ask(`${origin}/__journal?unmatched=true&pending=false`), /^200 .*"url":"\/other"/)
  t.equal(await remove('filter={"json":{"id":12345678901234567891}}'), '204 ')
  t.equal(left().length, 3)
  await remove('filter={"json":{"id":12345678901234567890}}')
  t.strictSame(left(), [1, 2])
  await remove('template=hook&json={"id":1}')
  t.strictSame(left(), [2])
  await remove('filter="POST /hook"')
  t.strictSame(left(), [])
})

test('GET waits for a count, and a timeout is a 408', async (t) => {
  const { origin, app } = await serveHere(t, { options }, { journal: true })
  const arrived = once(app.server, 'request')
  const waiting = fetch(`${origin}/__journal?path=/hook&wait=20000&count=2`, { headers: { accept: 'text/html, */*' } })
  await arrived
  for (const id of [1, 2]) await post(`${origin}/hook`, `{"id": ${id}}`)
  t.strictSame((await (await waiting).json()).map(({ json }) => json.id), [1, 2])

  t.match(await ask(`${origin}/__journal?path=/hok&wait=1`), /^408 .*0 of 1.*POST \/hook \(differs in path\)/)
  t.match(await ask(`${origin}/__journal?wait=soon`), /^400 .*wait/)
  t.match(await ask(`${origin}/__journal?count=0`), /^400 .*count/)
})

test('the page gets rows by a search, and details beside the entry', async (t) => {
  const { origin } = await serveHere(t, { options }, { journal: true })
  const read = async (path) => await (await fetch(`${origin}/__journal${path}`)).json()
  await post(`${origin}/hook`, '{"id":1.50,"name":"Zoë"}')
  await post(`${origin}/hoko`, '{}')

  for (const [search, urls] of [['zoË POST', ['/hook']], ['nearest', ['/hoko']], ['zoë 404', []], [' ', ['/hook', '/hoko']]]) {
    t.strictSame((await read(`/rows?${new URLSearchParams({ search })}`)).map(({ url }) => url), urls, search)
  }
  t.equal((await read('/1')).indented, '{\n  "id": 1.50,\n  "name": "Zoë"\n}')
  t.equal((await read('/2')).hint, 'The nearest route is POST /hook')
})

test('"copy as curl" sends the same request again, and runs nothing that a client wrote', { skip: needsCurl }, async (t) => {
  const { origin, app } = await serveHere(t, { options }, { journal: true })
  const cwd = t.testdir()
  const nasty = '\'; touch a; \'$(touch b) `touch c` \\\'; touch d; "!x" \\'
  const send = (path, init, body) => once(request(origin, { path, ...init }).end(body), 'response')
  for (const [path, init, body] of [
    ["/a/../[1-2]/'$(id)'?q={a,b}", { method: 'POST', headers: { 'x-a': nasty, 'x-empty': '' } }, `@${nasty}\nZoë\n`],
    ['/bytes', { method: 'PUT', headers: { 'content-type': 'image/png', 'x-a': 'caf\xe9' } }, Buffer.from([0, 0xff, 10])],
    ['/escape', { method: 'POST' }, 'a\x1b[201~touch e\r\n'],
    ['/large', { method: 'POST' }, 'a'.repeat(140_000)],
    ['/head', { method: 'HEAD' }]
  ]) {
    app.journal.clear()
    const [response] = await send(path, init, body)
    response.resume()
    const [{ id }] = await (await fetch(`${origin}/__journal/rows`)).json()
    const { curl } = await (await fetch(`${origin}/__journal/${id}`)).json()
    t.notMatch(curl, /[^\P{C}\n]/u)
    const shell = execFile('sh', { cwd })
    shell.stdin.end(curl)
    await once(shell, 'close')

    const [first, second] = app.journal.list().map(({ method, url, headers, body, base64 }) => {
      return [method, url, body, base64, headers['x-a'], headers['x-empty'], headers['content-type']]
    })
    t.strictSame(second, first, path)
  }
  t.strictSame(readdirSync(cwd), [])
})
