// Serves the templates of docs/guides/webhooks.md, and signs as each vendor does.
import { createHmac } from 'node:crypto'
import { sign } from '@octokit/webhooks-methods'
import { Webhook } from 'standardwebhooks'
import Stripe from 'stripe'
import { test } from 'tap'
import { build } from '../helper.js'
import { sectionsOf } from './pages.js'
import { templatesOf } from './templates-of.js'

const guide = sectionsOf('docs/guides/webhooks.md')
const manual = templatesOf(guide.get('A relay') + guide.get('Other signatures'))

/** A route that includes the vendor's check, and then prints `answer`. */
function routed (vendor, answer) {
  return `---\nroute: POST /${vendor}\n---\n<%~ include('verify-${vendor}') -%>\n<%= ${answer} %>`
}

// The manual has Slack's route.
const templates = {
  ...manual,
  'github.json': routed('github', `{
    event: header('x-github-event'),
    repository: request.json.repository?.full_name ?? null
  }`),
  'stripe.json': routed('stripe', '{ id: request.json.id ?? null, type: request.json.type ?? null }'),
  'standard.json': routed('standard', 'request.json')
}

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
const SECRETS = {
  github: 'github secret',
  stripe: 'whsec_example',
  slack: SLACK.secret,
  // These bytes are no UTF-8.
  standard: `whsec_${Buffer.alloc(24, 0xfb).toString('base64')}`
}

const hexHmac = (secret, text) => createHmac('sha256', secret).update(text).digest('hex')

/** Gives `post(payload, headers)`, which resolves to the status and the JSON of the answer. */
async function serve (t, vendor, secrets = SECRETS) {
  t.capture(Date, 'now', () => NOW * 1000)
  const app = await build(t, { templates, helpers: { secrets }, strict: 'all', routes: true })
  const type = vendor === 'slack' ? 'application/x-www-form-urlencoded' : 'application/json'
  return async (payload, headers) => {
    const allHeaders = payload === undefined ? headers : { 'content-type': type, ...headers }
    const answer = await app.inject({ method: 'POST', url: `/${vendor}`, payload, headers: allHeaders })
    return [answer.statusCode, answer.json()]
  }
}

async function checkRefused (t, post, cases) {
  for (const [name, request] of Object.entries(cases)) {
    t.match(await post(...request), [401, { code: 'FST_RENDER_ABORTED', message: 'Bad signature' }], name)
  }
}

test('GitHub', async (t) => {
  const post = await serve(t, 'github')
  const body = '{ "repository": {"full_name": "zoë/\\u0061"} }\n'
  async function signed (payload, secret = SECRETS.github) {
    return { 'x-github-event': 'push', 'x-hub-signature-256': await sign(secret, payload) }
  }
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
  function line (more) {
    return Stripe.webhooks.generateTestHeaderString({ payload: body, secret: SECRETS.stripe, timestamp: NOW, ...more })
  }
  const sent = (header, payload = body) => [payload, { 'stripe-signature': header }]
  const other = line({ secret: 'whsec_other' })
  const overTime = (time) => `t=${time},v1=${hexHmac(SECRETS.stripe, `${time}.${body}`)}`
  t.equal(overTime(NOW), line())

  const withTwoSignatures = [`${other},${line().split(',')[1]}`, `${line()},${other.split(',')[1]},v0=00`]
  for (const header of [line(), line({ timestamp: NOW - 300 }), ...withTwoSignatures]) {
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
  function signed (time, secret = SLACK.secret, body = SLACK.body) {
    return [body, headers(time, `v0=${hexHmac(secret, `v0:${time}:${body}`)}`)]
  }
  const answer = [200, { text: 'roadrunner ran /webhook-collect' }]
  t.strictSame(await post(SLACK.body, headers(NOW, SLACK.signature)), answer)
  t.strictSame(await post(...signed(NOW - 300)), answer)
  const mention = signed(NOW, SLACK.secret, 'user_name=%3C!here%3E')
  t.strictSame(await post(...mention), [200, { text: '&lt;!here&gt; ran ' }])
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

test('Standard Webhooks', async (t) => {
  const post = await serve(t, 'standard')
  const body = '{ "type": "user.created", "name": "Zoë" }\n'
  const signatureOf = (time, secret = SECRETS.standard) => new Webhook(secret).sign('msg_1', new Date(time * 1000), body)
  const [right, other] = [signatureOf(NOW), signatureOf(NOW, `whsec_${btoa('another key')}`)]
  function sent ({ time = NOW, signature = signatureOf(time), id = 'msg_1', payload = body }) {
    return [payload, { 'webhook-id': id, 'webhook-timestamp': String(time), 'webhook-signature': signature }]
  }
  const verify = (request) => new Webhook(SECRETS.standard).verify(...request)

  const accepted = {
    'one signature': sent({}),
    'the oldest time': sent({ time: NOW - 300 }),
    'the latest time': sent({ time: NOW + 300 }),
    'the first of two signatures': sent({ signature: `${right} ${other}` }),
    'the last of three, after another scheme': sent({ signature: `v1a,AAAA ${other} ${right}` })
  }
  for (const [name, request] of Object.entries(accepted)) {
    t.strictSame(await post(...request), [200, verify(request)], name)
  }

  const refused = {
    'a changed body': sent({ payload: body.trim() }),
    'a changed id': sent({ id: 'msg_2' }),
    'a changed time': sent({ time: NOW + 1, signature: right }),
    'wrong secrets': sent({ signature: `${other} ${other}` }),
    'another scheme': sent({ signature: right.replace('v1,', 'v2,') }),
    'a stale time': sent({ time: NOW - 301 }),
    'a future time': sent({ time: NOW + 301 }),
    'a time that is no number': sent({ time: NaN }),
    'no signature': sent({ signature: 'v1,' }),
    'no header': [body, {}]
  }
  await checkRefused(t, post, refused)
  for (const [name, request] of Object.entries(refused)) t.throws(() => verify(request), `the library refuses ${name}`)
})

for (const vendor of Object.keys(SECRETS)) {
  test(`verify-${vendor} accepts nothing while its secret is empty or missing`, async (t) => {
    for (const secret of ['', undefined]) {
      const post = await serve(t, vendor, { [vendor]: secret })
      // Under strict: 'all', a missing secret already fails in the first helper that gets it.
      const isTrimmedFirst = vendor === 'standard' && secret === undefined
      t.match(await post('{}'), [500, { message: isTrimmedFirst ? /trimPrefix/ : /hmac takes a secret/ }])
    }
  })
}
