import { test } from 'tap'
import { resolveOptions } from '../../../dist/lib/fastify/options.js'
import { loadEngine } from '../../../dist/lib/engine/engine.js'
import { notesFromEta } from '../../../dist/lib/template/findings/from-eta.js'
import { RULES } from '../../../dist/lib/template/findings/rules/index.js'
import { failure, standalone } from '../../helper.js'

const data = { pr: { title: 't', none: null, list: [{ id: 1 }] } }
const i18n = { defaultLocale: 'en', translations: { en: { greet: 'Hi %{name}' } } }

/** Gives `render(source)` for a txt template, and the warnings that it logs. */
async function start (t, strict, options) {
  const warnings = []
  const logger = { warn: (details) => warnings.push(details), error () {} }
  const renderer = await standalone(t, { strict, logger, i18n, ...options })
  async function render (source, callOptions) {
    await renderer.templates.update('a.txt', source)
    return await renderer.renderRequest('a', data, callOptions)
  }
  return { render, warnings }
}

const GAPS = [
  ['<%= escapeSlack(it.pr.titel) %>', 'it.pr.titel', 'escapeSlack', ''],
  ['<% const sum = formatNumber(it.pr.amout) %><%= sum %>', 'it.pr.amout', 'formatNumber', ''],
  ['<%= upper(trim("a " + it.pr.titel)) %>', 'it.pr.titel', 'trim', 'A UNDEFINED'],
  ['<%= join(it.pr.list.map((item) => item.ID), ",") %>', 'item.ID', 'join', ''],
  ['<% const { name } = it.pr %><%= T("greet", { name }) %>', 'name', 'T', 'Hi '],
  ['<% response.header("x-id", it.pr.id) %>', 'it.pr.id', 'response.header', '']
]

test('under strict, a missing value that a helper would hide is logged once for each place', async (t) => {
  const { render, warnings } = await start(t, true)
  for (const [source, expression, helper, output] of GAPS) {
    t.strictSame([await render(source), await render(source)], [output, output])
    const reason = `"${expression}" is undefined, so ${helper} leaves a gap`
    t.match(warnings.splice(0), { length: 1, 0: { template: 'a.txt', line: 1, reason } }, source)
  }
  await render('<%= upper(it.a) %>\n<%= upper(it.a) %>')
  t.strictSame(warnings.map(({ line }) => line), [1, 2])
})

test("under 'all' it fails the render, and the message holds no source", async (t) => {
  const { render } = await start(t, 'all')
  for (const [source, expression] of GAPS) {
    const error = await failure(render(`\n${source}`))
    t.match(error, { code: 'FST_RENDER_EXECUTION_FAILED', line: 2, message: /a value is undefined/, cause: { expression } })
    t.notMatch(error.message, 'it.pr')
  }
})

// Each with what `strict: true` prints, and the expression at fault.
const BUILT_GAPS = [
  ['<% const note = { id: it.pr.size + 1 } %><%= note %>', '{"id":null}', 'it.pr.size + 1'],
  ['<% const a = { b: it.pr.titel }, c = [a] %><%= { c } %>', '{"c":[{}]}', 'it.pr.titel'],
  ['<% const rows = it.pr.list.map(({ ID }) => ({ ID })) %><%= toJson(rows) %>', '[{}]', 'ID'],
  ['<% const text = it.pr.titel + "!" %><%= text %>', 'undefined!', 'it.pr.titel'],
  ['<% const url = "/a/" + it.pr.id; response.header("location", url) %>', '', 'it.pr.id'],
  ['<% response.header("location", "/a/" + it.pr.size * 2) %>', '', 'it.pr.size * 2']
]

test("only 'all' fails for a gap in a variable that is printed, and for NaN in a helper's text", async (t) => {
  const [all, strict] = [await start(t, 'all'), await start(t, true)]
  for (const [source, output, expression] of BUILT_GAPS) {
    t.equal(await strict.render(source), output)
    t.match(await failure(all.render(`\n${source}`)), { line: 2, cause: { expression } }, source)
  }
  t.strictSame(strict.warnings, [])
  t.match(await failure(all.render('<%= formatNumber(Number("a")) %>')), { statusCode: 400 })
})

test("under 'all', a gap that is not printed, is filled or is foreseen does no harm", async (t) => {
  const { render } = await start(t, 'all')
  const cases = {
    '<% const a = { b: it.pr.title, c: it.pr.none, d: it.pr?.more, e: undefined } %><%= a %>': '{"b":"t","c":null}',
    '<% const a = { b: it.pr.title, c: it.pr.more } %><%= a.b %>': 't',
    '<% const a = { b: it.pr.more }; a.b ??= 1 %><%= a %>': '{"b":1}',
    '<% const a = "by " + it.pr.user, b = it.pr.title + " is undefined" %><%= b %>': 't is undefined',
    '<% for (const n of ["x", "1"]) { const a = [Number(n)]; if (a[0]) { %><%= a %><% } } %>': '[1]'
  }
  for (const [source, output] of Object.entries(cases)) t.equal(await render(source), output, source)
})

test("only 'all' refuses an object as a value of a translation", async (t) => {
  const [all, strict] = [await start(t, 'all'), await start(t, true)]
  for (const helper of ['T', 'THtml']) {
    const source = `<%= ${helper}("greet", { name: it.pr.list[0] }) %>`
    t.match(await failure(all.render(source)), { message: /an object for "name"/ })
    t.match(await strict.render(source), /^Hi \{/)
  }
  t.equal(await all.render('<%= T("greet", { name: new URL("a:b"), unused: {} }) %>'), 'Hi a:b')
})

test('a value that may be missing, and a helper that is not ours, are left alone', async (t) => {
  const { render } = await start(t, 'all', { helpers: { lower: () => 'app' } })
  const cases = {
    '<%= upper(it.pr?.a) %><%= upper(it.a ?? "") %><%= upper(it.pr.none) %>': '',
    '<%= defaultTo(it.a, "d") %><%= len(it.a) %><%= hasPrefix(it.a, "b") %><%= safeField(it.a, "b") %>': 'd0false',
    '<%= trim(it.a) || "none" %><%= defaultTo(upper(it.a), "-") %><% if (upper(it.a) === "A") { %>a<% } %>': 'none-',
    '<% const note = trim(it.a) %><% if (note) { %><%= note %><% } %>': '',
    '<% const title = () => "own" %><%= title(it.a) %> <%= lower(it.a) %>': 'own app'
  }
  for (const [source, output] of Object.entries(cases)) t.equal(await render(source), output, source)
  t.equal(await render('<%= upper(it.a) %>', { helpers: { upper: () => 'call' } }), 'call')
})

test('without strict, no value is checked', async (t) => {
  const { render, warnings } = await start(t, false)
  t.equal(await render('<% const f = () => upper(it.a) %><%= f() + String(f) %>'), '() => upper(it.a)')
  t.strictSame(warnings, [])
})

test('a tag that runs into the next one is told as not closed', async (t) => {
  const { render } = await start(t, false)
  for (const source of ['\n<%= it.a </b>\n<%= it.b %>', '\n<% if (it.a) { >\ntext\n<% } %>', "\n<%= it.a > isn't <%= it.b %>"]) {
    t.match(await failure(render(source)), { line: 2, message: /the tag on this line is not closed/ }, source)
  }
  t.match(await failure(render('<%= "<%" 1 %>')), { message: /Unexpected token/ })
})

test('a rule that fails is a warning, and the template serves', async (t) => {
  const [rule] = RULES
  const { find } = rule
  rule.find = () => { throw new RangeError('too deep') }
  t.teardown(() => { rule.find = find })

  const warnings = []
  const logger = { warn: (details) => warnings.push(details) }
  const engine = await loadEngine(resolveOptions({ strict: true, templates: { a: 'a' } }), logger)
  engine.close()
  t.ok(engine.templates.has('a'))
  t.match(warnings, [{ rule: 'unknown-name', severity: 'warning', reason: /could not check it: too deep/ }])
})

async function openStore (t, options) {
  const engine = await loadEngine(resolveOptions(options), { warn () {}, error () {} })
  t.teardown(() => engine.close())
  return engine.store
}

test('the store tells why the latest edit of a template does not serve', async (t) => {
  const store = await openStore(t, { strict: true })
  const layer = store.addLayer()
  const save = (source) => store.apply(layer, new Map(source === undefined ? [] : [['a.txt', { label: 'a.txt', source }]]), new Set())
  const steps = [
    ['good', undefined],
    ['<% if ( %>', /brackets/],
    ['<%= uper(1) %>', /"uper"/],
    ['good', undefined],
    ['<%~ include("b") %>', /not in the store/],
    [undefined, undefined]
  ]
  for (const [source, message] of steps) {
    save(source)
    if (message === undefined) t.equal(store.refusal('a.txt'), undefined, source)
    else t.match(store.refusal('a.txt'), { template: 'a.txt', message }, source)
  }
})

test('the notes for templates from Eta name another layout, and leave out noise', async (t) => {
  const templates = {
    l: '<%~ it.body %>',
    'auth/l': '<%~ it.body %>',
    'auth/page': '<% layout("l") %><%~ include("./l") %><%~ include("/l") %>',
    top: '<% layout("l") %><script src="/a.js?v=<%= Date.now() %>"></script>\n<a href="?a=<%= it.a %>&b=<%= it.b %>">'
  }
  const store = await openStore(t, { templates, defaultFormat: 'html' })
  const notesOf = (name) => notesFromEta(store.cache.analyze(store.catalog.templates.get(name)), store.preview())
  t.match(notesOf('auth/page'), { length: 1, 0: { range: { line: 1 }, message: /Eta takes "auth\/l".*"\.\/l"/ } })
  t.strictSame(notesOf('top').map(({ range }) => range.line), [2])
})
