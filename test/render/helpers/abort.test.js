import { errors } from 'fastify-render-request'
import { test } from 'tap'
import { build, failure } from '../../helper.js'

const templates = {
  check: "<% if (header('x-key') !== 'k') abort(401, 'Bad key') %>",
  'relay.json': "<% response.header('x-half', 1) %><%~ include('check') %>{\"ok\": true}",
  later: "<% await sleep(1); abort(query('status')) %>"
}

test('abort in a partial answers with its status and message, and nothing of the render', async (t) => {
  const app = await build(t, { templates, strict: true })
  const refused = await app.inject('/render/relay')
  t.strictSame(refused.json(), { statusCode: 401, code: 'FST_RENDER_ABORTED', error: 'Unauthorized', message: 'Bad key' })
  t.strictSame([refused.statusCode, refused.headers['x-half']], [401, undefined])
  t.equal((await app.inject({ url: '/render/relay', headers: { 'x-key': 'k' } })).body, '{"ok": true}')
})

test('abort stops request.renderRequest, so nothing is sent on', async (t) => {
  const app = await build(t, { templates })
  const sent = []
  app.post('/', async (request) => sent.push(await request.renderRequest('relay')))
  t.equal((await app.inject({ method: 'POST', url: '/' })).statusCode, 401)
  t.strictSame(sent, [])
  t.type(await failure(app.renderRequest('check', {}, { request: {} })), errors.FST_RENDER_ABORTED)
})

test("the message is the status's own unless given, and a status that is no error is a mistake", async (t) => {
  const app = await build(t, { templates })
  const answer = async (status) => (await app.inject(`/render/later?status=${status}`)).json()
  t.has(await answer(503), { statusCode: 503, message: 'Service Unavailable' })
  t.has(await answer(499), { statusCode: 499, message: 'Aborted' })
  for (const status of [200, 399, 600, 'x', 404.5]) {
    t.match(await answer(status), { statusCode: 500, code: 'FST_RENDER_EXECUTION_FAILED', message: /400 to 599/ })
  }
})

test("a template's own abort, and the app's, win", async (t) => {
  const own = { a: '<% const abort = 1 %><%= abort %>', b: '<%= abort(401) %>' }
  const app = await build(t, { templates: own, helpers: { abort: (status) => `mine ${status}` } })
  t.strictSame([await app.renderRequest('a'), await app.renderRequest('b')], ['1', 'mine 401'])
})
