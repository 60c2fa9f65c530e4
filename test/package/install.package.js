// Installs the package as a user would, by the README's own lines. It needs the npm registry.
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'
import t from 'tap'
import { sectionsOf } from '../docs/pages.js'

const project = fileURLToPath(new URL('../..', import.meta.url))
// Outside the project, so that nothing resolves through its node_modules.
const scratch = mkdtempSync(join(tmpdir(), 'render-request-'))
t.teardown(() => rmSync(scratch, { recursive: true }))
t.setTimeout(900_000)

// tap's loaders must not reach these processes.
const env = { ...process.env, NODE_OPTIONS: '', npm_config_prefer_offline: 'true' }
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' })
const tool = (name) => join(project, 'node_modules', '.bin', name)

// It touches each dependency that loads on first use.
const PROGRAM = `import Fastify from 'fastify'
import plugin, { fileLoader } from 'fastify-render-request'
import { redisLoader } from 'fastify-render-request/redis'

async function main (): Promise<void> {
  const app = Fastify()
  await app.register(plugin, {
    watch: true,
    loader: fileLoader({ root: 'templates', patterns: ['*'] }),
    i18n: { defaultLocale: 'en', translations: { en: { hi: 'Hello' } } }
  })
  app.post('/', (_request, reply) => reply.renderRequest('hi'))
  const headers = { 'content-type': 'text/xml; charset=windows-1252', cookie: 'c=1', 'accept-language': 'en' }
  const { body } = await app.inject({ method: 'POST', url: '/', headers, payload: Buffer.from('<a>\\x80</a>', 'latin1') })
  console.log(body, typeof redisLoader)
  await app.close()
}
main()
`
// Each of these loads a library on first use.
const FEATURES = {
  'all.html': '---\nn: 2\nroute: POST /\n---\n<a href="/s?a=1&b=<%= cookie("c") %>"><%= request.xml.a %> <%= xpath(request.xml, "a") %> <%= meta.n %> <%= formatDate(0, "yyyy") %><% response.attachment("a") %>',
  'all.json': '---\nroute: POST /\n---\n1',
  form: '---\nroute: POST /form\n---\n<%= form("a") %>'
}
const APP = `import Fastify from 'fastify'
import plugin from 'fastify-render-request'
import { createRenderer } from 'fastify-render-request/core'

async function main () {
  const templates = ${JSON.stringify(FEATURES)}
  const app = Fastify()
  await app.register(plugin, { templates, routes: true, strict: true, root: 'templates', watch: true })
  const headers = { 'content-type': 'text/xml; charset=windows-1252', cookie: 'c=1', accept: 'text/html' }
  const body = Buffer.from('<a>\\x80</a>', 'latin1')
  // Fastify's inject needs a require that loads ES modules, so this goes over a socket.
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const post = async (url, headers, body) => console.log(await (await fetch(origin + url, { method: 'POST', headers, body })).text())
  await post('/', headers, body)
  await post('/form', { 'content-type': 'application/x-www-form-urlencoded; charset=iso-8859-1' }, 'a=%E9')
  console.log(await (await (await createRenderer({ templates })).respond('all', {}, { request: { headers, body } })).text(), app.templates.list('f*'))
  await app.close()
}
main()
`
const PAGE = '<a href="/s?a=1&b=1">€ € 2 1970'
const APP_OUTPUT = `${PAGE}\né\n${PAGE} [ 'form' ]\n`

const FILES = {
  'app.mjs': APP,
  'package.json': '{ "devDependencies": { "@types/node": "20" } }',
  'templates/hi.html': '---\nn: 2\n---\n<a href="?&amp;c=<%= cookie("c") %>"><%= T("hi") %> <%= request.xml.a %><%= meta.n %>',
  'use.cjs': `const app = require('fastify')().register(require('fastify-render-request'), { templates: { a: '<%= 1 + 1 %>' } })
app.ready().then(() => app.renderRequest('a')).then(console.log)
`,
  'by-import.mts': PROGRAM,
  'by-require.cts': PROGRAM
}

/** The README's install line that holds `text`. */
function installLine (text) {
  const lines = sectionsOf('README.md').get('Install').split('\n')
  const found = lines.find((line) => line.startsWith('npm install') && line.includes(text))
  if (found === undefined) throw new Error(`The README has no install line with "${text}"`)
  return found
}

function installsAndRenders (t, name, line) {
  const folder = join(scratch, name)
  mkdirSync(join(folder, 'templates'), { recursive: true })
  for (const [file, content] of Object.entries(FILES)) writeFileSync(join(folder, file), content)
  run(folder, 'sh', '-c', line)
  run(folder, tool('tsc'), '--strict', '--skipLibCheck', '--module', 'nodenext', 'by-import.mts', 'by-require.cts')
  for (const script of ['by-import.mjs', 'by-require.cjs']) {
    t.equal(run(folder, process.execPath, script), '<a href="?&amp;c=1">Hello €2 function\n', script)
  }
  t.equal(run(folder, process.execPath, 'use.cjs'), '2\n', 'register takes what require gives')
}

const tarballFolder = join(scratch, 'tarball')
mkdirSync(tarballFolder)
const packed = run(project, 'npm', 'pack', '--silent', '--pack-destination', tarballFolder)
const tarball = join(tarballFolder, packed.trim().split('\n').at(-1))

t.test('the tarball renders by import and by require', { timeout: 400_000 }, async (t) => {
  installsAndRenders(t, 'tarball', installLine('.tgz'))
})

t.test('the installed command runs through npx, and the docs are there', async (t) => {
  const command = (...args) => run(tarballFolder, 'npx', '--no-install', 'fastify-render-request', ...args)
  t.equal(command('check'), 'Checked 1 template: no problems.\n')
  t.match(command('render', 'templates/hi.html', '-H', 'content-type: text/xml', '-d', '<a>x</a>'), /hi x2$/)
  t.ok(existsSync(join(tarballFolder, 'node_modules/fastify-render-request/docs/reference/api.md')))
})

t.test("the installed check finds a misspelt field with the app's own TypeScript", { timeout: 400_000 }, async (t) => {
  const source = '---\nexpects:\n  json: ../sample.json\n---\n<%= upper(request.json.nmae) %>'
  mkdirSync(join(tarballFolder, 'typed'))
  writeFileSync(join(tarballFolder, 'typed/user.txt.eta'), source)
  writeFileSync(join(tarballFolder, 'sample.json'), '{"name": "Ada"}')
  run(tarballFolder, 'npm', 'install', '--save-dev', 'typescript@5.9')

  const args = ['--no-install', 'fastify-render-request', 'check', 'typed']
  const { status, stdout, stderr } = spawnSync('npx', args, { cwd: tarballFolder, env, encoding: 'utf8' })
  t.equal(status, 1)
  t.match(stdout + stderr, /user\.txt\.eta:5: .*has no field "nmae"/)
})

t.test('an ES module app runs where require cannot load one', async (t) => {
  t.equal(run(tarballFolder, process.execPath, '--no-experimental-require-module', 'app.mjs'), APP_OUTPUT)
})

t.test('a minified bundle runs with no node_modules', async (t) => {
  const folder = join(scratch, 'bundled')
  mkdirSync(join(folder, 'templates'), { recursive: true })
  // Fastify is CommonJS, so any ES bundle of it needs this.
  const js = "import { createRequire as toRequire } from 'node:module'; const require = toRequire(import.meta.url);"
  const common = { entryPoints: [join(tarballFolder, 'app.mjs')], bundle: true, minify: true, platform: 'node' }
  for (const [file, options] of [['app.cjs', { format: 'cjs' }], ['app.mjs', { format: 'esm', banner: { js } }]]) {
    const { warnings } = buildSync({ ...common, ...options, outfile: join(folder, file) })
    t.strictSame(warnings, [])
    t.equal(run(folder, process.execPath, '--no-experimental-require-module', file), APP_OUTPUT, file)
  }
})

t.test('a clone beside the app renders by import and by require', { timeout: 400_000 }, async (t) => {
  run(scratch, 'git', 'clone', '--quiet', project, 'fastify-render-request')
  installsAndRenders(t, 'git', installLine('git+'))
})

t.test('publint and attw find nothing in the tarball', async (t) => {
  t.match(run(project, tool('publint'), 'run', tarball, '--strict'), /All good/)
  t.match(run(scratch, tool('attw'), tarball), /No problems found/)
})

const MOCK_TESTS = `import assert from 'node:assert/strict'
import { startMock } from 'fastify-render-request/mock'

const mock = await startMock('./mocks')
after(() => mock.close())

for (const id of ['a', 'b', 'c']) {
  it('fails once for ' + id, async () => {
    const headers = { 'x-test': id }
    mock.stubs.add({ path: '/users/:id', headers }, { status: 503, times: 1, delay: 20 })
    for (let i = 0; i < 2; i++) await fetch(mock.url + '/users/' + id, { headers })
    const calls = await mock.journal.wait({ headers }, { count: 2 })
    assert.deepEqual(calls.map(({ status, response }) => [status, response.body]), [[503, ''], [200, id]])
  })
}
`

t.test('startMock serves tests that run at the same time, under node:test and Vitest', { timeout: 400_000 }, async (t) => {
  const runners = {
    'by-node.test.mjs': "import { after, describe, it } from 'node:test'\n" +
      MOCK_TESTS.replace(/^for[^]*/m, "describe('mock', { concurrency: true }, () => {\n$&})"),
    'by-vitest.test.mjs': "import { afterAll as after, test } from 'vitest'\nconst it = test.concurrent\n" + MOCK_TESTS
  }
  mkdirSync(join(tarballFolder, 'mocks'))
  writeFileSync(join(tarballFolder, 'mocks/user.txt'), '---\nroute: GET /users/:id\n---\n<%= request.params.id %>')
  for (const [file, source] of Object.entries(runners)) writeFileSync(join(tarballFolder, file), source)
  run(tarballFolder, 'npm', 'install', '--save-dev', 'vitest@4')

  t.match(run(tarballFolder, process.execPath, '--test', '--test-reporter=tap', 'by-node.test.mjs'), '# pass 3')
  const report = run(tarballFolder, 'npx', '--no-install', 'vitest', 'run', '--reporter=json', 'by-vitest')
  t.match(JSON.parse(report), { success: true, numPassedTests: 3 })
})
