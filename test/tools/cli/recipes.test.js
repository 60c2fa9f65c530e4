// Runs the config files of the manual, as they are printed there.
import { execFileSync, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, symlinkSync } from 'node:fs'
import { createServer } from 'node:http'
import { get } from 'node:https'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { test } from 'tap'
import { read, sectionsOf } from '../../docs/pages.js'
import { eventually, listening } from '../../helper.js'
import { folder, write } from '../../store/loaders/helper.js'
import { PROJECT, serve } from './command.js'
import { ask, routed, serveFolder } from './in-process.js'

const CONFIG = 'templates/render-request.config.mjs'
const TEMPLATES = {
  'templates/user.json.eta': routed('GET /users/:id', '<%= request.params.id %>'),
  'templates/home.txt': routed('GET /', 'home'),
  'templates/upload.txt': routed('POST /upload', '<%= request.bytes.length %>')
}

const codeIn = (section, language = 'js') => section.split(`\`\`\`${language}\n`)[1].split('```')[0]
const recipes = new Map(sectionsOf('docs/guides/mocks.md').get('Recipes').split(/^### /m).slice(1).map((section) => {
  return [section.split('\n', 1)[0], codeIn(section)]
}))
const untested = new Set(recipes.keys())

// The manual has stubs for these two, and config files that do without must keep working.
recipes.set('Reset the state', `const notes = []
export default { helpers: { notes } }

export function setup (app) {
  app.post('/__reset', async () => { notes.length = 0 })
}`)
recipes.set('Override a template for one test', `const outage = '---\\nroute: GET /users/:id\\nstatus: 503\\n---\\n{}'

export function setup (app) {
  app.put('/__outage', () => app.templates.update('user.json', outage))
  app.delete('/__outage', () => app.templates.remove('user.json'))
}`)

/** `run` gets `start(files, flags)`, and the folder that holds the recipe. */
function recipe (title, run, options = {}) {
  untested.delete(title)
  test(title, options, async (t) => {
    const cwd = folder(t, { ...TEMPLATES, [CONFIG]: recipes.get(title) })
    symlinkSync(join(PROJECT, 'node_modules'), join(cwd, 'node_modules'), 'junction')
    await run(t, (files = {}, flags = {}) => serveFolder(t, write(cwd, files), 'templates', flags), cwd)
  })
}

recipe('Large bodies and trailing slashes', async (t, start) => {
  const { origin } = await start()
  t.equal(await ask(`${origin}/upload/`, { method: 'POST', body: Buffer.alloc(2_000_000) }), '200 2000000')
})

recipe('HTTPS', async (t, start, cwd) => {
  const key = '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem'
  const subject = '-subj /CN=test -addext subjectAltName=IP:127.0.0.1'
  execFileSync('openssl', `req -x509 ${key} ${subject} -out cert.pem`.split(' '), { cwd, stdio: 'ignore' })
  const { origin, stdout } = await start()
  t.match(stdout, 'Listening on https://')
  const [response] = await once(get(`${origin}/users/7`, { ca: readFileSync('cert.pem') }), 'response')
  t.equal(await text(response), '"7"')
}, { skip: spawnSync('openssl', ['version']).status !== 0 && 'needs openssl' })

recipe('Static files', async (t, start) => {
  const logo = Buffer.from([0x89, 0x50, 0xff, 0])
  const { origin, app } = await start({ 'public/logo.png': logo, 'public/users/7': 'the file' }, { journal: true })
  const response = await fetch(`${origin}/logo.png`)
  t.strictSame([response.headers.get('content-type'), Buffer.from(await response.arrayBuffer())], ['image/png', logo])
  t.equal(await ask(`${origin}/users/7`), '200 "7"')
  t.match(await ask(`${origin}/user/7`), /^404 .*The nearest route is GET \/users\/:id/)

  await app.templates.update('late.txt', routed('GET /late', 'late'))
  t.equal(await ask(`${origin}/late`), '200 late')
  const rows = await (await fetch(`${origin}/__journal/rows`)).json()
  t.strictSame(rows.map(({ route }) => route), ['/*', '/users/:id', undefined, '/late'], 'a missing file matched nothing')
  t.equal(await ask(origin), '200 home')
})

recipe('Pass the rest to a real service', async (t, start) => {
  process.env.UPSTREAM = await listening(t, createServer(async (request, response) => {
    response.end(`real ${request.method} ${request.url} ${await text(request)}`)
  }))
  const { origin, app } = await start({}, { cors: true, journal: true })
  t.equal(await ask(origin), '200 home')
  t.equal(await ask(origin, { method: 'DELETE' }), '200 real DELETE / ')
  t.equal(await ask(`${origin}/users/7`), '200 "7"')
  t.equal(await ask(`${origin}/upload`, { method: 'POST', body: 'abc' }), '200 3')
  t.equal(await ask(`${origin}/orders?a=1`), '200 real GET /orders?a=1 ')

  const types = ['application/json', 'application/x-www-form-urlencoded', 'text/xml', 'text/plain', 'image/png']
  for (const type of types) {
    const init = { method: 'PUT', headers: { 'content-type': type }, body: '{ "a": 1.50' }
    t.equal(await ask(`${origin}/users/7`, init), '200 real PUT /users/7 { "a": 1.50', type)
  }
  t.strictSame(app.journal.list({ method: 'PUT' }).map(({ body }) => body), types.map(() => '{ "a": 1.50'))
})

recipe('Require a token', async (t, start) => {
  const { origin, app } = await start({}, { cors: true, journal: true })
  await app.templates.update('late.txt', routed('GET /late'))
  for (const path of ['/users/7', '/late', '/__journal', '/nowhere']) t.equal(await ask(origin + path), '401 ', path)
  t.equal(await ask(`${origin}/users/7`, { headers: { authorization: 'Bearer test' } }), '200 "7"')
  const headers = { origin: 'http://a.example', 'access-control-request-method': 'GET' }
  t.equal(await ask(`${origin}/users/7`, { method: 'OPTIONS', headers }), '204 ')
})

recipe('A delay for all routes', async (t, start) => {
  const { origin } = await start()
  const began = performance.now()
  t.equal(await ask(`${origin}/users/7`), '200 "7"')
  t.ok(performance.now() - began > 190)
})

recipe('Reset the state', async (t, start) => {
  const { origin } = await start({ 'templates/add.txt': routed('GET /add', '<%= notes.push(1) %>') })
  t.strictSame([await ask(`${origin}/add`), await ask(`${origin}/add`)], ['200 1', '200 2'])
  t.equal(await ask(`${origin}/__reset`, { method: 'POST' }), '200 ')
  t.equal(await ask(`${origin}/add`), '200 1')
})

recipe('Override a template for one test', async (t, start) => {
  const { origin } = await start({}, { 'no-watch': true })
  t.match(await ask(`${origin}/__outage`, { method: 'PUT' }), /^200/)
  t.equal(await ask(`${origin}/users/7`), '503 {}')
  t.match(await ask(`${origin}/__outage`, { method: 'DELETE' }), /^200/)
  t.equal(await ask(`${origin}/users/7`), '200 "7"')
})

test('every recipe is run', async (t) => {
  t.strictSame([...untested], [])
})

test("the container's command, with the logger that hides URLs", async (t) => {
  const cwd = folder(t, { ...TEMPLATES, [CONFIG]: codeIn(sectionsOf('docs/guides/production.md').get('Logs')) })
  const [bin, command, ...args] = JSON.parse(/^CMD (.*)/m.exec(read('docs/guides/production.md'))[1])
  const { bin: bins } = JSON.parse(read('package.json'))
  t.strictSame([bins[bin.replace('node_modules/.bin/', '')], command], ['dist/lib/cli/bin.js', 'serve'])

  const server = await serve(t, cwd, ...args.map((arg) => arg.replace('0.0.0.0', '127.0.0.1')))
  await ask(`${server.origin}/users/secret`)
  await eventually(() => server.stdout.includes('request completed'))
  t.match(server.stdout.trim().split('\n').map((line) => JSON.parse(line)).at(-1), { status: 200, template: 'user' })
  t.notMatch(server.stdout, 'secret')
})
