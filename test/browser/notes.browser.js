import t from 'tap'
import { tsImport } from 'tsx/esm/api'
import { launch } from './chromium.js'

const { buildApp } = await tsImport('../../example/app.ts', import.meta.url)

const app = await buildApp()
t.teardown(() => app.close())
const openPage = await launch(t, await app.listen({ host: '127.0.0.1', port: 0 }))

t.test('the search swaps in only the rows', async (t) => {
  const { page, strays, errors } = await openPage(t)
  await page.goto('/notes')
  t.strictSame([await page.locator('head script').count(), await page.locator('head style').count()], [1, 3])
  t.equal(await page.getAttribute('html', 'lang'), 'en')

  await page.getByLabel('Search').fill('order')
  await page.getByText('Descale').waitFor({ state: 'detached' })
  t.strictSame(await page.locator('#rows > *').allTextContents(), ['Order mugs', 'Order green tea'])
  t.strictSame(await page.locator('#rows > *').evaluateAll((rows) => rows.map((row) => row.className)), ['note urgent', 'note'])

  await page.getByLabel('Search').fill('<img src=x>')
  await page.getByText('No note has "<img src=x>".').waitFor()
  t.strictSame({ strays, errors, headings: await page.locator('h1').count() }, { strays: [], errors: [], headings: 1 })
})

t.test('the form comes back with its values and its error, and needs its token', async (t) => {
  const { page } = await openPage(t)
  const [title, urgent] = [page.getByLabel('New note'), page.getByLabel('Urgent')]
  async function submit () {
    const [response] = await Promise.all([page.waitForNavigation(), page.getByRole('button', { name: 'Add' }).click()])
    return response.status()
  }
  await page.goto('/notes')
  t.equal(await urgent.isChecked(), false)

  await title.fill('Order mugs')
  await urgent.check()
  t.equal(await submit(), 422)
  t.equal(await page.getByRole('alert').textContent(), 'There is such a note already.')
  t.strictSame([await title.inputValue(), await urgent.isChecked(), await title.getAttribute('aria-invalid')], ['Order mugs', true, 'true'])

  await title.fill('"Quoted" <b>')
  t.equal(await submit(), 200)
  t.equal(await page.locator('.urgent').last().textContent(), '"Quoted" <b>')

  await page.locator('[name=_csrf]').evaluate((input) => { input.value = 'forged' })
  t.equal(await submit(), 403)
})
