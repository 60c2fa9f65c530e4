import { test } from 'tap'
import { eventually } from '../../helper.js'
import { ask, routed, serveHere } from './in-process.js'

const options = { templates: { 'a.txt': routed('GET /a', 'own'), 'other.txt': 'other <%= it.n %>' } }

function add (origin, stub, type = 'application/json') {
  const body = typeof stub === 'string' ? stub : JSON.stringify(stub)
  return ask(`${origin}/__stubs`, { method: 'POST', headers: { 'content-type': type }, body })
}

test('stubs are added and removed over HTTP, and never hide the routes that do so', async (t) => {
  const { origin, stdout } = await serveHere(t, { options }, { stubs: true, journal: true })
  const remove = (query = '') => ask(`${origin}/__stubs${query}`, { method: 'DELETE' })
  t.match(stdout, `Stubs can be added at ${origin}/__stubs\n`)
  t.equal(await add(origin, '{"filter": "/*", "answer": {"json": 12345678901234567890}}'), '201 ')
  t.equal(await add(origin, { filter: { path: '/a' }, answer: { template: 'other', data: { n: '<%= 1 %>' } } }), '201 ')
  t.equal(await ask(`${origin}/a`), '200 other <%= 1 %>')
  t.match(await ask(`${origin}/__journal`), /^200 \[.*"stubbed":true\}\]$/)

  t.match(await remove('?pth=/a'), /^400 .*filter\.pth/)
  t.equal(await remove('?filter={"path":"/a"}'), '204 ')
  t.equal(await ask(`${origin}/a`), '200 12345678901234567890')
  t.equal(await remove(), '204 ')
  t.equal(await ask(`${origin}/a`), '200 own')
})

test('it takes only JSON of the right shape, and only from this machine', async (t) => {
  const { origin, app } = await serveHere(t, { options }, { stubs: true, cors: true })
  const stub = { filter: '/a', answer: { status: 500 } }
  for (const type of ['text/plain', 'application/x-www-form-urlencoded', 'text/plain; application/json']) {
    t.match(await add(origin, stub, type), /^415/, type)
  }
  for (const [body, message] of [
    ['{', 'not valid JSON'], ['[]', 'The body must be'], [{ ...stub, times: 1 }, 'with no \\"times\\"'],
    [{ answer: {} }, '\\"filter\\" must be'], [{ filter: '/a', answer: { source: 'a' } }, 'answer.source']
  ]) t.match(await add(origin, body), new RegExp(`^400 .*${message.replaceAll('\\', '\\\\')}`))

  const rebound = await app.inject({ method: 'POST', url: '/__stubs', payload: stub, headers: { host: 'a.example' } })
  t.equal(rebound.statusCode, 403)
  const headers = { origin: 'http://a.example', 'access-control-request-method': 'POST' }
  t.equal((await fetch(`${origin}/__stubs`, { method: 'OPTIONS', headers })).headers.get('access-control-allow-origin'), null)
  t.equal(await ask(`${origin}/a`), '200 own')
})

test('the routes need the flag, and it warns on any other address', async (t) => {
  const { origin } = await serveHere(t, { options: { ...options, stubs: true } })
  t.match(await add(origin, {}), /^404/)
  const setup = (app) => { app.addresses = () => [{ address: '0.0.0.0' }] }
  const server = await serveHere(t, { options, setup }, { stubs: true })
  t.ok(await eventually(() => /^warning: Whoever can reach this port can change any answer/.test(server.stderr)))
})
