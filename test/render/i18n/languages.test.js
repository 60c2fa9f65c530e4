import { test } from 'tap'
import { build } from '../../helper.js'

const translations = {
  en: { hi: 'Hello %{name}', only: 'English', cart: { zero: 'none', one: '%{count} item', other: '%{count} items' }, nav: { home: 'Home' } },
  de: { hi: 'Hallo %{name}', nav: { home: 'Start' } },
  'de-CH': { hi: 'Grüezi %{name}' },
  pt_br: { hi: 'Olá %{name}' },
  pl: { cart: { one: 'one', few: 'few', many: 'many', other: 'other' } }
}
const templates = {
  'hi.html': '<%= T("hi", { name: "<%{name}>" }) %> <%= T("nav.home") %> <%= T("only") %>',
  cart: '<%= it.counts.map((count) => T("cart", { count })).join() %>',
  formats: '<%= formatNumber(1234.5) %> <%= formatDate("2026-03-01", { dateStyle: "long" }) %>',
  missing: '<%= T("no.such") %> <%= T("constructor") %>',
  plain: 'plain'
}

function start (t, more) {
  return build(t, { templates, i18n: { translations, defaultLocale: 'en', ...more } })
}

test('Accept-Language picks the locale, by q-value and with region fallback', async (t) => {
  const app = await start(t)
  const cases = [
    [undefined, 'en', 'Hello', 'Home'], ['fr, de;q=0.5, en;q=0.4', 'de', 'Hallo', 'Start'], ['de-AT', 'de', 'Hallo', 'Start'], ['DE-ch', 'de-CH', 'Grüezi', 'Start'],
    ['pt-PT', 'pt-BR', 'Olá', 'Home'], ['de;q=0, *', 'en', 'Hello', 'Home'], ['!!, x-klingon, de;q=0.1', 'de', 'Hallo', 'Start']
  ]
  for (const [header, language, hello, home] of cases) {
    const { body, headers } = await app.inject({ url: '/render/hi', headers: header && { 'accept-language': header } })
    t.strictSame([body, headers['content-language'], headers.vary], [`${hello} &lt;%{name}&gt; ${home} English`, language, 'Accept-Language'], header)
  }
  const { headers } = await app.inject('/render/plain')
  t.strictSame([headers['content-language'], headers.vary], [undefined, undefined], 'a reply that used no locale names none')
})

test("the call's locale comes first, then locale(request)", async (t) => {
  const app = await start(t, { locale: (request) => request.query.lang })
  app.get('/fixed', (request, reply) => reply.renderRequest('hi', {}, { locale: 'en' }))
  const language = async (url) => (await app.inject({ url, headers: { 'accept-language': 'pt' } })).headers['content-language']
  t.equal(await language('/fixed?lang=de'), 'en')
  t.equal(await language('/render/hi?lang=de'), 'de')
  for (const lang of ['fr', '%0d%0a', '']) t.equal(await language(`/render/hi?lang=${lang}`), 'pt-BR', lang)
})

test('count picks the plural form by the rules of the language that has the message', async (t) => {
  const app = await start(t)
  const counts = [0, 1, '2', 5, 1.5]
  t.equal(await app.renderRequest('cart', { counts }), 'none,1 item,2 items,5 items,1.5 items')
  t.equal(await app.renderRequest('cart', { counts }, { locale: 'pl' }), 'many,one,few,many,other')
  t.equal(await app.renderRequest('cart', { counts }, { locale: 'pt' }), 'none,1 item,2 items,5 items,1.5 items')
})

test('dates and numbers follow the locale, also one without translations', async (t) => {
  const app = await start(t)
  t.equal((await app.inject({ url: '/render/formats', headers: { 'accept-language': 'de' } })).body, '1.234,5 1. März 2026')
  t.equal(await app.renderRequest('formats', {}, { locale: 'es' }), '1234,5 1 de marzo de 2026')

  const { body, headers } = await (await build(t, { templates })).inject({ url: '/render/formats', headers: { 'accept-language': 'de' } })
  t.strictSame([body, headers.vary], ['1,234.5 March 1, 2026', undefined], 'without i18n, the request has no say')
})

test('a missing key prints itself and warns once', async (t) => {
  const app = await start(t)
  for (let i = 0; i < 2; i++) t.equal(await app.renderRequest('missing'), 'no.such constructor')
  const warnings = app.logs.filter(({ severity }) => severity !== 'note')
  t.strictSame(warnings.map((line) => line.key ?? line.template), ['missing', 'missing', 'no.such', 'constructor'], 'after the two findings at load')
})

test('YAML and JSON files are merged under the inline translations', async (t) => {
  const root = t.testdir({
    'a.yml': 'en:\n  price: 1.50\n  hi: file\nno:\n  hi: Hei\n  price:\n',
    more: { 'b.json': '{"en":{"nav":{"away":"Away"}}}' }
  })
  const app = await build(t, {
    templates: { all: '<%= ["price", "hi", "nav.away"].map((key) => T(key)).join() %>' },
    i18n: { root, translations: { en: { hi: 'inline' } }, defaultLocale: 'en' }
  })
  t.equal(await app.renderRequest('all'), '1.50,inline,Away')
  t.equal(await app.renderRequest('all', {}, { locale: 'no' }), '1.50,Hei,Away')
})
