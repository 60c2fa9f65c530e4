// Runs the relay of docs/guides/webhooks.md, with a mock receiver in place of its stand-in.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { sign } from '@octokit/webhooks-methods'
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import { test } from 'tap'
import { listening } from '../helper.js'
import { sectionsOf } from './pages.js'
import { templatesOf } from './templates-of.js'

const AsyncFunction = (async () => {}).constructor
const section = sectionsOf('docs/guides/webhooks.md').get('A relay')
const [, code] = /^```js\n([^]*?)^```$/m.exec(section)
const runGuide = AsyncFunction('app', 'parserPlugin', 'templates', 'receiver', code
  .replace("root: './templates'", 'templates')
  .replace('app.listeningOrigin', 'receiver'))

const ISSUE = JSON.stringify({ issue: { title: '"Buy" <!channel>' } })
const NOT_DELIVERED = '{"error":"Not delivered"}'

/** `respond` is the receiver's handler. `post` sends the relay a signed event, and gives the status and the body. */
async function startRelay (t, respond = (response) => response.end('ok')) {
  const received = []
  const receiver = createServer(async (request, response) => {
    received.push([request.method, request.headers['content-type'], await text(request)])
    respond(response)
  })
  const logged = []
  const app = Fastify({ logger: { level: 'warn', stream: { write: (line) => logged.push(JSON.parse(line).msg) } } })
  t.teardown(() => app.close())
  await runGuide(app, parserPlugin, templatesOf(section), await listening(t, receiver))

  async function post ({ event = 'issues', payload = ISSUE, secret = 'demo' } = {}) {
    const signature = await sign(secret, payload)
    const headers = { 'content-type': 'application/json', 'x-github-event': event, 'x-hub-signature-256': signature }
    const answer = await app.inject({ method: 'POST', url: '/github', headers, payload })
    return [answer.statusCode, answer.body]
  }
  return { post, receiver, received, logged }
}

test('a signed issue reaches the receiver', async (t) => {
  const { post, received, logged } = await startRelay(t)
  const message = '{"text": "Issue: \\"Buy\\" &lt;!channel&gt;"}\n'
  t.strictSame(await post(), [200, message])
  t.strictSame(received, [['POST', 'application/json', message]])
  t.strictSame(logged, [])
})

test('nothing is sent on for a bad signature, another event or an issue with no title', async (t) => {
  const { post, received } = await startRelay(t)
  t.match(await post({ secret: 'other' }), [401, 'Bad signature'])
  t.match(await post({ secret: 'other', event: 'ping' }), [401, 'Bad signature'], 'the signature comes first')
  t.strictSame(await post({ event: 'ping', payload: '{}' }), [204, ''])
  t.match(await post({ payload: '{}' }), [400, 'title'])
  t.strictSame(received, [])
})

test('a receiver that is down gives 502', async (t) => {
  const { post, receiver, logged } = await startRelay(t)
  await once(receiver.close(), 'close')
  t.strictSame(await post(), [502, NOT_DELIVERED])
  t.strictSame(logged, ['fetch failed'])
})

test('a receiver that refuses gives 502, and its reason is logged', async (t) => {
  const { post, logged } = await startRelay(t, (response) => response.writeHead(403).end('invalid_token'))
  t.strictSame(await post(), [502, NOT_DELIVERED])
  t.strictSame(logged, ['Slack answered 403: invalid_token'])
})

test('a redirect gives 502, because following it would drop the message', async (t) => {
  const { post, received } = await startRelay(t, (response) => response.writeHead(302, { location: '/' }).end())
  t.strictSame(await post(), [502, NOT_DELIVERED])
  t.equal(received.length, 1)
})

const STALLS = { 'before its answer': () => {}, 'in the middle of its answer': (response) => response.write('o') }
for (const [when, stall] of Object.entries(STALLS)) {
  test(`a receiver that stalls ${when} gives 504`, async (t) => {
    const timeout = AbortSignal.timeout
    const timeouts = t.capture(AbortSignal, 'timeout', () => timeout(100))
    const { post } = await startRelay(t, stall)
    t.strictSame(await post(), [504, NOT_DELIVERED])
    t.strictSame(timeouts.args(), [[5000]])
  })
}
