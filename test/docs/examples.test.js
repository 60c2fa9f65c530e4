// Runs each `console` block, beside the files and the app that stand above it in its section.
import { execFile, fork, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { promisify } from 'node:util'
import { test } from 'tap'
import { BIN, serve } from '../cli/command.js'
import { standalone } from '../helper.js'
import { write } from '../loaders/helper.js'
import { PAGES, read, sectionsOf } from './pages.js'

const BLOCK = /^(?:`([^`]+)`:\n\n)?```(\w+)\n([^]*?)^```$/gm
const PRELUDE = "import Fastify from 'fastify'\nimport parserPlugin from 'fastify-render-request'\nconst app = Fastify()\n"
const LISTEN = "await app.listen({ host: '127.0.0.1', port: 0 })\nprocess.send(app.server.address().port)\n"
// Its sections build on each other.
const TUTORIAL = 'docs/getting-started.md'

const skip = spawnSync('curl', ['--version']).status !== 0 && 'needs curl'
const env = { ...process.env, NODE_OPTIONS: '' }

async function startApp (t, cwd, code) {
  write(cwd, { 'app.mjs': (code.includes('Fastify(') ? code.replace(/^await app\.listen.*\n/m, '') : PRELUDE + code) + LISTEN })
  const server = fork('app.mjs', { cwd, execArgv: [], env, stdio: ['ignore', 'ignore', 'inherit', 'ipc'] })
  t.teardown(() => server.kill())
  const [port] = await Promise.race([once(server, 'message'), once(server, 'exit').then(() => { throw new Error('the example did not start') })])
  return `127.0.0.1:${port}`
}

async function run (t, text) {
  const cwd = t.testdir()
  let host
  for (const [, path, language, content] of text.matchAll(BLOCK)) {
    if (path !== undefined) write(cwd, { [path]: content })
    if (language === 'js' && content.includes('await app.register(parserPlugin')) host = await startApp(t, cwd, content)
    if (content === 'npx fastify-render-request serve\n') host = new URL((await serve(t, cwd)).origin).host

    for (const step of language === 'console' ? content.split(/^\$ /m).slice(1) : []) {
      const [command, ...expected] = step.split('\n')
      const line = command.replace('localhost:3000', host).replace('npx fastify-render-request', `node "${BIN}"`).replace(/^curl/, 'curl -s')
      const { stdout } = await promisify(execFile)('sh', ['-c', `exec 2>&1; ${line}`], { cwd, env }).catch((error) => error)
      t.equal(stdout.trimEnd(), expected.join('\n').trimEnd(), command)
    }
  }
}

const examples = PAGES.flatMap((page) => (page === TUTORIAL ? [['all', read(page)]] : [...sectionsOf(page)]).map(([title, text]) => [`${page}: ${title}`, text]))
for (const [name, text] of examples) if (text.includes('```console')) test(name, { skip }, (t) => run(t, text))

test('no transcript in the docs is left unrun', async (t) => {
  const count = (texts) => texts.join('').split('```console').length
  t.equal(count(examples.map(([, text]) => text)), count(PAGES.map(read)))
})

test("the docs' templates have no finding, but for the tutorial's typo", async (t) => {
  const found = []
  for (const page of PAGES) {
    const blocks = [...read(page).matchAll(BLOCK)].filter(([, , language]) => language === 'eta')
    const nameOf = (path, i) => path === undefined ? `loose-${i}` : path.replace(/^\w+\//, `${i}/`)
    const templates = Object.fromEntries(blocks.flatMap(([, path, , source], i) => [[nameOf(path, i), source], [`${i}/nav`, '']]))
    const renderer = await standalone(t, { templates, helpers: { secrets: {}, notes: [], site: '' }, logger: { warn () {}, error () {} } })
    found.push(...renderer.templates.check().map(({ message }) => `${page}: ${message.split(' ', 1)}`))
  }
  t.strictSame(found, [`${TUTORIAL}: "uper"`])
})
