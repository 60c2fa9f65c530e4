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
  'allowed.txt': routed('OPTIONS /users', 'own')
}
const { origin, app } = await serveHere(t, { options: { templates } }, { cors: true, journal: true })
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
