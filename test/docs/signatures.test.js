// Serves the templates of docs/webhooks.md, and signs as each vendor does.
import { createHmac } from 'node:crypto'
import { sign } from '@octokit/webhooks-methods'
import Stripe from 'stripe'
import { test } from 'tap'
import { build } from '../helper.js'
import { read } from './pages.js'

const templates = Object.fromEntries([...read('docs/webhooks.md').matchAll(/^`templates\/((?:github|stripe|slack)\.json)`:\n\n```eta\n([^]*?)^```$/gm)].map(([, name, source]) => [name, source]))

// The example in Slack's guide "Verifying requests from Slack".
const SLACK = {
  secret: '8f742231b10e8888abcd99yyyzzz85a5',
  time: 1531420618,
  signature: 'v0=a2114d57b48eac39b9ad189dd8316235a7b4a8d21a10bd27519666489c69b503',
  body: 'token=xyzz0WbapA4vBCDEFasx0q6G&team_id=T1DC2JH3J&team_domain=testteamnow&channel_id=G8PSS9T3V&channel_name=foobar&user_id=U2CERLKJA&user_name=roadrunner' +
    '&command=%2Fwebhook-collect&text=&response_url=https%3A%2F%2Fhooks.slack.com%2Fcommands%2FT1DC2JH3J%2F397700885554%2F96rGlfmibIGlgcZRskXaIFfN' +
    '&trigger_id=398738663015.47445629121.803a0bc887a14d10d2c447fce8b6703c'
}
const NOW = SLACK.time
const SECRETS = { github: 'github secret', stripe: 'whsec_example', slack: SLACK.secret }

/** Gives `post(payload, headers)`, which resolves to the status and the JSON of the answer. */
async function serve (t, vendor, secrets = SECRETS) {
  t.capture(Date, 'now', () => NOW * 1000)
  const app = await build(t, { templates, helpers: { secrets }, strict: true, routes: true })
  // GitHub's template has a route of its own.
  if (vendor !== 'github') app.post(`/${vendor}`, (request, reply) => reply.renderRequest(vendor))
  const type = vendor === 'slack' ? 'application/x-www-form-urlencoded' : 'application/json'
  return async (payload, headers) => {
    const answer = await app.inject({ method: 'POST', url: `/${vendor}`, payload, headers: { ...payload === undefined ? {} : { 'content-type': type }, ...headers } })
    return [answer.statusCode, answer.json()]
  }
}

async function checkRefused (t, post, cases) {
  for (const [name, [payload, headers]] of Object.entries(cases)) t.match(await post(payload, headers), [401, { error: /^The signature is wrong/ }], name)
}

test('GitHub', async (t) => {
  const post = await serve(t, 'github')
  const body = '{ "repository": {"full_name": "zoë/\\u0061"} }\n'
  const signed = async (payload, secret = SECRETS.github) => ({ 'x-github-event': 'push', 'x-hub-signature-256': await sign(secret, payload) })
  t.strictSame(await post(body, await signed(body)), [200, { event: 'push', repository: 'zoë/a' }])
  t.strictSame(await post('{}', await signed('{}')), [200, { event: 'push', repository: null }])
  await checkRefused(t, post, {
    'a changed body': [body.replace('zoë', 'zoe'), await signed(body)],
    'the same JSON in other bytes': [JSON.stringify(JSON.parse(body)), await signed(body)],
    'a wrong secret': [body, await signed(body, 'other')],
    'a signature with no digest': [body, { 'x-hub-signature-256': 'sha256=' }],
    'no header': [body],
    'no body': []
  })
})

test('Stripe', async (t) => {
  const post = await serve(t, 'stripe')
  const body = '{\n  "id": "evt_1",\n  "type": "charge.succeeded",\n  "name": "Zoë"\n}'
  const line = (more) => Stripe.webhooks.generateTestHeaderString({ payload: body, secret: SECRETS.stripe, timestamp: NOW, ...more })
  const sent = (header, payload = body) => [payload, { 'stripe-signature': header }]
  const other = line({ secret: 'whsec_other' })
  const overTime = (time) => `t=${time},v1=${createHmac('sha256', SECRETS.stripe).update(`${time}.${body}`).digest('hex')}`
  t.equal(overTime(NOW), line())

  for (const header of [line(), line({ timestamp: NOW - 300 }), `${other},${line().split(',')[1]}`, `${line()},${other.split(',')[1]},v0=00`]) {
    t.strictSame(await post(...sent(header)), [200, { id: 'evt_1', type: 'charge.succeeded' }], header)
  }
  t.strictSame(await post(...sent(line({ payload: '{}' }), '{}')), [200, { id: null, type: null }])
  await checkRefused(t, post, {
    'a changed body': sent(line(), `${body} `),
    'a wrong secret': sent(other),
    'another scheme': sent(line({ scheme: 'v0' })),
    'a stale time': sent(line({ timestamp: NOW - 301 })),
    'a future time': sent(line({ timestamp: NOW + 301 })),
    'a fresh time before a stale signature': sent(`t=${NOW},${line({ timestamp: NOW - 301 })}`),
    'a time that is no number': sent(overTime('now')),
    'no time': sent(overTime(null).split(',')[1]),
    'no signature': sent(`t=${NOW},v1=`),
    'no header': [body],
    'no body': []
  })
})

test('Slack', async (t) => {
  const post = await serve(t, 'slack')
  const headers = (time, signature) => ({ 'x-slack-request-timestamp': String(time), 'x-slack-signature': signature })
  const signed = (time, secret = SLACK.secret, body = SLACK.body) => [body, headers(time, `v0=${createHmac('sha256', secret).update(`v0:${time}:`).update(body).digest('hex')}`)]
  const answer = [200, { text: 'roadrunner ran /webhook-collect' }]
  t.strictSame(await post(SLACK.body, headers(NOW, SLACK.signature)), answer)
  t.strictSame(await post(...signed(NOW - 300)), answer)
  t.strictSame(await post(...signed(NOW, SLACK.secret, 'user_name=%3C!here%3E')), [200, { text: '&lt;!here&gt; ran ' }])
  await checkRefused(t, post, {
    'a changed body': [SLACK.body.replace('%2F', '%2f'), headers(NOW, SLACK.signature)],
    'a changed time': [SLACK.body, headers(NOW + 1, SLACK.signature)],
    'a wrong secret': signed(NOW, 'other'),
    'a stale time': signed(NOW - 301),
    'a future time': signed(NOW + 301),
    'a time that is no number': signed('now'),
    'an empty time': signed(''),
    'no signature': [SLACK.body, { 'x-slack-request-timestamp': String(NOW) }],
    'no header': [SLACK.body],
    'no body': []
  })
})

for (const vendor of Object.keys(SECRETS)) {
  test(`${vendor}.json accepts nothing while its secret is empty`, async (t) => {
    const post = await serve(t, vendor, { [vendor]: '' })
    t.match(await post('{}'), [500, { message: /hmac takes a secret/ }])
  })
}
