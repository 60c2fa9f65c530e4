/* eslint-disable no-template-curly-in-string */
// Completion, hover, definition and quick fixes, as far as they need no TypeScript.
import t from 'tap'
import { folder } from '../../store/loaders/helper.js'
import { startEditor } from './editor.js'

const root = folder(t, {
  'render-request.config.mjs': "export default { helpers: { mine () {} }, i18n: { root: './locales', defaultLocale: 'en' } }",
  'locales/de.json': '{"de": {\n  "cart": {"empty": "Leer"}}}',
  'locales/en.yaml': 'en:\n  cart:\n    empty: Empty, %{name}\n  items:\n    one: One\n    other: Many',
  'samples/order.xml': '<s:Order xmlns:s="urn:s" id="1"><Line sku="a"><Qty>1</Qty></Line><Ship-To/></s:Order>',
  'templates/base.html.eta': '<%~ it.body %>',
  'templates/parts/card.html.eta': 'a',
  'templates/parts/card.txt.eta': 'a'
})
const editor = await startEditor(t, root)
const PAGE = 'templates/parts/page.txt.eta'
const XML = '---\nexpects:\n  xml: ../../samples/order.xml\n---\n'
const labels = (typed) => editor.labels(PAGE, typed)

t.test('names complete, also in a tag that is half typed', async (t) => {
  for (const typed of [
    '<% for (const line of it.a) { %><%= up‸ %><% } %>',
    '<% for (const line of it.a) { %><%= ‸',
    '<% for (const line of it.a) { %><%= lower(‸\n<% } %>',
    '<% it.a.forEach((line) => { %>😀<%= { a: [`${‸ %>',
    '<% try { for (const line of it.a) { %><%= line ? ‸ %><% } } catch {} %>',
    "<% for (const line of it.a) { /* ( */ if (/\\(/.test('[') && ‸"
  ]) {
    const offered = await labels(typed)
    t.strictSame(['line', 'upper', 'mine', 'request'].filter((name) => !offered.includes(name)), [], typed)
  }
  t.notOk((await labels('<% { const inner = 1 } %><%= ‸ %>')).includes('inner'))
  for (const typed of ['up‸', '<%= 1 %> up‸', '<%= "up‸" %>', '<% // up‸ %>']) t.strictSame(await labels(typed), [], typed)
  t.equal(await editor.complete(PAGE, '😀\r\n😀<%= up‸', 'upper'), '😀\r\n😀<%= upper')
  t.match((await editor.ask('completion', PAGE, '<%= ‸')).find(({ label }) => label === 'upper'), { detail: 'upper(text)' })
})

t.test('the fields of request, response, meta and the parameters complete', async (t) => {
  const head = '---\nroute: GET /a/:id/:part\nmy-key: 1\n---\n'
  for (const typed of ['<%= request.‸', '<%= it. %><% try { %><%= request.‸', '<% const { ‸ } = request %>', '<% const r = request %><%= r?.js‸ %>']) {
    t.ok((await labels(typed)).includes('json'), typed)
  }
  t.equal(await editor.complete(PAGE, '<%= request.qu‸ery %>', 'headers'), '<%= request.headers %>')
  t.ok((await labels('<% response.‸')).includes('status'))
  t.strictSame(await labels(`${head}<%= request.params.‸ %>`), ['id', 'part'])
  t.equal(await editor.complete(PAGE, `${head}<%= meta.‸`, 'my-key'), `${head}<%= meta["my-key"]`)
  t.equal(await editor.complete(PAGE, `${head}<%= meta['my-‸']`, 'my-key'), `${head}<%= meta['my-key']`)
  t.strictSame(await labels('<% const request = {} %><%= request.‸'), [])
})

t.test('templates and translation keys complete', async (t) => {
  t.strictSame(await labels("<%~ include('‸"), ['base', 'parts/card'])
  t.strictSame(await labels("<% layout('./‸') %>"), ['../base', './card'])
  t.equal(await editor.complete(PAGE, "<%~ include('parts/c‸') %>", 'parts/card'), "<%~ include('parts/card') %>")
  t.strictSame(await labels('<%= T("‸'), ['cart.empty', 'items'])
  t.equal(await editor.complete(PAGE, "<%= T('cart.‸') %>", 'cart.empty'), "<%= T('cart.empty') %>")
})

t.test('the front matter completes', async (t) => {
  t.equal(await editor.complete(PAGE, '---\nsta‸', 'status'), '---\nstatus: ')
  t.equal(await editor.complete(PAGE, '---\nst‸auts: 1', 'status'), '---\nstatus: 1')
  t.strictSame(await labels('---\nexpects:\n  ‸\n---\n'), ['it', 'json', 'xml'])
  t.ok((await labels('---\nallow: [unk‸]\n---\n')).includes('unknown-name'))
  for (const typed of ['---\ntitle: ‸\n---\n', '---\nexpects:\n  json: ‸', '---\na: 1\n---\n‸']) t.strictSame(await labels(typed), [])
})

t.test('XML names complete from the samples', async (t) => {
  for (const [typed, expected] of [
    ["xmlText(request.xml, '‸", ['Order']],
    ["xmlText(request.xml, 's:Order/‸')", ['@id', 'Line', 'Ship-To']],
    ["xpath(request.xml, '//Line[1]/‸", ['@sku', 'Qty']],
    ["xpath(request.xml, '/‸", ['Order']],
    ["xpath(request.xml, '//‸", ['@id', '@sku', 'Line', 'Order', 'Qty', 'Ship-To']],
    ["xmlAttr(request.xml, 'Order', '‸", ['id', 'sku']],
    ['request.xml.‸', ['Order']],
    ['request.xml.Order.Line.‸', ['@sku', 'Qty']]
  ]) t.strictSame(await labels(`${XML}<%= ${typed}`), expected, typed)
  const typed = `${XML}<%= xmlText(request.xml, 'Order/Ship-‸') %>`
  t.match(await editor.complete(PAGE, typed, 'Ship-To'), "'Order/Ship-To')")
  for (const code of ["xmlText(request.xml, '‸", 'request.xml.‸']) t.strictSame(await labels(`<%= ${code}`), [])
})

t.test('hover shows a signature with its help, and the texts of a translation', async (t) => {
  const hover = async (typed) => (await editor.ask('hover', PAGE, typed))?.contents.value
  t.match(await hover('😀<%= up‸per(it.a) %>'), /upper\(text\)[^]*\n\n\w/)
  t.match(await hover('<% response.sta‸tus(201) %>'), 'response.status(code)')
  t.match(await hover('<%= request.que‸ry.a %>'), 'first value of each name')
  t.match(await hover("<%= T('cart.‸empty') %>"), /de: Leer\nen: Empty, %\{name\}/)
  t.match(await hover("<%= T('it‸ems') %>"), 'en one: One\nen other: Many')
  for (const typed of ['up‸per', '<% const upper = 1 %><%= up‸per %>', "<%= T('n‸o') %>", '<%= up‸per( %>']) {
    t.equal(await hover(typed), undefined, typed)
  }
})

t.test('definition finds a partial, a layout, a sample and a translation', async (t) => {
  for (const [typed, expected] of [
    ["<%~ include('./ca‸rd') %>", ['templates/parts/card.txt.eta:0:0']],
    ["<% layout('ba‸se') %>", ['templates/base.html.eta:0:0']],
    [XML.replace('order', 'or‸der'), ['samples/order.xml:0:0']],
    ["<%= T('cart.em‸pty') %>", ['locales/en.yaml:2:4', 'locales/de.json:1:11']],
    ["<%~ include('mis‸sing') %>", []]
  ]) t.strictSame(await editor.definitions(PAGE, typed), expected, typed)
})

t.test('a quick fix puts the suggested name in, or allows the finding', async (t) => {
  t.strictSame(await editor.fixes(PAGE, 'a\r\n😀<%= ‸uper(it.a) %>\r\n<%= lwer(1) %>'), {
    'Change to "upper"': 'a\r\n😀<%= upper(it.a) %>\r\n<%= lwer(1) %>',
    'Allow unknown-name here': 'a\r\n😀<%= /* allow unknown-name */ uper(it.a) %>\r\n<%= lwer(1) %>'
  })
  t.match(Object.values(await editor.fixes(PAGE, '<%= `a\n b ${‸uper(1)}` %>')).at(-1), ' b ${/* allow unknown-name */ uper')
  for (const typed of ['<%\n  const a = 1\n\n  ‸uper(a)\n%>', 'a ‸<= b %>', '---\n‸delay: 5\n---\n', '<%~ ‸include("x") %>']) {
    const [, allowed] = Object.entries(await editor.fixes(PAGE, typed)).find(([title]) => title.startsWith('Allow'))
    await editor.type(PAGE, allowed)
    t.strictSame(await editor.diagnostics(PAGE), [], allowed)
  }
  t.strictSame(editor.messages, [])
})
