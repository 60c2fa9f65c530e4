import { test } from 'tap'
import { Languages } from '../../../dist/lib/render/i18n/languages.js'
import { toTables } from '../../../dist/lib/render/i18n/translation-tables.js'
import { build } from '../../helper.js'

async function checkChoices (t, cases) {
  for (const [header, locales, expected] of cases) {
    const translations = Object.fromEntries(locales.split(' ').map((tag) => [tag, { tag }]))
    const app = await build(t, { templates: { tag: '<%= T("tag") %>' }, i18n: { defaultLocale: 'en', translations: { en: { tag: 'en' }, ...translations } } })
    const { body, headers } = await app.inject({ url: '/render/tag', headers: { 'accept-language': header } })
    t.strictSame([body, headers['content-language']], [expected, expected], `${header} among ${locales}`)
  }
}

test('a locale in the script that a tag implies comes before any other', (t) => checkChoices(t, [
  ['zh-TW', 'zh-Hans zh-Hant', 'zh-Hant'], ['zh-CN', 'zh-Hant zh-Hans', 'zh-Hans'], ['zh', 'zh-Hant zh-Hans', 'zh-Hans'],
  ['zh-TW', 'zh zh-Hant', 'zh-Hant'], ['zh-HK', 'zh zh-CN zh-TW', 'zh-TW'], ['zh-Hant', 'zh-CN zh-TW', 'zh-TW'],
  ['zh-Hant-HK', 'zh-Hant zh-TW zh-HK', 'zh-HK'], ['zh-HK', 'zh-Hant zh-Hant-HK', 'zh-Hant-HK'], ['zh-Hans-TW', 'zh-TW zh-CN', 'zh-CN'],
  ['sr-ME', 'sr sr-Latn', 'sr-Latn'], ['zh', 'zh-Hans zh', 'zh'], ['zh-TW', 'zh-CN zh', 'zh'], ['qaa-DE', 'qaa-FR qaa', 'qaa']
]))

test('a language with q=0 is not reached through another range', (t) => checkChoices(t, [
  ['de-AT, de;q=0, fr;q=0.5', 'de fr', 'fr'], ['de-AT, DE ; Q=0.000, fr;q=0.5', 'de-CH fr', 'fr'], ['de-AT, de;q=0', 'de de-AT', 'de-AT'],
  ['de, de-CH;q=0', 'de-CH de-AT', 'de-AT'], ['de-CH, de-AT;q=0', 'de', 'de'], ['de;q=0.001', 'de', 'de'],
  ['en;q=0, *', 'de', 'de'], ['de-AT, *;q=0', 'de', 'de'], ['en;q=0, de;q=0, *', 'de', 'en']
]))

test("a missing key falls to the locale's script before its language", async (t) => {
  const translations = { zh: { a: '简', b: '简', c: '简' }, 'zh-Hant': { a: '繁', b: '繁' }, 'zh-TW': { a: '台' } }
  const app = await build(t, { templates: { all: '<%= ["a", "b", "c"].map(T).join("") %>' }, i18n: { defaultLocale: 'en', translations } })
  t.equal(await app.renderRequest('all', {}, { locale: 'zh-TW' }), '台繁简')
})

test('lookUp and hasDefault look a key up without a warning', async (t) => {
  const tables = toTables({ en: { hi: 'Hi %{name}!', cart: { one: 'one' }, nav: { home: 'Home' } }, 'en-GB': { tea: 'Tea' }, de: { only: 'nur' } })
  const languages = new Languages(tables, { defaultLocale: 'en-GB' }, { warn: () => t.fail('warned') })
  t.strictSame(['hi', 'tea', 'cart', 'cart.one', 'nav', 'only', 'constructor'].filter((key) => languages.hasDefault(key)), ['hi', 'tea', 'cart', 'cart.one'])
  const german = languages.named('de')
  t.strictSame([german.lookUp('hi'), german.lookUp('cart', 1), german.lookUp('cart', 2), german.lookUp('none')], [['Hi ', 'name', '!'], ['one'], undefined, undefined])
})
