import { readFile } from 'node:fs/promises'
import t from 'tap'
import { tsImport } from 'tsx/esm/api'
import { launch } from './chromium.js'

const { buildApp } = await tsImport('../../example/app.ts', import.meta.url)
const { useCases } = await tsImport('../../example/use-cases.ts', import.meta.url)
const TEMPLATES = new URL('../../example/templates/', import.meta.url)

const app = await buildApp()
t.teardown(() => app.close())
const openPage = await launch(t, await app.listen({ host: '127.0.0.1', port: 0 }))

/** The status and the output, once the request that the last action began has its answer. */
async function answerOn (page) {
  await page.locator('#response:not(.pending) #status span').first().waitFor()
  return { status: await page.getByRole('status').textContent(), output: await page.getByLabel('Output').textContent() }
}

async function openPlayground (t, id, options) {
  const opened = await openPage(t, options)
  await opened.page.goto(`/#${id}`)
  await answerOn(opened.page)
  return opened
}

async function sendForm (page, fields) {
  for (const [label, value] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).fill(value)
  await page.getByRole('button', { name: 'Send', exact: true }).click()
  return await answerOn(page)
}

for (const width of [1440, 360]) {
  t.test(`at ${width} px, every use case shows its templates and its answer, with no sideways scrolling`, async (t) => {
    const { page, strays, errors } = await openPlayground(t, '', { viewport: { width, height: 800 } })

    for (const { title, templates, request, status } of useCases) {
      await page.getByRole('radio', { name: title }).check()
      const answer = await answerOn(page)
      const direct = await app.inject(request)
      t.match(answer.status, new RegExp(`^${status} `), title)
      t.equal(answer.output, direct.body)
      t.equal(await page.locator('dt:text-is("content-type") + dd').textContent(), direct.headers['content-type'])

      const files = await Promise.all(templates.map((name) => readFile(new URL(`${name}.eta`, TEMPLATES), 'utf8')))
      t.strictSame(await page.locator('.sources:visible pre').allTextContents(), files)

      // A panel clips what sticks out, so the page's own width does not tell all.
      const tooWide = await page.locator('html, .panel, .sources, pre').evaluateAll((boxes) => {
        return boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.id || box.tagName)
      })
      t.strictSame(tooWide, [])
    }
    t.strictSame({ strays, errors }, { strays: [], errors: [] })
  })
}

t.test('the keyboard alone picks the webhook, edits it and signs it again', async (t) => {
  const { page } = await openPlayground(t, '')
  const { keyboard } = page
  async function tabTo (role, name) {
    await keyboard.press('Tab')
    const focused = page.getByRole(role, { name, exact: true }).and(page.locator(':focus-visible'))
    t.equal(await focused.count(), 1, `Tab reaches ${name}`)
  }

  await tabTo('radio', 'Greeting')
  await keyboard.press('ArrowRight')
  t.match(await answerOn(page), { status: '200 OK', output: 'Received 1,249.50 EUR' })

  await keyboard.press('Tab')
  t.equal(await page.locator(':focus').textContent(), 'chat-message.json')
  await tabTo('combobox', 'Method')
  for (const name of ['URL', 'Headers', 'Body']) await tabTo('textbox', name)
  await keyboard.press('ControlOrMeta+A')
  await keyboard.type('{"event":"tip","id":1,"amount":3,"currency":"€"}')
  await keyboard.press('Control+Enter')
  t.equal((await answerOn(page)).status, '401 Unauthorized')

  for (const name of ['Send', 'Re-sign and send']) await tabTo('button', name)
  await Promise.all([page.waitForResponse('/webhooks/payment'), keyboard.press('Enter')])
  t.match(await answerOn(page), { status: '200 OK', output: 'Received 3.00 €' })

  await tabTo('button', 'Reset')
  await keyboard.press('Space')
  t.match(await answerOn(page), { status: '200 OK', output: 'Received 1,249.50 EUR' })
  await tabTo('group', 'Output')
})

t.test('an edited method, URL and header are sent, and HTML shows in a sandboxed preview', async (t) => {
  const { page } = await openPlayground(t, 'soap')
  await page.getByLabel('Method').selectOption('GET')
  await sendForm(page, { URL: '/basket?name=<img src=x>', Headers: 'Accept-Language: de' })

  const preview = page.getByTitle('Preview of the HTML')
  t.equal(await preview.getAttribute('sandbox'), '')
  t.equal(await preview.contentFrame().getByRole('heading').textContent(), 'Hallo, <img src=x>!')

  await page.getByRole('radio', { name: 'Welcome e-mail' }).check()
  const heading = preview.contentFrame().getByRole('heading', { name: 'Welcome' })
  t.equal(await heading.textContent(), 'Welcome, Example & Co!')
})

t.test('a request that cannot be sent as typed is explained', async (t) => {
  const { page, strays } = await openPlayground(t, 'greeting')
  t.match(await sendForm(page, { Headers: 'no colon' }), { status: 'Not sent', output: 'name: value' })
  t.match(await sendForm(page, { Headers: 'cookie: a=1' }), { status: 'Not sent', output: 'set "cookie"' })
  const elsewhere = page.url().replace('http:', 'https:')
  t.match(await sendForm(page, { Headers: '', URL: elsewhere }), { status: 'Not sent', output: 'a path on this server' })
  t.match(await sendForm(page, { URL: '/greeting?name=again' }), { status: '200 OK', output: 'Hello again!' })
  t.strictSame(strays, [])
})
