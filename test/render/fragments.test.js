import { test } from 'tap'
import { build, failure, standalone } from '../helper.js'

const templates = {
  'base.html': "<head><%~ block('head') %></head><%~ it.body %>",
  'row.html': "<% await sleep(1) %><% fragment('name', () => { %><b><%= it.name %></b><% }) %>",
  'list.html': `---
route: GET /list
---
<% if (query('part', null) !== null || header('hx-request')) response.status(201).fragment(query('part')) -%>
<ul><% await fragmentAsync('rows', async () => { for (const name of ['<', 'b']) { %><li><%~ await includeAsync('row', { name }) %><% } }) %></ul>`
}
const ROWS = '<li><b>&lt;</b><li><b>b</b>'
const options = { templates, layouts: ['base'], strict: 'all' }

test('one template gives the page, the page alone, or one of its fragments', async (t) => {
  const app = await build(t, { ...options, routes: true })
  app.get('/own', (request, reply) => reply.renderRequest('list', {}, { fragment: request.query.name }))
  const bodyOf = async (url, headers) => (await app.inject({ url, headers })).body

  t.equal(await bodyOf('/list'), `<head></head><ul>${ROWS}</ul>`)
  t.equal(await bodyOf('/own'), `<head></head><ul>${ROWS}</ul>`)
  t.equal(await bodyOf('/list', { 'hx-request': 'true' }), `<ul>${ROWS}</ul>`)
  t.equal(await bodyOf('/own?name=rows'), ROWS)
  t.equal(await bodyOf('/own?name=rows&part=name'), '<b>&lt;</b><b>b</b>', 'the template wins, and a repeated one adds up')
  t.has(await app.inject('/list?part=rows'), { body: ROWS, statusCode: 201, headers: { 'content-type': 'text/html; charset=utf-8' } })
})

test('respond and the calls that return their output take a fragment too', async (t) => {
  const renderer = await standalone(t, options)
  t.equal(await (await renderer.respond('list', {}, { request: { url: '/?part=rows' } })).text(), ROWS)
  t.equal(await renderer.renderRequest('list', {}, { request: {}, fragment: 'rows', layouts: ['base'] }), ROWS)
  t.match(await failure(renderer.renderFormats('list', {}, { fragment: 'rows' })), { code: 'FST_RENDER_INVALID_CONFIG' })
})

test("a fragment leaves out the page's layout, keeps a partial's, and may be chosen late", async (t) => {
  const renderer = await standalone(t, {
    templates: {
      'box.html': '[<%~ it.body %>]',
      'card.html': "<% layout('box') %>card",
      'late.html': '<% response.fragment(it.late) %>(<%~ it.body %>)',
      'page.html': "<% layout(it.layout) %>a<%~ block('side', () => { fragment('f', () => { %><%~ include('card') %><% }) }) %>"
    }
  })
  t.equal(await renderer.renderRequest('page', { layout: 'box' }, { fragment: 'f' }), '[card]')
  t.equal(await renderer.renderRequest('page', { layout: 'late', late: 'f' }), '[card]')
  t.equal(await renderer.renderRequest('page', { layout: 'late' }), 'a')
})

test('a fragment that the render never met is an error, with a line and the nearest name', async (t) => {
  const app = await build(t, { ...options, routes: true })
  const unknown = { code: 'FST_RENDER_TEMPLATE_NOT_FOUND', template: 'list.html', message: /"rwos". Did you mean "rows"/ }
  t.match(await failure(app.renderRequest('list', {}, { request: { url: '/?part=rwos' } })), { ...unknown, line: 4 })
  t.match(await failure(app.renderRequest('list', {}, { request: {}, fragment: 'rwos' })), { ...unknown, line: 5 })
  t.match((await app.inject('/list?part=other')).json(), { statusCode: 500, message: /It met name, rows$/ })
  t.match(await failure(app.renderRequest('base', { body: '' }, { fragment: 'a' })), { message: /none at all/ })

  await app.templates.update('moved.html', "<% response.fragment('form').status(303).header('location', '/') %>")
  t.equal((await app.inject('/render/moved')).statusCode, 303)
})

test('a fragment cannot begin or end inside a tag, a script or an attribute', async (t) => {
  const renderer = await standalone(t, { templates: { 'part.html': "<% fragment('f', () => { %><%= it.v %><% }) %>" } })
  for (const around of ['<p §>', '<script>§</script>', '<a href="§">', '<!-- § -->', '<title>§</title>']) {
    const direct = renderer.templates.update('a.html', around.replace('§', "\n<% fragment('f', () => { %>a<% }) %>"))
    t.match(await failure(direct), { code: 'FST_RENDER_COMPILE_FAILED', line: 2, message: /fragment cannot begin/ }, around)
    await renderer.templates.update('a.html', around.replace('§', "<%~ include('part') %>"))
    t.match(await failure(renderer.renderRequest('a', { v: 1 })), { template: 'part.html', message: /fragment cannot begin/ })
  }
  t.match(await failure(renderer.templates.update('a.html', "<% fragment('f', () => { %><a title=\"<% }) %>\">")), { message: /or end/ })
})

test('a fragment is escaped as HTML of its own, and in the page for where it stands', async (t) => {
  const source = "<svg><% fragment('f', () => { %><title><a href=\"/<%= it.v %>\"></title><% }) %></svg>"
  const renderer = await standalone(t, { templates: { 'a.html': source } })
  t.equal(await renderer.renderRequest('a', { v: '</' }), '<svg><title><a href="/%3C%2F"></title></svg>')
  t.equal(await renderer.renderRequest('a', { v: '</' }, { fragment: 'f' }), '<title><a href="/&lt;/"></title>')
})

test('addToBlock adds to what the layout prints, once for each text', async (t) => {
  const renderer = await standalone(t, {
    strict: 'all',
    templates: {
      'base.html': "<%~ block('head', () => { %><meta><% }) %>|<%~ await blockAsync('foot') %>|<%~ it.body %>",
      'inner.html': "<% layout('base') %><%~ include('map', { v: 'z' }) %><%~ it.body %>",
      'map.html': "<% addToBlock('head', () => { %><script src=\"/<%= it.v %>\"></script><% }) %>m",
      'page.html': `<% layout('inner'); if (it.own) block('head', () => { %><link><% }) -%>
<% addToBlock('foot', () => { %>f<% }) %><% for (const v of ['a/', 'b', 'a/']) { %><%~ include('map', { v }) %><% } %>`
    }
  })
  const scripts = ['a%2F', 'b', 'z'].map((name) => `<script src="/${name}"></script>`).join('')
  t.equal(await renderer.renderRequest('page'), `<meta>${scripts}|f|mmmm`)
  t.equal(await renderer.renderRequest('page', { own: true }), `<link>${scripts}|f|mmmm`)
})

test('an addition that comes after its block was printed is an error', async (t) => {
  const templates = { 'base.html': "<%~ block('head') %><%~ include('map') %>", 'map.html': "\n<% addToBlock('head', () => { %>a<% }) %>" }
  const renderer = await standalone(t, { templates })
  t.match(await failure(renderer.renderRequest('base')), { template: 'map.html', line: 2, message: /"head" was already printed/ })
})

test('the helpers say how they are called', async (t) => {
  const renderer = await standalone(t, { logger: { warn () {}, error () {} } })
  for (const [code, message] of [
    ["fragment('a')", /takes a name and a function/], ['addToBlock(() => {})', /takes a name and a function/],
    ["fragment('a', async () => {})", /await fragmentAsync/], ['response.fragment(true)', /takes the name of a fragment/]
  ]) {
    await renderer.templates.update('a.html', `<% ${code} %>`)
    t.match(await failure(renderer.renderRequest('a')), { message }, code)
  }
})

test('the rules know the helpers of pages', async (t) => {
  const logger = { warn () {}, error () {} }
  for (const [source, rule, message] of [
    ["<% fragmentAsync('a', async () => {}) %>", 'missing-await', /fragmentAsync/],
    ["<% addToBlock('haed', () => { %>a<% }) %>", 'unused-block', /Did you mean "head"/],
    ["<% response.fragment('rwos'); fragment('rows', () => {}) %>", 'bad-argument', /Did you mean "rows"/],
    ["<a <%= attrs({ 'data id': 1 }) %>>", 'bad-argument', /Did you mean "data-id"/],
    ['<a <% attrs({ id: 1 }) %>>', 'unused-value', /dropped/],
    ['<html lang="<%= locale %>">', 'unknown-name', /can only be called/],
    ["<% fragment('a', () => { %><%~ query('q') %><% }) %>", 'unescaped-input', /unescaped/]
  ]) {
    const renderer = await standalone(t, { templates: { 'base.html': templates['base.html'], 'a.html': source }, logger })
    t.match(renderer.templates.check(), { length: 1, 0: { rule, message } }, source)
  }
})

test('locale gives the chosen tag, and the answer says what it depends on', async (t) => {
  const i18n = { defaultLocale: 'en', translations: { en: {}, de: {} } }
  const app = await build(t, { i18n, templates: { 'a.html': '<html lang="<%= locale() %>">' } })
  const { body, headers } = await app.inject({ url: '/render/a', headers: { 'accept-language': 'de' } })
  t.strictSame([body, headers.vary], ['<html lang="de">', 'Accept-Language'])
  t.equal(await app.renderRequest('a', {}, { locale: 'pt-br' }), '<html lang="pt-BR">')
})

test("a template's own use of these names goes on working", async (t) => {
  const renderer = await standalone(t, {
    strict: 'all',
    helpers: { attrs: () => 'own', fragment: 'text' },
    templates: {
      'helper.html': '<p title="<%= attrs() %>"><%= fragment %>',
      tested: "<%= typeof locale === 'undefined' ? 'none' : locale %>",
      hoisted: "<% var locale = locale || 'fr' %><%= locale %>"
    }
  })
  t.equal(await renderer.renderRequest('helper'), '<p title="own">text')
  t.equal(await renderer.renderRequest('tested'), 'none')
  t.equal(await renderer.renderRequest('tested', {}, { helpers: { locale: 'de' } }), 'de')
  t.equal(await renderer.renderRequest('hoisted'), 'fr')
})
