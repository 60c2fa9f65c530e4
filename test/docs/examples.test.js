// Runs each `js` block that a `console` block follows, beside the files shown in its section.
import { execFile, fork, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { test } from 'tap'
import { PAGES, sectionsOf } from './pages.js'

const FILE = /^`([^`]+)`:\n\n```\w+\n([^]*?)^```$/gm
const EXAMPLE = /^```js\n((?:(?!^```)[^])*)^```\n\n```console\n([^]*?)^```$/gm
const PRELUDE = "import Fastify from 'fastify'\nimport parserPlugin from 'fastify-render-request'\nconst app = Fastify()\n"
const LISTEN = "await app.listen({ host: '127.0.0.1', port: 0 })\nprocess.send(app.server.address().port)\n"

const skip = spawnSync('curl', ['--version']).status !== 0 && 'needs curl'

async function run (t, section, code, transcript) {
  const cwd = t.testdir()
  const program = code.includes('Fastify()') ? code.replace(/^await app\.listen.*\n/m, '') : PRELUDE + code
  for (const [, path, content] of [...section.matchAll(FILE), ['', 'server.js', program + LISTEN]]) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true })
    writeFileSync(join(cwd, path), content)
  }
  const server = fork('server.js', { cwd, execArgv: [], env: { ...process.env, NODE_OPTIONS: '' } })
  t.teardown(() => server.kill())
  const [port] = await Promise.race([once(server, 'message'), once(server, 'exit').then(() => { throw new Error('the example did not start') })])

  for (const step of transcript.split(/^\$ /m).slice(1)) {
    const [command, ...expected] = step.split('\n')
    const { stdout } = await promisify(execFile)('sh', ['-c', command.replace('localhost:3000', `127.0.0.1:${port}`)], { cwd })
    t.equal(stdout.trimEnd(), expected.join('\n').trimEnd(), command)
  }
}

let found = 0
for (const page of PAGES) {
  for (const [title, section] of sectionsOf(page)) {
    for (const [, code, transcript] of section.matchAll(EXAMPLE)) {
      found++
      test(`${page}: ${title}`, { skip }, (t) => run(t, section, code, transcript))
    }
  }
}

test('no transcript in the docs is left unrun', async (t) => {
  t.equal(found, PAGES.flatMap((page) => [...sectionsOf(page).values()]).join('').split('```console').length - 1)
})
