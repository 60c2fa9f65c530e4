import { execFile, spawn, spawnSync } from 'node:child_process'
import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import t from 'tap'
import { tsImport } from 'tsx/esm/api'
import { eventually } from './helper.js'

const { useCases } = await tsImport('../example/use-cases.ts', import.meta.url)
const hasCurl = spawnSync('curl', ['--version']).status === 0

async function startServer (t) {
  const child = spawn(process.execPath, ['--import', 'tsx', 'example/server.ts'], {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    env: { ...process.env, PORT: '0', NODE_OPTIONS: '' },
    stdio: ['ignore', 'pipe', 'inherit']
  })
  const exit = once(child, 'exit')
  t.teardown(() => { child.kill('SIGKILL') })
  let printed = ''
  child.stdout.setEncoding('utf8').on('data', (text) => { printed += text })
  const [, origin] = await eventually(() => {
    if (child.exitCode !== null) throw new Error(`the server ended with code ${child.exitCode}`)
    return /browser: (http:\/\/127\.0\.0\.1:[1-9]\d*)\/\n/.exec(printed)
  }, 'the address', 60_000)
  return { child, exit, origin, lines: printed.split('\n') }
}

const server = await startServer(t)

/** Sends a use case's request, with `changes`. */
async function send (id, changes) {
  const { url, ...init } = { ...useCases.find((useCase) => useCase.id === id).request, ...changes }
  const response = await fetch(server.origin + url, init)
  return { status: response.status, headers: response.headers, body: await response.text() }
}

/** Runs the line printed under `title`, outside the project's folder. */
async function runCurlLine (title) {
  const line = server.lines[server.lines.indexOf(`# ${title}`) + 1]
  const { stdout } = await promisify(execFile)('sh', ['-c', line], { cwd: '/', env: { PATH: process.env.PATH } })
  const [, status, fields, body] = /^HTTP\/1\.1 (\d+).*?\r\n(.*?)\r\n\r\n(.*)$/s.exec(stdout)
  const headers = new Headers(fields.split('\r\n').map((field) => field.split(/: (.*)/, 2)))
  return { status: Number(status), headers, body }
}

function assertPage (t, { headers, body }, language, pieces) {
  t.equal(headers.get('content-type'), 'text/html; charset=utf-8')
  t.equal(headers.get('content-language'), language)
  const nested = `^<!doctype html>\n<html lang="${language}">.*<header>.*<nav .*<main>.*<h1>.*</main>\\s*</html>`
  t.match(body, new RegExp(nested, 's'), 'the layouts nest')
  for (const piece of pieces) t.ok(body.includes(piece), piece)
}

const answers = {
  greeting (t, { body }) {
    t.equal(body, 'Hello World!\nYou sent GET /greeting.\n')
  },
  webhook (t, { body }) {
    t.has(JSON.parse(body), {
      channel: '#payments', text: 'Received 1,249.50 EUR', quote: 'Two "large" crates', event: 'PAYMENT.RECEIVED'
    })
    t.match(body, /"reference": 9007199254740993\n/)
  },
  soap (t, { body }) {
    const lines = [{ sku: 'MUG-01', quantity: 2 }, { sku: 'TEA-07', quantity: 12 }]
    t.strictSame(JSON.parse(body), { id: '00731', customer: 'Example & Co', lines })
  },
  gateway (t, { body }) {
    t.strictSame(JSON.parse(body), { sku: 'MUG-01', name: 'Mug, salt & pepper glaze', total: '37.50' })
  },
  upload (t, { body }) {
    t.equal(body, 'Ticket: Café order\nTags: billing, urgent\nFile: order.csv (text/csv, 8 bytes)\n')
  },
  mock (t, { headers, body }) {
    t.equal(headers.get('x-in-stock'), '5')
    t.strictSame(JSON.parse(body), { sku: 'MUG-01', missing: 3 })
  },
  'page-en' (t, answer) {
    assertPage(t, answer, 'en', ['<title>Hello, Guest!</title>', 'There are 3 items in your basket.', '€37.50', '<style>'])
  },
  'page-de' (t, answer) {
    assertPage(t, answer, 'de', ['<title>Hallo, Gast!</title>', 'In Ihrem Warenkorb liegt ein Artikel.', '12,50\u00a0€'])
  },
  mail (t, { body }) {
    const { html, ...rest } = JSON.parse(body)
    t.strictSame(rest, {
      to: 'customer@example.com',
      subject: 'Welcome to Example Shop, Example & Co',
      text: 'Welcome, Example & Co!\n\nYour account is ready.\nVisit the shop: https://shop.example/\n\n--\nYou get this message because customer@example.com signed up.\n'
    })
    t.match(html, '<h1 style="font-size:22px">Welcome, Example &amp; Co!</h1>')
    t.match(html, /<p class="footer" style="[^"]+">You get this message because customer@example\.com/)
    t.notMatch(html, /<style|\n/)
  }
}

for (const { id, title, status } of useCases) {
  t.test(`${title}: the ${hasCurl ? 'printed curl line' : 'request'} gets its answer`, async (t) => {
    const answer = hasCurl ? await runCurlLine(title) : await send(id)
    t.equal(answer.status, status)
    answers[id](t, answer)
  })
}

t.test('the webhook takes only a signature over its exact bytes', async (t) => {
  function signatureOf (body, secret = 'demo-secret') {
    return `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`
  }
  function post (body, signature) {
    const headers = { 'content-type': 'application/json', ...signature && { 'x-signature-256': signature } }
    return send('webhook', { body, headers })
  }
  const body = '{"event":"refund","id":7,"amount":2,"currency":"USD"}'

  const message = JSON.parse((await post(body, signatureOf(body))).body)
  t.strictSame(message, { channel: '#payments', text: 'Received 2.00 USD', event: 'REFUND', reference: 7 })
  t.equal((await post(`${body} `, signatureOf(body))).status, 401, 'the same JSON in other bytes')
  t.equal((await post(body, signatureOf(body, 'other'))).status, 401, 'another secret')
  t.equal((await post(body, 'sha256=00')).status, 401, 'a short signature')
  t.equal((await post(body)).status, 401, 'no signature')
  t.equal((await send('webhook', { body: undefined, headers: {} })).status, 401, 'no body')
  t.equal((await post('{}', signatureOf('{}'))).status, 400, 'signed, but no payment')

  const form = new URLSearchParams(JSON.parse(body))
  const headers = { 'x-signature-256': signatureOf(String(form)) }
  t.equal((await send('webhook', { body: form, headers })).status, 400, 'signed, but no JSON')
})

t.test('the gateway turns a SOAP fault into JSON', async (t) => {
  const { status, body } = await send('gateway', { body: '{"sku":"<none>","quantity":1}' })
  t.strictSame([status, JSON.parse(body)], [422, { error: 'There is no article <none>' }])
})

t.test('the mock grants what is in stock', async (t) => {
  const { status, body } = await send('mock', { url: '/mock/stock/TEA-07?quantity=5' })
  t.equal(status, 200)
  t.strictSame(JSON.parse(body), { sku: 'TEA-07', reserved: 5 })
})

t.test('?lang= wins over Accept-Language, and an unknown language gets English', async (t) => {
  const german = await send('page-en', { url: '/basket?lang=de&name=%3Cb%3E' })
  assertPage(t, german, 'de', ['<h1>Hallo, &lt;b&gt;!</h1>', 'Ihr Warenkorb ist leer.'])
  assertPage(t, await send('page-en', { headers: { 'accept-language': 'fr' } }), 'en', ['<h1>Hello, Guest!</h1>'])
})

t.test('the mail follows the language, and the transform keeps a name escaped', async (t) => {
  const { body } = await send('mail', { url: '/mail/welcome?lang=de', body: '{"name":"<i>","email":"a@example.com"}' })
  t.match(JSON.parse(body), { subject: 'Willkommen im Beispielladen, <i>', text: 'Willkommen, <i>!', html: 'Willkommen, &lt;i&gt;!' })
})

t.test('a faulty request gets a 400', async (t) => {
  const faults = [
    ['soap', { body: '<a><b></a>' }],
    ['soap', { body: '<Envelope/>' }],
    ['upload', { body: '--part\r\nbroken' }],
    ['mock', { url: '/mock/stock/MUG-01?quantity=many' }],
    ['page-en', { url: '/basket?items=-1' }],
    ['mail', { body: '{"name":"a\\nBcc: b@example.com","email":"a@example.com"}' }]
  ]
  for (const [id, changes] of faults) t.equal((await send(id, changes)).status, 400, JSON.stringify(changes))
})

t.test('the front page shows template source as text', async (t) => {
  const response = await fetch(server.origin)
  t.equal(response.status, 200)
  t.match(await response.text(), '&lt;%= request.method %&gt;')
})

for (const signal of ['SIGINT', 'SIGTERM']) {
  t.test(`${signal} closes the server`, async (t) => {
    const { child, exit, origin } = await startServer(t)
    await (await fetch(`${origin}/greeting`)).text()
    child.kill(signal)
    t.strictSame(await exit, [0, null])
  })
}

t.test("a guard refuses a template's route", async (t) => {
  const statusOf = async (path) => (await fetch(server.origin + path)).status
  t.strictSame([await statusOf('/admin/sales/May'), await statusOf('/status')], [401, 200])
  const { body } = await runCurlLine('A guarded route. Without the header, it gives 401')
  t.strictSame(JSON.parse(body), { month: 'May', orders: 42 })
})
