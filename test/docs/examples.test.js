// Runs each `console` block, beside the files and the server that stand above it in its section.
import { execFile, spawnSync } from 'node:child_process'
import { promisify } from 'node:util'
import { test } from 'tap'
import { BIN, PROJECT, serve } from '../tools/cli/command.js'
import { standalone } from '../helper.js'
import { Host } from '../host.js'
import { write } from '../store/loaders/helper.js'
import { PAGES, read, RULES_PAGE, sectionsOf } from './pages.js'

const BLOCK = /^(?:`([^`]+)`:\n\n)?```(\w+)\n([^]*?)^```$/gm
const SERVE = /^npx fastify-render-request serve\b(.*)\n$/
const PRELUDE = `import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
const app = Fastify()
`
// Its sections build on each other.
const TUTORIAL = 'docs/guides/getting-started.md'

const skip = spawnSync('curl', ['--version']).status !== 0 && 'needs curl'
const appHost = new Host(new URL('app-host.js', import.meta.url))
let apps = 0

/** Gives the address of the app. */
async function startApp (cwd, code) {
  const whole = code.includes('Fastify(') ? code.replace(/^await app\.listen.*\n/m, '') : PRELUDE + code
  const file = `app-${++apps}.mjs`
  write(cwd, { [file]: `${whole}export default app\n` })
  const { port } = await appHost.ask({ cwd, file })
  return `127.0.0.1:${port}`
}

/** Gives the address of `serve`, which takes a free port on loopback whatever the page says. */
async function startServe (t, cwd, command) {
  const [, line] = SERVE.exec(command)
  const args = line.replace(/--(?:port|host)[ =]\S+/g, '').match(/\S+/g) ?? []
  const { origin } = await serve(t, cwd, ...args)
  return new URL(origin).host
}

async function runTranscript (t, cwd, address, transcript) {
  for (const step of transcript.split(/^\$ /m).slice(1)) {
    const [command, ...expected] = step.split('\n')
    const line = command
      .replaceAll('localhost:3000', address)
      .replaceAll('npx fastify-render-request', `node "${BIN}"`)
      .replace(/^curl/, 'curl -s')
    const { stdout } = await promisify(execFile)('sh', ['-c', `exec 2>&1; ${line}`], { cwd }).catch((error) => error)
    const asInstalled = stdout.replaceAll(PROJECT, 'node_modules/fastify-render-request/')
    t.equal(asInstalled.trimEnd(), expected.join('\n').trimEnd(), command)
  }
}

async function run (t, text) {
  const cwd = t.testdir()
  const lastTranscript = text.lastIndexOf('```console')
  let address
  for (const { 1: path, 2: language, 3: content, index } of text.matchAll(BLOCK)) {
    const isApp = language === 'js' && content.includes('await app.register(parserPlugin')
    if (path !== undefined) write(cwd, { [path]: content })
    if (isApp) address = await startApp(cwd, content)
    if (SERVE.test(content) && index < lastTranscript) address = await startServe(t, cwd, content)
    if (language === 'console') await runTranscript(t, cwd, address, content)
  }
  // A teardown would come too late: tap deletes the folder first, and a watching app logs that.
  await appHost.ask({ close: true })
}

const examples = PAGES.flatMap((page) => {
  const sections = page === TUTORIAL ? [['all', read(page)]] : [...sectionsOf(page)]
  return sections.map(([title, text]) => [`${page}: ${title}`, text])
})
for (const [name, text] of examples) if (text.includes('```console')) test(name, { skip }, (t) => run(t, text))

test('no transcript in the docs is left unrun', async (t) => {
  const count = (texts) => texts.join('').split('```console').length
  t.equal(count(examples.map(([, text]) => text)), count(PAGES.map(read)))
})

/** Each template of a page gets a folder of its own, since a page may show several versions of one. */
function templatesOf (page) {
  const blocks = [...read(page).matchAll(BLOCK)].filter(([, , language]) => language === 'eta')
  const nameOf = (path, i) => path === undefined ? `loose-${i}` : path.replace(/^\w+\//, `${i}/`)
  const partials = (i) => [...['nav', 'button', 'map', 'base', 'footer'].flatMap((name) => [[`${i}/${name}`, ''], [name, '']]), ['verify-slack', '']]
  return Object.fromEntries(blocks.flatMap(([, path, , source], i) => [[nameOf(path, i), source], ...partials(i)]))
}

test("the docs' templates have no finding and start under strict: 'all', but for the tutorial's typo", async (t) => {
  const helpers = { secrets: {}, notes: [], site: '', isSigned () {}, callBack () {} }
  const logger = { warn () {}, error () {} }
  const found = []
  for (const page of PAGES.filter((each) => each !== RULES_PAGE)) {
    const options = { templates: templatesOf(page), helpers, logger, escapeDirectives: true }
    const findings = (await standalone(t, options)).templates.check()
    found.push(...findings.map(({ message }) => `${page}: ${message.split(' ', 1)}`))
    if (findings.length === 0) await t.resolves(standalone(t, { ...options, strict: 'all' }), page)
  }
  t.strictSame(found, [`${TUTORIAL}: "uper"`])
})
