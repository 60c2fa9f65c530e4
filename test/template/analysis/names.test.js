import { test } from 'tap'
import { build, failure, renderer } from '../../helper.js'

const HOSTILE = 'onclick=alert(1)'

test("a variable or an app's helper has none of the rights of the built-in of its name", async (t) => {
  const refused = { code: 'FST_RENDER_COMPILE_FAILED', message: /cannot be an attribute name/ }
  for (const call of ["tern(it.a, 'a', 'b')", 'htmlSafe(it.a)']) {
    const [name] = call.split('(')
    const source = `<p <%= ${call} %>>`
    const helpers = { [name]: (value) => value }
    const render = await renderer(t, 'html')
    t.match(await failure(render(`<% const ${name} = (x) => x %>${source}`, { a: HOSTILE })), refused, 'a variable')
    t.match(await failure(render(source, { a: HOSTILE }, { helpers })), refused, "a call's helper")
    t.match(await failure((await renderer(t, 'html', { helpers }))(source, { a: HOSTILE })), refused, "the app's helper")
  }
})

test('tern may leave its last branch out, also in a tag', async (t) => {
  const render = await renderer(t, 'html', { strict: 'all' })
  t.equal(await render("<input <%= tern(it.on, 'checked') %>>", { on: true }), '<input checked>')
  t.equal(await render("<input <%= tern(it.on, 'checked') %>>", { on: false }), '<input >')
})

test('two variables of one name are told apart', async (t) => {
  const render = await renderer(t, 'html', { templates: { 'nav.html': '<nav>' }, strict: 'all' })
  const twice = "<% { const s = include('nav'); output(s) } const s = 'a = 1' %><script><%~ s %></script>"
  t.equal(await render(twice), '<nav><script>a = 1</script>')

  const shadowed = '<% { const { title } = it; output(title) } %><%= title(it.nmae) %>'
  t.match(await failure(render(shadowed, { title: 'a' })), { message: /so title leaves a gap/ })
})

test("encodeURI and encodeURIComponent both refuse a missing value under 'all'", async (t) => {
  const render = await renderer(t, 'txt', { strict: 'all' })
  for (const name of ['encodeURI', 'encodeURIComponent']) {
    t.match(await failure(render(`<%= ${name}(it.missing) %>`)), { message: `so ${name} leaves a gap` })
  }
})

test('a value before && has been tested, and one after it has not', async (t) => {
  const render = await renderer(t, 'txt', { strict: 'all' })
  t.equal(await render("<%= it.errors.name && 'bad' %>", { errors: {} }), '')
  t.equal(await render("<%= it.errors.name && 'bad' %>", { errors: { name: 'short' } }), 'bad')
  t.match(await failure(render('<%= it.user && it.user.nmae %>', { user: {} })), { message: /is undefined/ })
})

test('a function that writes, where its result is printed, is told of capture', async (t) => {
  const render = await renderer(t, 'html', { templates: { 'card.html': '<%~ it.slot() %>' }, strict: true })
  const source = "<% const slot = () => { %>a<% } %><%~ include('card', { slot }) %>"
  t.match(await failure(render(source)), { template: 'card.html', message: /capture\(/ })
})

test('the dependencies are what the real include and layout name, in any quotes', async (t) => {
  const templates = {
    nav: '',
    base: '<%~ it.body %>',
    page: '<% layout(`base`) %><%~ include(`nav`) %><% { const include = String; include("none") } %>'
  }
  t.strictSame((await build(t, { templates })).templates.info('page').dependencies, ['base', 'nav'])
})
