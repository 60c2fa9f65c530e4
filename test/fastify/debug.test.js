import { join } from 'node:path'
import { test } from 'tap'
import { build, eventually } from '../helper.js'
import { folder, write } from '../store/loaders/helper.js'

const BROWSER = { accept: 'text/html,*/*;q=0.8' }
const FAILING = '<h1>Hi</h1>\n<%= it.secretName.first %>\n<script>alert(1)</script>'

test('a fault is answered with its file, line and excerpt', async (t) => {
  const root = folder(t, { 'page.html': "<%~ include('part') %>", 'part.html': FAILING })
  const app = await build(t, { root, debug: true })
  const answer = await app.inject('/render/page')
  t.match(answer.json(), {
    statusCode: 500,
    code: 'FST_RENDER_EXECUTION_FAILED',
    template: 'part.html',
    path: join(root, 'part.html'),
    line: 2,
    excerpt: '>   2 | <%= it.secretName.first %>'
  })

  const page = await app.inject({ url: '/render/page', headers: BROWSER })
  t.has(page, { statusCode: 500, headers: { 'content-type': 'text/html; charset=utf-8' } })
  t.match(page.body, `${join(root, 'part.html')}:2`)
  t.match(page.body, '<mark>>   2 | &lt;%= it.secretName.first %></mark>')
  t.notMatch(page.body, '<script')
})

test('without the option, no source reaches a client, and the last good version serves', async (t) => {
  const root = folder(t, { 'page.html': FAILING, 'good.html': 'old' })
  const app = await build(t, { root, watch: true, strict: true })
  for (const headers of [{}, BROWSER]) {
    const { statusCode, body } = await app.inject({ url: '/render/page', headers })
    t.equal(statusCode, 500)
    t.notMatch(body, /secretName|alert|render-request-/)
  }
  write(root, { 'good.html': '<% if ( %>' })
  await eventually(() => app.logs.some(({ err }) => err?.code === 'FST_RENDER_COMPILE_FAILED'))
  t.equal((await app.inject('/render/good')).body, 'old')
})

test('a refused edit answers with its fault until it is mended, in a route, a partial and a new file', async (t) => {
  const page = "---\nroute: GET /page\n---\n<%~ include('nav') %>"
  const root = folder(t, { 'page.html': page, 'nav.html': 'nav' })
  const app = await build(t, { root, watch: true, strict: true, routes: true, debug: true })
  async function edit (files, url, status) {
    write(root, files)
    return await eventually(async () => {
      const answer = await app.inject(url)
      return answer.statusCode === status && !answer.body.includes('NOT_FOUND') && answer
    })
  }
  await app.ready()

  const refused = { code: 'FST_RENDER_COMPILE_FAILED' }
  t.has((await edit({ 'page.html': `${page}<% if ( %>` }, '/page', 500)).json(), { ...refused, template: 'page.html' })
  t.equal((await edit({ 'page.html': page }, '/page', 200)).body, 'nav')
  t.has((await edit({ 'nav.html': '<%= uper(1) %>\n<%= lowr(1) %>' }, '/page', 500)).json(), {
    ...refused, errors: [{ template: 'nav.html', line: 1 }, { template: 'nav.html', line: 2 }]
  })
  t.equal((await edit({ 'nav.html': 'new' }, '/page', 200)).body, 'new')
  t.has((await edit({ 'fresh.txt': '<% ) %>' }, '/render/fresh', 500)).json(), { ...refused, template: 'fresh.txt' })
})

test("the app's error handler runs, and answers all that is not a template's fault", async (t) => {
  const templates = { a: FAILING, b: "<%= required(query('id'), 'id') %>", c: '<% abort(503) %>' }
  const app = await build(t, { templates, debug: true })
  const handled = []
  app.setErrorHandler((error) => `handled ${handled.push(error)}`)
  app.get('/:name', async (request) => await request.renderRequest(request.params.name))
  app.get('/', () => { throw new Error('own') })
  t.has((await app.inject('/a')).json(), { statusCode: 500, line: 2 })
  for (const [i, url] of ['/b', '/c', '/'].entries()) t.equal((await app.inject(url)).body, `handled ${i + 2}`)
})

test('it warns in production', async (t) => {
  t.strictSame((await build(t, { debug: true })).logs, [])
  t.intercept(process, 'env', { value: { ...process.env, NODE_ENV: 'production' } })
  t.match((await build(t, { debug: true })).logs, [{ msg: /"debug".*production/ }])
})

test('a fault in a long line of a partial shows its tag, and the templates that led to it', async (t) => {
  const templates = {
    'base.html': "<%~ it.body %>\n<%~ include('menu') %>",
    'menu.html': "\n\n<% [1].forEach(() => { %><%~ include('item') %><% }) %>",
    'item.html': `${'<i></i>'.repeat(100)}<%= it.user.name %>${'<b></b>'.repeat(100)}`,
    'page.html': 'a'
  }
  const app = await build(t, { templates, layouts: ['base'], debug: true })
  const { excerpt, excerptOffset, column, includedBy } = (await app.inject('/render/page')).json()
  t.strictSame(includedBy, [{ template: 'menu.html', line: 3 }, { template: 'base.html', line: 2 }, { template: 'page.html' }])
  t.match(excerpt.slice('>   1 | '.length + column - 1 - excerptOffset), /^name %>/)

  const { body } = await app.inject({ url: '/render/page', headers: { accept: 'text/html' } })
  t.match(body, '<b>&lt;%= it.user.name %></b>')
  t.match(body, /included by <code>menu.html:3[^]*base.html:2[^]*a layout of <code>page.html/)
})
