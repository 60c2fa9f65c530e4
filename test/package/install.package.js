// Installs the package as a user would, from a tarball and from a git URL. It needs the npm registry.
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import t from 'tap'

const project = fileURLToPath(new URL('../..', import.meta.url))
// Outside the project, so that nothing resolves through its node_modules.
const scratch = mkdtempSync(join(tmpdir(), 'render-request-'))
t.teardown(() => rmSync(scratch, { recursive: true }))
t.setTimeout(900_000)

// tap's loaders must not reach these processes.
const env = { ...process.env, NODE_OPTIONS: '' }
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
const FILES = {
  'package.json': '{}',
  'templates/hi.html': '---\nn: 2\n---\n<a href="?&amp;c=<%= cookie("c") %>"><%= T("hi") %> <%= request.xml.a %><%= meta.n %>',
  'use.cjs': `const app = require('fastify')().register(require('fastify-render-request'), { templates: { a: '<%= 1 + 1 %>' } })
app.ready().then(() => app.renderRequest('a')).then(console.log)
`,
  'by-import.mts': PROGRAM,
  'by-require.cts': PROGRAM
}

function installsAndRenders (t, name, specifier) {
  const folder = join(scratch, name)
  mkdirSync(join(folder, 'templates'), { recursive: true })
  for (const [file, content] of Object.entries(FILES)) writeFileSync(join(folder, file), content)
  run(folder, 'npm', 'install', '--prefer-offline', specifier, 'fastify@5', '@types/node@20')
  run(folder, tool('tsc'), '--strict', '--skipLibCheck', '--module', 'nodenext', 'by-import.mts', 'by-require.cts')
  for (const script of ['by-import.mjs', 'by-require.cjs']) t.equal(run(folder, process.execPath, script), '<a href="?&amp;c=1">Hello €2 function\n', script)
  t.equal(run(folder, process.execPath, 'use.cjs'), '2\n', 'register takes what require gives')
}

const tarball = join(scratch, run(project, 'npm', 'pack', '--silent', '--pack-destination', scratch).trim().split('\n').at(-1))

t.test('the tarball renders by import and by require', { timeout: 400_000 }, async (t) => installsAndRenders(t, 'tarball', tarball))

t.test('a git URL renders by import and by require', { timeout: 400_000 }, async (t) => installsAndRenders(t, 'git', `git+${pathToFileURL(project)}`))

t.test('publint and attw find nothing in the tarball', async (t) => {
  t.match(run(project, tool('publint'), 'run', tarball, '--strict'), /All good/)
  t.match(run(scratch, tool('attw'), tarball), /No problems found/)
})
