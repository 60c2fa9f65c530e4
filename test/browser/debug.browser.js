import { test } from 'tap'
import { build, eventually } from '../helper.js'
import { folder, write } from '../store/loaders/helper.js'
import { launch } from './chromium.js'

test('a browser shows a broken edit, and what a client sent stays text', async (t) => {
  const source = (tag) => `<h1>Shop</h1>\n<ul>\n  <li>${tag}</li>\n</ul>\n<script>window.ran = true</script>`
  const root = folder(t, { 'shop.html': source('ok'), 'echo.html': "<% throw new Error(query('v')) %>" })
  const app = await build(t, { root, watch: true, strict: true, debug: true }, { forceCloseConnections: true })
  const { page, errors } = await (await launch(t, await app.listen({ host: '127.0.0.1', port: 0 })))(t)

  write(root, { 'shop.html': source('<%= uper(it.name) %>') })
  await eventually(async () => (await page.goto('/render/shop')).status() === 500)
  t.match(await page.textContent('h1'), 'Did you mean "upper"?')
  t.match(await page.textContent('p'), /shop\.html:3$/)
  t.equal(await page.textContent('mark'), '>   3 |   <li><%= uper(it.name) %></li>')
  t.equal(await page.evaluate('window.ran'), undefined)

  const hostile = '<img src=x onerror=window.ran=1>'
  await page.goto(`/render/echo?v=${encodeURIComponent(hostile)}`)
  t.match(await page.textContent('h1'), hostile)
  t.strictSame([await page.locator('img').count(), errors], [0, []])
})
