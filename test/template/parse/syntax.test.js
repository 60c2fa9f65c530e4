import { Eta } from 'eta'
import { test } from 'tap'
import { build, failure, renderer } from '../../helper.js'

test('values print as the contract says', async (t) => {
  const render = await renderer(t, 'txt')
  t.equal(await render('<%= null %>|<%= undefined %>|<%= 0 %>|<%= false %>|<%= 1n %>|<%~ null %>|<%= %>'), '||0|false|1||')
  t.equal(await render('<%= { a: [1] } %> <%= new Date(0) %> <%= new URL("https://a.example") %>'), '{"a":[1]} 1970-01-01T00:00:00.000Z https://a.example/')
  t.match(await failure(render('<%= title %>')), { code: 'FST_RENDER_EXECUTION_FAILED', message: /function cannot be printed/ })
  t.equal(await render('<%= [new Map([["a", new Set([1n])]]), {}] %>'), '[{"a":[1]},{}]')
  for (const source of ['<%= late() %>', '<%= { a: late(), b: [late()] } %>', '<%~ toJson([late()]) %>']) {
    const helpers = { late: () => Promise.reject(new Error('unhandled')) }
    t.match(await failure(render(source, {}, { helpers })), { code: 'FST_RENDER_EXECUTION_FAILED', message: /await/ }, source)
  }
})

test('the line break after an output tag stays, and a line of code tags vanishes', async (t) => {
  const render = await renderer(t, 'txt')
  const cases = [
    ['a: <%= 1 %>\nb: <%= it.none %>', 'a: 1\nb: '],
    ['a\n  <% if (true) { %>  \nb\n\t<% } %>\nc', 'a\nb\nc'],
    ['<% let a %> <% a = 1 %>\n<%= a %>\n<% a++ %>', '1\n'],
    ['a <% if (true) { %>\nb<% } %>\nc', 'a \nb\nc'],
    ['<%\n  const a = 1\n%>\n\n<%= a %>', '\n1'],
    ['<% const a = 1 %>\n  <% [a].forEach((x) => { %>\n<%= x %>\n  <% }) %>', '1\n'],
    ['<% if (false) { %>\na\n<% } %>\n<% else { %>\nb\n<% } %>', 'b\n'],
    ['<% let a -%>\n\nb', '\nb'],
    ['a\n<%-= 1 -%>\nb  <%_= 2 _%>  c', 'a1b2c'],
    ['\ufeffa\r\n<% let a %>\r\nb\r', 'a\nb\n']
  ]
  for (const [source, expected] of cases) t.equal(await render(source), expected, JSON.stringify(source))
})

test('quotes in comments and regular expressions do not run past the tag', async (t) => {
  const render = await renderer(t, 'txt')
  t.equal(await render("<% // the buyer's id %>a <%= 'b' %> 'c'"), "a b 'c'")
  t.equal(await render('<%= "a\'b".replace(/\'/g, "") // it\'s gone %> <%= "%>" %><% /* "%> */ %> <%= "//" + 4 / 2; %>'), 'ab %> //2')
  t.equal(await render('<%= ["\'"].filter((s) => /[\'"]/.test(s)).length %>'), '1')
  t.equal(await render('\\n \' ` ${a} \u2028'), '\\n \' ` ${a} \u2028') // eslint-disable-line no-template-curly-in-string
})

test('a compile error has the template, the line, an excerpt and the cause', async (t) => {
  const app = await build(t)
  const cases = [
    ['a\n<%= 1 +* %>\nb', 2, /Unexpected token/],
    ['<%\nconst a = 1\nconst a = 2\n%>', 3, /already been declared/],
    ['a\nb\n<%= secret', 3, /unclosed tag/],
    ["\n<%= it's %>", 2, /apostrophe/],
    ['\n<% if (a) { %>\nb\nc', 2, /brackets/],
    ['a\n<% } %>', 2, /brackets|closes nothing/],
    ['<% } { %>', 1, /closes nothing/],
    ['---\na: 1\n---\n<% with (it) {} %>', 4, /strict mode/],
    ['---\na: 1\na: 2\n---\n', 3, /YAML/],
    ['---\n\nstatus: 99\n---\n', 3, /status/],
    ['---\nformat: pdf\n---\n', 2, /format/],
    ['---\ntype: "a/b\\nc"\n---\n', 2, /type/]
  ]
  for (const [source, line, message] of cases) {
    const error = await failure(app.templates.update('bad', source))
    t.match(error, { code: 'FST_RENDER_COMPILE_FAILED', template: 'bad', line, message, excerpt: new RegExp(`> +${line} \\|`) }, source)
    t.type(error.cause, Error)
    t.notMatch(error.message, 'secret')
  }
})

test('a failure names the line that ran', async (t) => {
  const render = await renderer(t, 'txt')
  const cases = [
    ['a\nb <%= it.a.b %>', 2],
    ['<%\nconst a = 1\n\nit.a.b = a\n%>', 4],
    ['<% if (it.a) { %>\n<% } else if (it.a.b) { %>\n<% } %>', 2],
    ['---\na: 1\n---\n<% await null %>\n<% await Promise.reject(new Error("x")) %>', 5],
    ['<% function f (x) {\n  return x.a\n} %>\n<%= f({}).b %>', 4],
    ['<% function f (x) {\n  return x.a\n} %>\n<%= f() %>', 2],
    ['\n\n<% throw null %>', 3]
  ]
  for (const [source, line] of cases) t.match(await failure(render(source)), { code: 'FST_RENDER_EXECUTION_FAILED', template: 'test.txt', line }, source)
})

test('no template leaks a variable', async (t) => {
  const render = await renderer(t, 'txt')
  for (const source of ['<% leaked = 1 %>', '<% upper = 1 %>', '---\na: [1]\n---\n<% meta.a.push(2) %>']) {
    t.match(await failure(render(source)), { code: 'FST_RENDER_EXECUTION_FAILED' }, source)
  }
  t.equal(globalThis.leaked, undefined)
  await render('<% it.a = 1 %>')
  t.equal(await render('<%= it.a %>'), '')
})

test("a template's own names shadow the scope", async (t) => {
  const render = await renderer(t, 'txt')
  t.equal(await render('<% const title = "a"; var query = "b"; let request = "c"; function include () { return "d" } %><%= title + query + request %><%~ include() %>'), 'abcd')
})

test('front matter is meta, and fences around other text are text', async (t) => {
  const render = await renderer(t, 'md')
  t.equal(await render('---\ntitle: Hi\ntags: [a]\n---\n<%= meta.title %> <%= meta.tags %>'), 'Hi ["a"]')
  t.equal(await render('---\nA rule above and below\n---\n'), '---\nA rule above and below\n---\n')
  t.equal(await render('---\na: <%= 1 %>\n---\n'), '---\na: 1\n---\n', 'fences around tags are output, such as a YAML stream')
})

test('ordinary Eta templates render as they do in Eta', async (t) => {
  const templates = {
    page: `<% layout('@base', { title: 'A & B' }) %>
<% block('head', () => { %>
<meta name="n" content="<%= it.name %>">
<% }) %>
<% const greeting = capture(() => { %>
<b><%= it.name %></b>
<% }) %>
<p><%~ greeting %> <%= greeting %></p>
<% it.items.forEach((item, i) => { %>
<%~ include('@item', { item, i }) -%>
<% }) %>
<% output('<hr>') %>
`,
    item: '<li class="<%= it.i % 2 ? "odd" : "even" %>"><%= it.item %> for <%= it.name %></li>\n',
    base: '<title><%= it.title %></title><%~ block("head") %><%~ block("foot", () => { %>none<% }) %><main><%~ it.body %></main>'
  }
  const eta = new Eta()
  for (const [name, source] of Object.entries(templates)) eta.loadTemplate(`@${name}`, source)
  const app = await build(t, { defaultFormat: 'html', templates: Object.fromEntries(Object.entries(templates).map(([name, source]) => [`@${name}`, source])) })
  const data = { name: 'O\'Neil <"&">', items: ['a', '<b>'] }
  t.equal(await app.renderRequest('@page', data), eta.render('@page', data))
})

test('a type without quotes in the front matter gets a hint', async (t) => {
  const app = await build(t)
  const source = '---\nexpects:\n  it: { tags: string[] }\n---\n'
  t.match(await failure(app.templates.update('a.txt', source)), { line: 3, message: /put it in quotes/ })
})
