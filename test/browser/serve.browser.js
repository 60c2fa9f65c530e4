import { readFile } from 'node:fs/promises'
import { createServer, get } from 'node:http'
import t from 'tap'
import { routed, serveHere } from '../tools/cli/in-process.js'
import { listening } from '../helper.js'
import { launch } from './chromium.js'

const templates = {
  'hooks/push.txt': routed('POST /push'),
  'login.txt': routed('POST /login', '<% response.header("set-cookie", "user=ada") %>'),
  'create.txt': routed('PUT /users', '<% response.header("location", "/users/1") %><%= cookie("user") %>'),
  'broken.json': routed('POST /broken', '{"size": <%= query("limt", 1) %>,\n"a": <%= it.a.b %>}'),
  'allowed.txt': routed('OPTIONS /users', 'own')
}
const { origin, app } = await serveHere(t, { options: { templates } }, { cors: true, journal: true, stubs: true })
const openPage = await launch(t, origin)

const post = (path, body, headers) => fetch(origin + path, { method: 'POST', body, headers })

async function openJournal (t) {
  app.journal.clear()
  const opened = await openPage(t)
  await opened.page.goto('/__journal')
  await opened.page.getByText('No requests yet').waitFor()
  return opened
}

t.test('a page of another origin sends credentials and reads headers, but never the journal', async (t) => {
  const other = await listening(t, createServer((request, response) => response.end('another origin')))
  const { page } = await openPage(t)
  // While it intercepts requests, Playwright answers preflights itself.
  await page.context().unrouteAll()
  await page.goto(other)
  const call = (method, path) => page.evaluate(async ([method, url]) => {
    const response = await fetch(url, { method, credentials: 'include' }).catch(() => undefined)
    return response === undefined ? 'blocked' : [response.headers.get('location'), await response.text()]
  }, [method, origin + path])

  await call('POST', '/login')
  t.strictSame(await call('PUT', '/users'), ['/users/1', 'ada'])
  t.match(app.journal.list({ path: '/users' }), [{ method: 'OPTIONS', status: 204 }, { method: 'PUT', status: 200 }])
  t.strictSame(await call('OPTIONS', '/users'), [null, 'own'])
  t.strictSame([await call('GET', '/__journal'), await call('DELETE', '/__journal')], ['blocked', 'blocked'])
  t.equal(app.journal.list({ path: '/login' }).length, 1)
})

t.test('the journal shows requests as they come, and marks those that matched nothing', async (t) => {
  const { page, strays, errors } = await openJournal(t)
  await post('/push', 'a')
  await post('/psuh', 'b')
  await page.getByText('1 matched nothing').waitFor()
  const shown = () => page.locator('tbody tr:visible').allInnerTexts()
  t.match(await shown(), [/POST\t\/psuh\t404\tNo match/, /POST\t\/push\t200\thooks\/push/])

  await page.getByLabel('Only unmatched').check()
  t.equal((await shown()).length, 1)
  await page.getByRole('button', { name: 'Clear' }).click()
  await page.getByText('No requests yet').waitFor()
  t.strictSame([app.journal.list(), strays, errors], [[], [], []])
})

t.test('a body is saved as it was sent', async (t) => {
  const { page } = await openJournal(t)
  const latin1 = Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><é/>', 'latin1')
  for (const [path, type, body, file] of [
    ['/push', 'application/json', Buffer.from('{"id": 12345678901234567890, "sum": 1.50}'), 'hooks-push.json'],
    ['/soap/a?b', 'text/xml', latin1, 'soap-a.xml'],
    ['/logo', 'image/png', Buffer.from([0x89, 0xff]), 'logo.bin']
  ]) {
    await post(path, body, { 'content-type': type })
    await page.getByRole('cell', { name: path, exact: true }).click()
    await page.getByRole('heading', { name: path }).waitFor()
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Save the body').click()])
    t.strictSame([download.suggestedFilename(), await readFile(await download.path())], [file, body])
  }
})

t.test('what a client sent stays text', async (t) => {
  const { page, strays, errors } = await openJournal(t)
  const markup = '</pre></script><img/src=x/onerror=document.title=1>'
  await post('/a', markup, { 'content-type': 'text/html', 'x-a': markup })
  // `fetch` would encode the URL.
  await new Promise((resolve) => get(origin, { path: `/${markup}` }, (response) => resolve(response.resume())))

  await page.getByRole('cell', { name: '/a', exact: true }).click()
  await page.getByRole('heading', { name: 'POST /a' }).waitFor()
  t.equal(await page.locator('#body').textContent(), markup)
  t.match(await page.locator('#headers').textContent(), `x-a: ${markup}`)
  await page.getByRole('cell', { name: markup }).click()
  await page.getByRole('heading', { name: `GET /${markup}` }).waitFor()
  t.strictSame([await page.locator('img').count(), await page.title(), strays, errors], [0, 'Journal', [], []])
})

t.test('a page of another origin can neither add a stub nor take one away', async (t) => {
  const other = await listening(t, createServer((request, response) => response.end('another origin')))
  const { page } = await openPage(t)
  await page.context().unrouteAll()
  await page.goto(other)
  t.teardown(app.stubs.add('/kept', { status: 202 }))

  const outcomes = await page.evaluate(async (url) => {
    const body = JSON.stringify({ filter: '/added', answer: {} })
    const outcomes = []
    for (const init of [
      { method: 'POST', body, headers: { 'content-type': 'application/json' } },
      { method: 'DELETE' },
      { method: 'POST', body, mode: 'no-cors' },
      { method: 'POST', body, mode: 'no-cors', headers: { 'content-type': 'text/plain; application/json' } },
      { method: 'POST', body: new Blob([body]), mode: 'no-cors' },
      { method: 'POST', body: new Blob([body], { type: 'application/json' }), mode: 'no-cors' }
    ]) outcomes.push(await fetch(url, init).then(({ type }) => type, () => 'blocked'))
    return outcomes
  }, `${origin}/__stubs`)
  t.strictSame(outcomes.slice(0, 3), ['blocked', 'blocked', 'opaque'])
  t.strictSame([(await post('/added')).status, (await post('/kept')).status], [404, 202])
})

t.test('a request shows its response, its error, its notes and the nearest route', async (t) => {
  const { page, errors } = await openJournal(t)
  await post('/broken?limit=5', '{"sum":1.50}', { 'content-type': 'application/json' })
  await post('/psuh')

  await page.getByRole('cell', { name: '/broken' }).click()
  await page.getByRole('heading', { name: 'Response: 500' }).waitFor()
  t.match(await page.locator('#problem').innerText(), /line 5[^]*> +5 \| "a": <%= it\.a\.b %>/)
  t.match(await page.locator('#notes').innerText(), '"limt" is not in')
  t.equal(await page.locator('#body').innerText(), '{\n  "sum": 1.50\n}')
  t.match(await page.locator('#response-body').innerText(), '\n  "statusCode": 500,')
  const [problem, sample] = await Promise.all(['#problem', '#sample'].map((id) => page.locator(id).boundingBox()))
  t.ok(problem.y < sample.y)

  await page.context().grantPermissions(['clipboard-read', 'clipboard-write'])
  await page.getByRole('button', { name: 'Copy as curl' }).click()
  await page.getByRole('button', { name: 'Copied' }).waitFor()
  t.match(await page.evaluate(() => navigator.clipboard.readText()), /^curl [^]*--data-raw '\{"sum":1\.50\}'$/)

  await page.getByRole('cell', { name: '/psuh' }).click()
  await page.getByText('The nearest route is POST /push', { exact: true }).waitFor()
  await page.getByLabel('Search').fill('sum')
  await page.getByText('1 request found').waitFor()
  t.strictSame([await page.locator('tbody tr').count(), errors], [1, []])
})

t.test('a running call and a stub are marked, and the row follows the call', async (t) => {
  const { page } = await openJournal(t)
  app.stubs.add('POST /slow', { status: 503, delay: 60_000, times: 1 })
  const client = new AbortController()
  const call = fetch(`${origin}/slow`, { method: 'POST', signal: client.signal }).catch(() => {})
  await page.getByRole('row', { name: /\/slow running Stub/ }).click()
  await page.getByRole('heading', { name: 'Response: running' }).waitFor()
  client.abort()
  await call
  await page.getByRole('heading', { name: 'Response: no answer' }).waitFor()
  t.equal(await page.locator('#unmatched').innerText(), '')
})
