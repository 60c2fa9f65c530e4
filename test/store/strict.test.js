import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { inspect } from 'node:util'
import parserPlugin, { memoryLoader } from 'fastify-render-request'
import { test } from 'tap'
import { build, eventually, failure } from '../helper.js'
import { failedStart, folder, get, logged, serves, start, write } from './loaders/helper.js'
import { bare } from '../message/support.js'

test('by default each finding is one warning, at the start, on reload and on update', async (t) => {
  const root = folder(t, { 'a.txt': '<%= lowr("a") %>', 'b.txt': 'good', 'page.txt': '<%~ include("part") %>', 'part.txt': '' })
  const app = await start(t, { root, watch: true })
  write(root, { 'b.txt': '\n<%= uper("b") %>' })
  await serves(t, app, 'b', 'FST_RENDER_EXECUTION_FAILED')
  await app.templates.update('c', '<%= request.jsno %>')
  rmSync(join(root, 'part.txt'))
  await serves(t, app, 'part', 'FST_RENDER_TEMPLATE_NOT_FOUND')

  const warnings = app.logs.filter(({ level }) => level === 40)
  t.strictSame(warnings.map(({ template, line }) => `${template}:${line}`), ['a.txt:1', 'b.txt:2', 'c:1', 'page.txt:1'])
  t.match(warnings[1], { path: join(root, 'b.txt'), msg: /"upper"\?/, excerpt: /> +2 \| <%= uper/ })
  t.strictSame(app.templates.check().map(({ template }) => template), ['a.txt', 'b.txt', 'c', 'page.txt'])
})

test('with no logger, a finding is a process warning', async (t) => {
  const warned = once(process, 'warning')
  await bare(t).register(parserPlugin, { templates: { a: '<%= uper(1) %>' } })
  t.match(await warned, [{ name: 'RenderRequestWarning', message: /Template "a", line 1: "uper"/ }])
})

test('under strict, the start fails with every finding, and none that follows from another', async (t) => {
  const root = folder(t, { 'a.txt': '<%= uper(1) %>\n<%= lowr(1) %>', 'broken.txt': '<% if ( %>', 'page.txt': '<%~ include("broken") %><%= T("hi") %>' })
  const error = await failedStart(t, { root, strict: true, i18n: { root: folder(t, { 'en.yml': 'en: { hi' }), defaultLocale: 'en' } })
  t.equal(error.code, 'FST_RENDER_COMPILE_FAILED')
  t.strictSame(error.errors.map(({ path, line }) => [path, line]), [[join(root, 'broken.txt'), 1], [undefined, undefined], [join(root, 'a.txt'), 1], [join(root, 'a.txt'), 2]])
})

test("a failed start prints and logs its faults without the compiler's stacks", async (t) => {
  const templates = { a: '<% if ( %>', b: '<%= uper(1) %>', c: '---\na: [\n---\n' }
  const error = await failedStart(t, { templates, strict: true })
  // As Node prints an uncaught error.
  const printed = inspect(error, { customInspect: false, depth: 5 })
  for (const name of Object.keys(templates)) t.equal(printed.split(`Template "${name}"`).length, 2, `${name} is there once`)
  t.ok(printed.split('\n').length < 30)

  const app = await build(t)
  app.log.error(error)
  const [{ err }] = app.logs
  t.equal(err.aggregateErrors.length, 3)
  for (const { stack } of err.aggregateErrors) t.notMatch(stack, /\n +at /)
  t.type(error.cause, SyntaxError)
})

test('under strict, an update with a finding is rejected and never saved', async (t) => {
  const saved = new Map()
  const loader = {
    list: () => [...saved.keys()],
    load: (name) => saved.get(name),
    save: (name, source) => saved.set(name, source),
    remove: (name) => saved.delete(name)
  }
  const app = await start(t, { strict: true, loader, templates: { a: 'good' } })
  t.match(await failure(app.templates.update('a', '<%= uper(1) %><%= x %>')), { code: 'FST_RENDER_COMPILE_FAILED', line: 1, message: /^2 faults stop the update/ })
  t.strictSame([await get(app, 'a'), saved.size], ['good', 0])

  await app.templates.update('part', 'part')
  await app.templates.update('a', '<%~ include("part") %>')
  t.match(await failure(app.templates.remove('part')), { template: 'a', message: /needs the template "part"/ })
  t.strictSame([await app.templates.remove('a'), await app.templates.remove('part'), await get(app, 'a')], [true, true, 'good'])
})

test('under strict, a watched edit with a finding leaves the good version serving', async (t) => {
  const root = folder(t, { 'a.txt': 'good' })
  const app = await start(t, { root, watch: true, strict: true })
  write(root, { 'a.txt': '<%= uper("x") %>' })
  await logged(app, /"upper"\?/)
  write(root, { 'b.txt': 'other' })
  await serves(t, app, 'b', 'other')
  t.strictSame([await get(app, 'a'), app.logs.filter(({ err }) => /uper/.test(err?.message)).length], ['good', 1])
  write(root, { 'a.txt': '<%= upper("x") %>' })
  await serves(t, app, 'a', 'X', ['good'])
})

test('templates that change together are judged together', async (t) => {
  const root = folder(t, { 'page.txt': '<%~ include("old") %>', 'old.txt': 'old' })
  const app = await start(t, { root, watch: true, strict: true })
  write(root, { 'page.txt': '<%~ include("new") %><%= oops %>', 'new.txt': 'new' })
  rmSync(join(root, 'old.txt'))
  await logged(app, /needs the template "old\.txt"/)
  t.equal(await get(app, 'page'), 'old', 'the last good page keeps its partial')

  write(root, { 'page.txt': '<%~ include("new") %>' })
  await serves(t, app, 'page', 'new', ['old'])
  t.strictSame(app.templates.list(), ['new.txt', 'page.txt'])
})

test('a refused template is judged again when what it lacked arrives', async (t) => {
  const [root, locales, extras] = [folder(t, { 'a.txt': 'good' }), folder(t, { 'en.yml': 'en: { old: x }' }), memoryLoader()]
  const app = await start(t, { root, loader: extras, watch: true, strict: true, i18n: { root: locales, defaultLocale: 'en' } })
  write(root, { 'a.txt': '<%~ include("b") %>', 'b.txt': '<%~ include("c") %> <%= T("hi") %>' })
  await logged(app, /"b" is not in the store/)
  extras.add('c', 'c')
  t.strictSame([await get(app, 'a'), app.templates.has('b')], ['good', false])

  write(locales, { 'en.yml': 'en: { hi: Hi }' })
  await serves(t, app, 'a', 'c Hi', ['good'])
  write(locales, { 'en.yml': 'en: { old: x }' })
  t.match(await eventually(() => app.logs.find(({ msg }) => /translation "hi", which was removed/.test(msg))), { template: 'b.txt', line: 1 })
})

test('a template that was evicted keeps its findings', async (t) => {
  const app = await build(t, { maxCacheSize: 1, templates: { a: '<%= x %>', b: '<%= y %>' } })
  app.templates.clearCache()
  t.equal(app.templates.check().length, 2)
})

test('under strict, no update leaves a fragment that would stop the next start', async (t) => {
  const app = await start(t, { strict: true, templates: { 'head.xml': '<a>', 'page.xml': '<%~ include("head") %></a>' } })
  t.match(await failure(app.templates.update('page.xml', '<a/>')), { template: 'head.xml', message: /begin its name with _/ })
  await app.templates.update('_head.xml', '<b>')
  await app.templates.update('head.xml', '')
  await app.templates.update('page.xml', '<%~ include("_head") %></b>')
  t.equal(await get(app, 'page'), '<b></b>')
})

test('a refused version does not hold back a change in a later loader', async (t) => {
  const [first, second] = [memoryLoader(), memoryLoader({ a: 'old' })]
  const app = await start(t, { strict: true, loader: [first, second] })
  first.add('a', '<%~ include("b") %>')
  second.add('a', 'new')
  t.equal(await get(app, 'a'), 'new')
  second.add('b', 'b')
  t.strictSame([await get(app, 'a'), app.logs.length], ['b', 1])
})
