import { writeFileSync } from 'node:fs'
import t from 'tap'
import { failedStart, folder, get, start } from './helper.js'

const TEMPLATE = '---\nwho: Zoë\n---\n<% if (true) { %>\nGrüße, <%= meta.who %>\n<% } %>\n'
const TRANSLATIONS = { 'de.yml': 'de:\n  hi: |\n    Grüße,\n    Zoë\n', 'de.json': '{\n"de": { "hi": "Grüße,\\nZoë\\n" }\n}\n' }

const utf16 = (text) => Buffer.from(text, 'utf16le')
const READABLE = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'UTF-16 and CRLF': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)
}
const REFUSED = {
  'a legacy code page': [(text) => Buffer.from(text, 'latin1'), /line \d is not valid UTF-8. Save it as UTF-8/],
  'UTF-16 without a mark': [utf16, /UTF-16 without a byte-order mark.*Save it as UTF-8/],
  'UTF-32': [(text) => Buffer.from(Uint32Array.from(`\ufeff${text}`, (char) => char.codePointAt(0)).buffer), /UTF-32.*Save it as UTF-8/]
}

function translated (t, files) {
  return { templates: { hi: '<%= T("hi") %>' }, i18n: { root: folder(t, files), defaultLocale: 'de' } }
}

for (const [form, save] of Object.entries(READABLE)) {
  t.test(`a file with ${form} gives the clean file's result`, async (t) => {
    t.equal(await get(await start(t, { root: folder(t, { 'a.txt': save(TEMPLATE) }) }), 'a'), 'Grüße, Zoë\n')
    for (const [name, text] of Object.entries(TRANSLATIONS)) {
      t.equal(await get(await start(t, translated(t, { [name]: save(text) })), 'hi'), 'Grüße,\nZoë\n', name)
    }
  })
}

for (const [form, [save, cause]] of Object.entries(REFUSED)) {
  t.test(`a file in ${form} stops the start with its name and the cause`, async (t) => {
    const error = await failedStart(t, { root: folder(t, { 'mail/a.txt': save(TEMPLATE) }) })
    t.match(error, { code: 'FST_RENDER_COMPILE_FAILED', message: /^Template "mail\/a.txt" cannot be loaded/ })
    t.match(error.message, cause)
    for (const [name, text] of Object.entries(TRANSLATIONS)) {
      const { message } = await failedStart(t, translated(t, { [name]: save(text) }))
      t.match(message, `The translation file "${name}" cannot be loaded`)
      t.match(message, cause)
    }
  })
}

t.test('the error for a legacy code page gives the first line that shows it', async (t) => {
  const { message } = await failedStart(t, { root: folder(t, { 'a.txt': Buffer.from('one\r\ntwo\r\ncafé\r\né', 'latin1') }) })
  t.match(message, 'line 3 is not valid UTF-8')
})

t.test('names may hold spaces, and accents in either composition', async (t) => {
  const app = await start(t, { root: folder(t, { 'my mail/cafe\u0301 menu.txt': 'NFD', 'th\u00e9.txt': '<%~ include("my mail/caf\u00e9 menu") %>' }) })
  t.same(app.templates.list(), ['my mail/caf\u00e9 menu.txt', 'th\u00e9.txt'])
  for (const name of ['my mail/caf\u00e9 menu', 'my mail/cafe\u0301 menu', 'the\u0301']) t.equal(await get(app, name), 'NFD')
})

t.test('a file name in a legacy code page stops the start', { skip: process.platform !== 'linux' && 'needs names as raw bytes' }, async (t) => {
  const root = folder(t, { 'a.txt': '' })
  writeFileSync(Buffer.concat([Buffer.from(root), Buffer.from('/café.txt', 'latin1')]), '')
  t.match((await failedStart(t, { root })).message, '"caf\ufffd.txt" cannot be loaded: its name is not valid UTF-8')
})

t.test('upper-case extensions give the same format', async (t) => {
  const app = await start(t, { root: folder(t, { 'Page.HTML': '<%= "<" %>', 'data.JSON.ETA': '<%= "<" %>' }) })
  t.same([await get(app, 'Page.html'), await get(app, 'data.json')], ['&lt;', '"<"'])
})

t.test('translation files may have any name, and upper-case extensions', async (t) => {
  for (const name of ['Mes cafe\u0301s/DE.YML', 'de de.Yaml', 'DE.JSON']) {
    t.equal(await get(await start(t, translated(t, { [name]: '{"de":{"hi":"Hallo"}}', '._de.yml': '\0' })), 'hi'), 'Hallo')
  }
})
