// Where the features of pages meet partials, layouts and strict.
import { test } from 'tap'
import { build, failure, renderer, standalone } from '../helper.js'

async function renderAll (t, templates, callOptions, options) {
  return await (await standalone(t, { templates, defaultFormat: 'html', ...options })).renderRequest('page', {}, callOptions)
}

test("partials that await side by side keep the page's order, in fragments and in blocks", async (t) => {
  const templates = {
    page: "<% layout('base') %><%~ (await Promise.all([1, 2, 3].map((n) => includeAsync('row', { n })))).join('') %>",
    row: "<% await fragmentAsync('row', async () => { await sleep(12 - 4 * it.n) %><li><%= it.n %></li><% }) %>" +
      "<% addToBlock('head', () => { %><%= it.n %><% }) %>",
    base: "<%~ block('head') %>|<%~ it.body %>"
  }
  const rows = '<li>1</li><li>2</li><li>3</li>'
  t.strictSame([await renderAll(t, templates, { fragment: 'row' }), await renderAll(t, templates)], [rows, `123|${rows}`])
})

test('a fragment that failed was not met, and one whose function only returns its text is refused', async (t) => {
  const failed = { page: "<% try { fragment('f', () => { throw new Error('no') }) } catch {} %>" }
  t.match(await failure(renderAll(t, failed, { fragment: 'f' })), { message: 'met no fragment' })
  for (const call of ["fragment('f', () => include('a'))", "addToBlock('f', () => include('a'))", "await fragmentAsync('f', () => includeAsync('a'))"]) {
    t.match(await failure(renderAll(t, { page: `<% ${call} %>`, a: 'a' })), { message: 'takes what its function prints' }, call)
  }
})

test('a redirect or a 204 may end a template before its fragment', async (t) => {
  const rest = "<% response.fragment('f') %><h1>T</h1><% if (!it.a) return %><% fragment('f', () => {}) %>"
  const templates = { 'moved.html': `<% response.status(303) %>${rest}`, 'empty.html': `---\nstatus: 204\n---\n${rest}` }
  const app = await build(t, { templates })
  t.match(await app.inject('/render/moved'), { statusCode: 303, body: /^$/ })
  t.match(await app.inject('/render/empty'), { statusCode: 204 })
})

test('an addition is printed once, by the layout of the page or of the partial that made it', async (t) => {
  const adding = (text) => `<% addToBlock('b', () => { %>${text}<% }) %>`
  const base = "<%~ it.body %><f><%~ block('b') %></f>"
  const middle = "<% layout('base'); block('b', () => { block('c', () => {}) %>[<%~ block('b') %>]<% }) %>"
  t.equal(await renderAll(t, { page: `<% layout('middle') %>${adding('X')}`, middle, base }), '<f>[]X</f>')

  const page = `<% layout('base') %>${adding('X')}<%~ include('card') %><%~ include('card') %>`
  const card = `<% layout('box') %>c${adding('Y')}`
  t.equal(await renderAll(t, { page, card, box: "(<%~ it.body %><%~ block('b') %>)", base }), '(cY)(cY)<f>X</f>')
  t.equal(await renderAll(t, { page, card, box: '(<%~ it.body %>)', base }), '(c)(c)<f>XY</f>')
})

test('a boolean attribute is left out also where a block brings it into a tag', async (t) => {
  const page = "<% layout('base'); block('a', () => { %> disabled=\"<%= false %>\" required=\"<%= true %>\"<% }) %>"
  t.equal(await renderAll(t, { page, base: "<input <%~ block('a') %>>" }), '<input  required="true">')
})

test('a text that only looks like a boolean attribute is written as any other', async (t) => {
  const render = await renderer(t, 'html', { strict: 'all' })
  t.match(await failure(render("<script>const selected = '<%= it.typo %>'</script>")), { message: 'a value is undefined' })
  t.equal(await render('<a href="/x? open=<%= encodeURIComponent("a b") %> ">'), '<a href="/x? open=a%20b ">')

  const escaping = await renderer(t, 'html', { escapeDirectives: true })
  for (const code of ['NAME = <%= toJson([1]) %> ', "NAME = <%= it.a ? 'true' : 'false' %> ; go()"]) {
    const withName = async (name) => (await escaping(`<p x-init="${code.replace('NAME', name)}">`)).replace(name, '')
    t.equal(await withName('open'), await withName('shown'))
  }
  const style = '<p style="<%= toJson(1) %>">'
  t.equal(await escaping(style), await render(style))
})

test('strict lets a missing value turn an attribute or a class off, and still finds a gap inside one', async (t) => {
  const render = await renderer(t, 'html', { strict: 'all' })
  const off = '<p <%= attrs({ id: it.a }) %> class="<%= [it.a, { b: it.a }] %>" hidden="<%= it.a %>"><p <%= attrs(it.a) %>>'
  t.equal(await render(off), '<p  class=""><p >')
  for (const attribute of [
    "<%= attrs({ href: '/u/' + it.typo }) %>", '<%= attrs({ width: it.a / 2 }) %>',
    'class="<%= [\'col-\' + it.typo] %>"', 'hidden="<%= it.a / 2 %>"'
  ]) t.match(await failure(render(`<p ${attribute}>`)), { code: 'FST_RENDER_EXECUTION_FAILED' }, attribute)
})

test('a promise in class, and a spread of attrs, are refused', async (t) => {
  const render = await renderer(t, 'html')
  t.match(await failure(render('<p class="<%= it.a %>">', { a: Promise.resolve('a') })), { message: 'a promise' })
  t.match(await failure(render('<p <%= attrs({ ...attrs({ a: 1 }) }) %>>')), { message: 'cannot be spread' })
})

test('the chain of a partial that includes itself has the line of each include', async (t) => {
  const page = "<% if (!it.n) { %><%~ include('page', { n: 1 }) %><% } %>\n" +
    "<% if (it.n === 1) { %><%~ include('page', { n: 2 }) %><% } %>\n<%= it.a.b %>"
  t.strictSame((await failure(renderAll(t, { page }))).includedBy.map(({ line }) => line), [2, 1])
})
