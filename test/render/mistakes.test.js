import assert from 'node:assert/strict'
import fc from 'fast-check'
import { test } from 'tap'
import { build, failure, renderer } from '../helper.js'
import { FORM, JSON_TYPE, post, XML } from '../message/support.js'

const it = { pr: { title: 't', none: null }, list: [{ id: 1 }] }

test('under strict, printing undefined or NaN fails at its line', async (t) => {
  const render = await renderer(t, 'json', { strict: true })
  const cases = [
    ['\n<%= it.pr.titel %>', 2], ['"<%~ it.pr.titel %>"', 1], ['<%= it.pr.title * 2 %>', 1], ['<%= it.pr.title + " " + it.pr.titel %>', 1], ['<%= it.pr ? it.pr.titel : 1 %>', 1],
    ['<%= {\n  a: 1,\n  b: [it.pr.titel]\n} %>', 3], ['<% const { titel } = it.pr %>\n<%= { titel } %>', 2], ['<%= it.list.map((item) => ({\n id: item.ID })) %>', 2],
    // eslint-disable-next-line no-template-curly-in-string
    ['<%= `a${it.pr.titel}` %>', 1]
  ]
  for (const [source, line] of cases) t.match(await failure(render(source, it)), { code: 'FST_RENDER_EXECUTION_FAILED', line, message: /is (?:undefined|NaN)/ }, source)
  t.equal(await (await renderer(t, 'txt'))('[<%= it.pr.titel %>]', it), '[]', 'by default it prints nothing')
})

test('under strict, null is a value, and a tag may say that one is missing', async (t) => {
  const render = await renderer(t, 'txt', { strict: true, templates: { part: 'p' } })
  const cases = {
    '<%= it.pr.none %><%= it.pr?.x %><%= it.x ?? undefined %><%= it.x ? 1 : undefined %><%= /* note */ %><%~ output("a") %><%= response.status(201) %>': 'a',
    '<% const { title } = it.pr %><%= { title, a: it?.x, b: undefined, ...it.x, f () {} } %>': '{"title":"t"}',
    '<%~ block("b", () => { %><%= (0, 1) %><% }) %><%~ include("part") %><%= include("part").length %>': '1p1',
    '<%= it.list.forEach(() => { %>a<% }) %><%= it.x ? 1 : void 0 %><%= "b" + (1 + 2) %>': 'ab3'
  }
  for (const [source, output] of Object.entries(cases)) t.equal(await render(source, it), output, source)
})

test('under strict, an xml output must be well-formed', async (t) => {
  t.match(await failure((await renderer(t, 'xml', { strict: true }))('<a><%~ it.x %></a>', { x: '<b>' })), { code: 'FST_RENDER_INVALID_OUTPUT', message: /not well-formed XML at its line 1.*expected <\/b>/ })
  t.equal(await (await renderer(t, 'xml'))('<a><%~ it.x %></a>', { x: '<b>' }), '<a><b></a>')
})

test('required gives the value, or a 400 that names the label', async (t) => {
  const render = await renderer(t, 'txt')
  t.equal(await render('<%= [0, false, "a"].map(required) %>'), '[0,false,"a"]')
  for (const x of [null, undefined, '']) t.match(await failure(render('<%= required(it.x, "order id") %>', { x })), { statusCode: 400, message: '"order id" is required', line: 1 })
})

test('a render that fails for want of JSON or XML gives 415, and names both types', async (t) => {
  const app = await build(t, {
    strict: true,
    templates: {
      json: '<%= request.json.user %>',
      xml: '<%= xmlText(request.xml, "a") %>',
      needed: '<%= required(request.json?.id, "id") %>',
      either: '<% const body = request.json ?? request.form %><%= body.nothing %>',
      both: '<% const { json, xml } = request %><%= required(json?.id ?? xml?.id, "id") %>',
      text: '<%= required((request.json ?? parseJson(request.body)).id, "id") %>',
      other: '<%= it.a.b %>'
    }
  })
  app.addHook('preHandler', async (request) => { app.log.info(request.extractRequest().json) })
  const cases = [
    ['json', FORM, 415, /reads JSON \(application\/json\), and the body is application\/x-www-form-urlencoded/], ['xml', JSON_TYPE, 415, /reads XML.*is application\/json/],
    ['needed', XML, 415, /reads JSON/], ['needed', JSON_TYPE, 400, /"id"/], ['json', JSON_TYPE, 500, /undefined/], ['both', JSON_TYPE, 400, /"id"/], ['text', 'text/plain', 400, /"id"/], ['either', FORM, 500, /undefined/], ['other', FORM, 500, /undefined/]
  ]
  for (const [name, type, statusCode, message] of cases) t.match((await post(app, `/render/${name}`, type, '{"a": 1}')).json(), { statusCode, message }, `${name} ${type}`)
  t.match((await post(app, '/render/json')).json(), { statusCode: 400, message: /body is empty/ })
  t.equal((await app.inject('/render/json')).statusCode, 500)
})

test('a helper that is given an argument it cannot use says so', async (t) => {
  const render = await renderer(t, 'txt')
  const cases = {
    'upper({ a: 1 })': /upper\(text\) was given an object/,
    'lower(["A"])': /list\.map\(lower\)/,
    'replace("a", /a/, "b")': /not a RegExp/,
    'trim("/a/", "/")': /takes no more arguments/,
    'hasPrefix("a")': /takes 2 arguments/,
    'safeField({}, ["a"])': /path as text/,
    'toJson({}, {})': /indent/,
    'query({})': /name as text/
  }
  for (const [call, message] of Object.entries(cases)) t.match(await failure(render(`<%= ${call} %>`, {}, { request: {} })), { code: 'FST_RENDER_EXECUTION_FAILED', message }, call)
  const working = '<%= [["a"].map(upper), ["a", "b"].map(query), "ab".replace(/a/, upper), Array.from(["a"], upper), query("b", 1), query("a", 2), header("h", null), form("f", "x"), cookie("c", "y"), "-b".replace(/b/, query), tern(1, /a/, /b/).source] %>'
  t.equal(await render(working, {}, { request: { url: '/?a=q' } }), '[["A"],["q",""],"Ab",["A"],1,"q",null,"x","y","-","a"]')
})

test('safeField takes brackets', async (t) => {
  const data = { items: [{ id: 7, 'a.b': 8 }], 'flat[0]': 9 }
  t.equal(await (await renderer(t, 'txt'))('<%= ["items[0].id", "items[0][\'a.b\']", "flat[0]", "items[1].id"].map((path) => safeField(it, path)) %>', data), '[7,8,9,""]')
})

test('an error, an object with its own toString, and bytes print as their text', async (t) => {
  const [text, json] = [await renderer(t, 'txt'), await renderer(t, 'json')]
  const data = { error: new Error('boom'), money: new (class { cents = 5; toString () { return '0.05' } })(), bytes: Buffer.from('é'), own: JSON.parse('{"toString":1}') }
  t.equal(await text('<%= it.error %>|<%= it.money %>|<%= it.bytes %>|<%= it.own %>', data), 'Error: boom|0.05|é|{"toString":1}')
  const source = '[<%= it.error %>, <%= [it.error] %>, <%= it.money %>, "<%= it.money %>", <%= it.bytes %>]'
  for (const wrapped of [source, `[<%~ capture(() => { %>${source.slice(1, -1)}<% }) %>]`]) t.equal(await json(wrapped, data), '["Error: boom", ["Error: boom"], {"cents":5}, "0.05", "é"]')
  for (const render of [text, json]) t.match(await failure(render('<%= Buffer.from([255]) %>')), { message: /base64Encode.*response\.bytes/ })
})

test('a statement may go on after a line break, and a string may hold any escape', async (t) => {
  const render = await renderer(t, 'txt')
  const cases = {
    '<% if (it.a) { %>x<% } %>\n<% else { %>y<% } %>': 'y',
    '<% try { %>a<% } %>\n<% catch { %>b<% } %> \n <% finally { %>c<% } %>': 'ac',
    'a<% switch (1) { %>\n<% case 1: %>b<% } %>': 'ab',
    '<% do { %>a<% } %>\n<% while (false) %>': 'a',
    '<% if (1) { %>x<% } %>\n<% const elsewhere = 1 %>y': 'x\ny',
    "<%= 'a.b'.split('\\.')[0] %><%= \"\\-\\*\" /* \\*/ %>": 'a-*'
  }
  for (const [source, output] of Object.entries(cases)) t.equal(await render(source), output, source)
  t.match(await failure(render('<%# note %>')), { message: /<% \/\* … \*\/ %>/ })
})

test('a refused attribute shows the if form, and a keyword stays apart from a value', async (t) => {
  const render = await renderer(t, 'html')
  t.match(await failure(render("<html <%= it.c ? 'data-s=' + it.c : '' %>>")), { message: '<% if (a) { %>name="<%= a %>"<% } %>' })
  t.equal(await render('<script>typeof<%= null %>; item<%= 1 %></script>'), '<script>typeof null; item1</script>')
})

test('a last comma of the template is dropped, for none, one or many', async (t) => {
  const templates = { 'item.json': '{"x": <%= it.x %>,},\n', 'wrap.json': '[<%~ it.body %>]' }
  const render = await renderer(t, 'json', { templates })
  for (const xs of [[], [1], [1, 2]]) {
    t.equal(await render('[<% for (const x of it.xs) { %><%= x %>,<% } %>]', { xs }), `[${xs}]`)
    for (const loop of ['<% for (const x of it.xs) { %><%~ include("item", { x }) %><% } %>', '<% for (const x of it.xs) { %>{"x": <%= x %>}<%= x ? "," : "" %><% } %>']) {
      for (const source of [`[${loop}]`, `<% layout("wrap") %>${loop}`, `[<%~ capture(() => { %>${loop}<% }) %>]`]) {
        t.strictSame(JSON.parse(await render(source, { xs })), xs.map((x) => ({ x })), source)
      }
    }
  }
  t.match(await failure(render('[1,<%~ it.raw %>,]', { raw: '[2,]' })), { code: 'FST_RENDER_INVALID_OUTPUT' }, 'raw output is not mended')
})

test('dropping a comma never touches a value or a string', async (t) => {
  const render = await renderer(t, 'json')
  const text = fc.string({ unit: fc.constantFrom(',', ']', '}', ' ', '"', '\\', '\n', '[', ',]', 'a'), maxLength: 6 })
  const { tree } = fc.letrec((tie) => ({ tree: fc.oneof({ maxDepth: 4 }, text, fc.integer(), fc.array(tie('tree'), { maxLength: 3 }), fc.dictionary(text, tie('tree'), { maxKeys: 3 })) }))
  await t.resolves(fc.assert(fc.asyncProperty(tree, fc.infiniteStream(fc.nat(11)), async (value, picks) => {
    const pick = (...choices) => choices[picks.next().value % choices.length]
    const values = []
    const tag = (item) => `<%= it.values[${values.push(item) - 1}] %>`
    function write (item) {
      if (typeof item !== 'object') return pick(JSON.stringify(item), tag(item), typeof item === 'string' ? `"${tag(item)}"` : tag(item))
      const items = Array.isArray(item) ? item.map(write) : Object.entries(item).map(([key, inner]) => `${write(key)}:${write(inner)}`)
      const body = items.join() + (items.length === 0 ? '' : pick('', ',', ', \n', ',<% ; %> <% ; %>', '<% if (true) { %>,<% } %>'))
      return pick(tag(item), ...Array(3).fill(Array.isArray(item) ? `[${body}]` : `{${body}}`))
    }
    assert.deepEqual(JSON.parse(await render(write(value), { values })), JSON.parse(JSON.stringify(value)))
  }), { seed: 20261220, numRuns: 500 }))
})

test("broken JSON names the template's line, with an excerpt", async (t) => {
  const render = await renderer(t, 'json', { templates: { 'part.json': '{\n"a" <%= 1 %>}', 'wrap.json': '\n\n\n{"body": <%~ it.body %>}', 'bare.json': '<%~ it.body %>' } })
  const cases = [
    ['---\na: 1\n---\n{"a": <%= 1 %> "b": 2}', 4], ['[<%= [1, 2] %>,\n<% for (const x of [1, 2]) { %>\n  <%= x %>\n<% } %>\n]', 3], ['[[1,<% ; %>],[<%= 1 %>.5,<% ; %>],\n1,\nx]', 3],
    ['{\n"a": 1\n\n', 2], ['[\n<%~ "1 2" %>\n]', 2], ['[<%~ include("part") %>]', 2, 'part.json'], ['<% layout("wrap") %>\n{"a" 1}', 2], ['<% layout("bare") %>\n{"a" 1}', 2]
  ]
  for (const [source, line, template = 'test.json'] of cases) {
    t.match(await failure(render(source)), { code: 'FST_RENDER_INVALID_OUTPUT', template, line, message: `line ${line}`, excerpt: new RegExp(`> +${line} \\|`) }, source)
  }
})
