import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { compileFunction } from 'node:vm'
import * as exported from 'fastify-render-request'
import { test } from 'tap'
import { resolveOptions, VALIDATORS } from '../../dist/lib/fastify/options.js'
import { compositionHelpers } from '../../dist/lib/render/helpers/composition.js'
import { createEnvironment } from '../../dist/lib/render/helpers/index.js'
import { pageHelpers } from '../../dist/lib/render/helpers/pages.js'
import { CALL_VALIDATORS } from '../../dist/lib/render/render-page.js'
import { build, failure, renderer } from '../helper.js'
import { PAGES, read, rowsOf, sectionsOf } from './pages.js'

const valueOf = (expression) => compileFunction(`return ${expression}`)()
const api = sectionsOf('docs/reference/api.md')
const firstCells = (text) => rowsOf(text).map(([name]) => name)

test('every option, export and store method is in the docs, and no other option', async (t) => {
  const { limits, parsers } = resolveOptions({})
  t.strictSame(firstCells(api.get('Options')), [...Object.keys(VALIDATORS), ...Object.keys(limits)])
  t.match(api.get('Options'), `{ ${Object.keys(parsers).join(', ')} }`)
  for (const name of Object.keys(CALL_VALIDATORS)) t.ok(firstCells(api.get('Calls')).includes(name), name)
  for (const name of Object.keys(exported)) t.match(api.get('Exports'), name)
  t.strictSame(firstCells(api.get('fastify.templates')).map((call) => call.split('(')[0]), Object.keys((await build(t)).templates))
})

test('the error table has every code with its status', async (t) => {
  const documented = rowsOf(read('docs/reference/errors.md')).filter(([code]) => code.startsWith('FST_')).map(([code, status]) => [code, code, Number.parseInt(status)])
  t.strictSame(documented, Object.entries(exported.errors).map(([key, Coded]) => [key, new Coded('').code, new Coded('').statusCode]))
})

test('every helper is in the docs', async (t) => {
  const calls = firstCells(read('docs/reference/helpers.md')).join('\n')
  for (const { name, signature } of createEnvironment(resolveOptions({})).builtIns.values()) {
    t.match(signature in { ...compositionHelpers, ...pageHelpers } ? read('docs/reference/templates.md') : calls, new RegExp(`\\b${name}\\(`), name)
  }
})

test('every helper gives what its row says', async (t) => {
  const results = []
  const app = await build(t, { helpers: { keep: (value) => results.push(value) }, i18n: { defaultLocale: 'en', translations: { en: { hello: 'Hello %{name}' } } } })
  for (const [title, section] of sectionsOf('docs/reference/helpers.md')) {
    const xml = /```xml\n(.*)/.exec(section)?.[1]
    const headers = { 'x-id': '7', cookie: 'theme=dark', 'content-type': xml ? 'text/xml' : 'application/x-www-form-urlencoded' }
    for (const [call, gives] of rowsOf(section)) {
      await app.templates.update('row', `<% keep(${call}) %>`)
      const { statusCode } = await app.inject({ method: 'POST', url: '/render/row?page=2', headers, payload: xml ?? 'who=Zo%C3%AB' })
      if (gives.startsWith('status ')) t.equal(`status ${statusCode}`, gives, `${title}: ${call}`)
      else t.strictSame(structuredClone(results.splice(0)), [valueOf(gives)], `${title}: ${call}`)
    }
  }
})

test('the escaping tables hold', async (t) => {
  const security = sectionsOf('docs/reference/security.md')
  const [escaped, refused] = security.get('HTML').split('### ').map(rowsOf)
  const others = rowsOf(security.get('Other formats'))
  t.ok(escaped.length > 0 && refused.length > 0 && others.length > 0)
  for (const [format, source, v, output] of [...escaped.map((row) => ['html', ...row]), ...others]) {
    t.equal(await (await renderer(t, format, { helpers: { v: valueOf(v) } }))(source), output, source)
  }
  const app = await build(t)
  for (const [source] of refused) t.match(await failure(app.templates.update('a.html', source)), { code: 'FST_RENDER_COMPILE_FAILED', message: /htmlSafe|<%~/ }, source)
})

test('every link between pages leads somewhere', async (t) => {
  const anchorsOf = (page) => [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, '').replaceAll(' ', '-'))
  for (const page of PAGES) {
    for (const [link, path, anchor] of read(page).matchAll(/\]\((?!https:)([\w./-]*)(?:#([\w-]+))?\)/g)) {
      const target = path === '' ? page : posix.join(posix.dirname(page), path)
      t.ok(existsSync(new URL(`../../${target}`, import.meta.url)) && (anchor === undefined || anchorsOf(target).includes(anchor)), `${page}: ${link}`)
    }
  }
})

test('the index has every page, and the README leads to it', async (t) => {
  const index = 'docs/README.md'
  t.match(read('README.md'), `](${index})`)
  for (const page of PAGES.slice(1).filter((each) => each !== index)) t.match(read(index), `](${posix.relative('docs', page)})`)
})
