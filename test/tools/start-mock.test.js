import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect } from 'node:http2'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { startMock } from 'fastify-render-request/mock'
import Stripe from 'stripe'
import { test } from 'tap'
import { failure, listening } from '../helper.js'
import { folder } from '../store/loaders/helper.js'
import { PROJECT } from './cli/command.js'
import { ask, routed } from './cli/in-process.js'

const CONFIG = 'render-request.config.mjs'
const FILES = {
  [CONFIG]: `const notes = []
    export default { helpers: { notes, who: 'config' } }
    export const setup = (app) => app.get('/own', async () => 'own')
    export async function reset () { await null; notes.length = 0 }`,
  'add.txt': routed('GET /add', '<%= notes.push(1) %> <%= who %>'),
  'slow.txt': routed('GET /slow', '<% await sleep(50_000) %>'),
  'charge.json': routed('POST /v1/charges', '{"id": "ch_1", "amount": <%= Number(form("amount")) %>}')
}

async function started (t, ...args) {
  const mock = await startMock(...args)
  t.teardown(mock.close)
  return mock
}

/** Gives what a module prints, once its process has ended by itself. */
function runAlone (code) {
  const options = { cwd: PROJECT, timeout: 30_000, env: { ...process.env, NODE_OPTIONS: '' } }
  return promisify(execFile)(process.execPath, ['--input-type=module', '--eval', code], options)
}

test("two mocks run side by side, each with the folder's config and a state of its own", async (t) => {
  const dir = folder(t, FILES)
  const [a, b] = await Promise.all([started(t, dir), started(t, pathToFileURL(dir), { helpers: { who: 'test' } })])
  a.stubs.add('/own', { status: 503 })
  t.strictSame([await ask(`${a.url}/add`), await ask(`${a.url}/add`)], ['200 1 config', '200 2 config'])
  t.strictSame([await ask(`${b.url}/add`), await ask(`${b.url}/own`)], ['200 1 test', '200 own'])

  await a.reset()
  t.strictSame([a.journal.list().length, b.journal.list().length], [0, 2])
  t.strictSame([await ask(`${a.url}/add`), await ask(`${a.url}/own`)], ['200 1 config', '200 own'])
  t.equal(await ask(`${b.url}/add`), '200 2 test')

  await b[Symbol.asyncDispose]()
  t.ok(await failure(fetch(b.url)))
})

test("Stripe's client tries again after a stub's 503, and after a dropped connection", async (t) => {
  const mock = await started(t, folder(t, FILES))
  const { hostname: host, port } = new URL(mock.url)
  const stripe = new Stripe('sk_test_1', { host, port, protocol: 'http', maxNetworkRetries: 1, telemetry: false })
  for (const [answer, status] of [[{ status: 503 }, 503], [{ drop: true }, 0]]) {
    mock.stubs.add('POST /v1/charges', { ...answer, times: 1 })
    t.match(await stripe.charges.create({ amount: 5 }), { id: 'ch_1', amount: 5 })
    const [first, second] = await mock.journal.wait('POST /v1/charges', { count: 2 })
    t.strictSame([first.status, second.status], [status, 200])
    t.equal(first.headers['idempotency-key'], second.headers['idempotency-key'])
    await mock.reset()
  }
})

test('it prints only faults, sets no signal handler, and leaves nothing that holds the process', async (t) => {
  const dir = folder(t, { ...FILES, 'broken.txt': routed('GET /broken', '<%= it.a.b %>') })
  const { stdout, stderr } = await runAlone(`
    import { startMock } from 'fastify-render-request/mock'
    const handlers = () => process.listenerCount('SIGINT') + process.listenerCount('SIGTERM')
    const before = handlers()
    const mock = await startMock(${JSON.stringify(dir)})
    mock.stubs.add('/delayed', { delay: 50_000 })
    for (const path of ['/add', '/broken']) await fetch(mock.url + path)
    for (const path of ['/slow', '/delayed']) fetch(mock.url + path).catch(() => {})
    await mock.journal.wait({ pending: true }, { count: 2, timeout: 20_000 })
    mock.journal.wait('/never', { timeout: 50_000 }).catch(() => {})
    console.log(handlers() - before)
    await mock.close()
    await mock.close()`)
  t.equal(stdout, '0\n')
  t.match(stderr, /^\S*broken\.txt:4: /)
  t.notMatch(stderr, 'Cut off')
})

test('a start that fails says why', async (t) => {
  const { port } = new URL(await listening(t, createServer()))
  const plain = folder(t, { 'a.txt': routed('GET /a') })
  for (const [args, expected] of [
    [['no/such/folder'], { code: 'FST_RENDER_INVALID_CONFIG', message: 'the folder "no/such/folder" does not exist' }],
    [[], { message: '"dir" must be a path' }],
    [[plain, { prot: 1 }], { message: 'unknown option "prot"' }],
    [[plain, { port: '80' }], { message: '"port" must be a number' }],
    [[plain, { port: Number(port) }], { code: 'EADDRINUSE' }],
    [[folder(t, { [CONFIG]: 'export const reset = 1' })], { message: '"reset" must be a function' }],
    [[folder(t, { [CONFIG]: 'throw new Error("no")' })], { message: 'cannot be loaded: no' }],
    [[folder(t, { 'a.txt': '<%= uper(1) %>' })], { code: 'FST_RENDER_COMPILE_FAILED' }]
  ]) t.match(await failure(startMock(...args)), expected)
})

test('the code of the journal and the stubs loads only with its option', async (t) => {
  const loadedWith = async (options) => JSON.parse((await runAlone(`
    import { Session } from 'node:inspector/promises'
    import Fastify from 'fastify'
    import parserPlugin from 'fastify-render-request'
    await Fastify().register(parserPlugin, ${JSON.stringify({ routes: true, ...options })}).ready()
    const session = new Session()
    session.connect()
    const urls = []
    session.on('Debugger.scriptParsed', ({ params: { url } }) => urls.push(url))
    await session.post('Debugger.enable')
    const { readFileSync } = await import('node:fs')
    const code = urls.filter((url) => /^file:.*\\/dist\\/lib\\//.test(url) && !url.includes('node_modules'))
      .map((url) => readFileSync(new URL(url), 'utf8')).join()
    const names = ['RecordBuffer', 'answerWithStubs', 'RequestFilter', 'startMock']
    console.log(JSON.stringify(names.filter((name) => new RegExp('(?:class|function|var) ' + name).test(code))))`)).stdout)
  t.strictSame(await loadedWith({}), [])
  t.strictSame(await loadedWith({ journal: true }), ['RecordBuffer', 'RequestFilter'])
  t.strictSame(await loadedWith({ stubs: true }), ['answerWithStubs', 'RequestFilter'])
})

test('close also cuts a call that runs over HTTP/2', async (t) => {
  const mock = await startMock(folder(t, { ...FILES, [CONFIG]: `${FILES[CONFIG]}\nexport const server = { http2: true }` }))
  const session = connect(mock.url).on('error', () => {})
  t.teardown(() => session.destroy())
  const answered = failure(once(session.request({ ':path': '/slow' }), 'response'))
  await mock.journal.wait('/slow')
  await mock.close()
  t.match(await answered, { code: 'ERR_HTTP2_STREAM_ERROR' })
})
