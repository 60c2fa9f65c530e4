import assert from 'node:assert/strict'
import { compileFunction } from 'node:vm'
import { parseFragment } from 'parse5'
import { test } from 'tap'
import { standalone } from '../../helper.js'
import { check, hostile } from './strings.js'

const V = '<%= it.a %><%= it.b %>'

/** Gives `render(source, data)`. */
async function htmlRenderer (t) {
  // Some of these sources earn a warning.
  const renderer = await standalone(t, { logger: { warn () {}, error: (...details) => t.fail(String(details)) } })
  let current
  return async (source, data) => {
    if (source !== current) await renderer.templates.update('test.html', current = source)
    return await renderer.renderRequest('test.html', data)
  }
}

/** Each case is a source with one value, `it.a`, and what that value is written as. */
async function writes (t, cases) {
  const render = await htmlRenderer(t)
  for (const [source, a, written] of cases) {
    t.equal(await render(source, { a }), source.replace(/<%=.*?%>/, () => written), source)
  }
}

function firstAttribute (html) {
  return parseFragment(html).childNodes[0].attrs[0].value
}

function argumentOf (code) {
  const calls = []
  compileFunction(code, ['f'])((value) => calls.push(value))
  assert.equal(calls.length, 1)
  return calls[0]
}

test('a quote cannot end its string in any attribute that holds a script', async (t) => {
  const names = `
    hx-on:click hx-on-click hx-on::after-request hx-on--load data-hx-on-click HX-ON:CLICK hx-on hx-vars hx-live
    x-data x-init x-effect x-show x-if x-for x-text x-model.lazy x-on:click.once x-bind:class x-intersect:enter
    data-x-data @click @keyup.enter :class .value #item v-on:click v-bind:title v-if v-for v-tooltip
  `.trim().split(/\s+/)
  await writes(t, names.map((name) => [`<p ${name}="f('<%= it.a %>')">`, "'", '\\u0027']))
})

test('other attributes are text as before', async (t) => {
  const names = ['title', 'data-v-1', 'x-ref', 'x-transition:enter', 'x-mask', 'x-database', 'hx-target', 'hx-confirm']
  await writes(t, names.map((name) => [`<p ${name}="f('<%= it.a %>')">`, "'\\", '&#39;\\']))
})

test('any text arrives unchanged in a string', async (t) => {
  const render = await htmlRenderer(t)
  const places = [
    [`<p @click="f('${V}')">`, argumentOf],
    [`<p x-init='f("${V}")'>`, argumentOf],
    [`<p x-init="f(&quot;${V}&quot;)">`, argumentOf],
    [`<p x-init=f('${V}')>`, argumentOf],
    ['<p :title="f(`' + V + '`)">', argumentOf],
    ['<p :title="f(`$' + V + '`.slice(1))">', argumentOf],
    [`<p @click="f('&${V}'.slice(1))">`, argumentOf],
    [`<p @click="/'/.test(<%= 1 %> / 2) || f('${V}')">`, argumentOf],
    [`<p hx-on="click -> f('${V}')">`, (text) => argumentOf(text.split(';')[0].split('->')[1])],
    [`<p hx-trigger="load, click[f([0][0] + '${V}')]">`, (text) => argumentOf(text.split(',')[1].slice(7, -1)).slice(1)],
    [`<p hx-vals='{"a": "${V}"}'>`, (text) => JSON.parse(text).a],
    [`<p hx-headers=' "a": "${V}"'>`, (text) => JSON.parse(`{${text}}`).a],
    [`<p hx-vals="js:{a: f('${V}')}">`, argumentOf],
    [`<p hx-confirm="js:f('${V}')">`, argumentOf],
    [`<p hx-get="javascript:f('${V}')">`, argumentOf],
    ['<p @click="f(<%= toJson(it.a + it.b) %>)">', argumentOf]
  ]
  for (const [source, read] of places) {
    await t.resolves(check([hostile, hostile], async (a, b) => {
      assert.equal(read(firstAttribute(await render(source, { a, b }))), a + b)
    }, 150), source)
  }
})

test('harmless text in a string gets entities only', async (t) => {
  await writes(t, [
    ['<p @click="f(\'<%= it.a %>\')">', 'Salt & "Oak" <b> $5 {x} 😀', 'Salt &amp; &quot;Oak&quot; &lt;b&gt; $5 {x} 😀'],
    ['<p hx-vals=\'{"a": "<%= it.a %>"}\'>', "O'Brien, a/b", 'O&#39;Brien, a/b'],
    ['<p :title="`<%= it.a %>`">', "it's $5\n{x}", 'it&#39;s $5\n{x}'],
    ['<p hx-vals="dir:\'<%= it.a %>\'">', 'C:\\temp', 'C:\\temp'],
    ['<p hx-trigger="click[a] from:\'<%= it.a %>\'">', '.a, [b]', '.a, [b]']
  ])
})

test('a value outside quotes, or in a URL, gets entities only', async (t) => {
  await writes(t, [
    ['<p @click="<%= it.a %>">', "go('a')", 'go(&#39;a&#39;)'],
    ['<p x-show="a &&<%= it.a %>">', 'open', 'open'],
    ['<p x-data="<%= it.a %>">', { a: 1 }, '{&quot;a&quot;:1}'],
    ['<p x-show="/<%= it.a %>/.test(b)">', '^a.*', '^a.*'],
    ['<p hx-vals="<%= it.a %>">', 'js:{a: b()}', 'js:{a: b()}'],
    ['<p hx-delete="/n/<%= it.a %>">', '../admin', '../admin'],
    ['<p hx-get="/s?a=1&<%= it.a %>">', 'b=2 3', 'b=2 3'],
    ['<p hx-get="<%= it.a %>/x">', 'java', 'java']
  ])
})

test('what encodeURIComponent leaves cannot climb a path', async (t) => {
  const tag = '<%= encodeURIComponent(it.a) %>'
  await writes(t, [
    [`<p hx-delete="/n/${tag}">`, '..', '%252E%252E'],
    [`<p hx-delete="${tag}/n">`, '..', '%252E%252E'],
    [`<p data-hx-post="/${tag}/n">`, '.', '%252E'],
    [`<p hx-delete="/n/${tag}">`, '../a b', '..%2Fa%20b'],
    ['<p hx-delete="/n/<%= urlPath(it.a) %>">', '../a?b', '%252E%252E/a%3Fb'],
    [`<p hx-get="/n?q=/${tag}">`, '..', '..']
  ])
})

test('values cannot make an attribute begin with js:, which htmx 4 would run', async (t) => {
  const render = await htmlRenderer(t)
  for (const name of ['hx-get', 'hx-confirm']) {
    t.equal(await render(`<p ${name}="${V}">`, { a: 'js:f()', b: '' }), `<p ${name}=" js:f()">`)
    t.equal(await render(`<p ${name}="${V}">`, { a: '', b: 'javascript:f()' }), `<p ${name}=" javascript:f()">`)
    t.equal(await render(`<p ${name}="${V}">`, { a: 'j', b: 's:f()' }), `<p ${name}="j s:f()">`)
    t.equal(await render(`<p ${name}="<%= it.a %>:<%= it.b %>">`, { a: 'js', b: 'f()' }), `<p ${name}="js :f()">`)
  }
})

test('what a script would refuse still renders in a directive, and safely', async (t) => {
  const render = await htmlRenderer(t)
  const afterBackslash = '<p @click="f([\'\\<%= it.a %>\', \'<%= it.b %>\'][1])">'
  for (const a of ['', 'n', "'", '\\']) {
    t.equal(argumentOf(firstAttribute(await render(afterBackslash, { a, b: "');f(1)//" }))), "');f(1)//")
  }

  const branches = '<p <% if (it.a) { %>@click="f(\'<% } else { %>title="<% } %><%= it.b %>">'
  t.equal(await render(branches, { a: true, b: "'" }), '<p @click="f(\'\\u0027">')
  t.equal(await render(branches, { a: false, b: "'" }), '<p title="&#39;">')

  const choice = '<p @click="<%= it.a ? "f(\'" : "g(\'" %><%= it.b %>\')">'
  t.equal(await render(choice, { a: true, b: "'" }), '<p @click="f(&#39;\\u0027\')">')
})

test("a partial's values are escaped for the string where it lands", async (t) => {
  const templates = { 'page.html': '<p x-init="f(\'<%~ include("name") %>\')">', 'name.html': '<%= it.a %>' }
  const renderer = await standalone(t, { templates })
  t.equal(await renderer.renderRequest('page', { a: "'" }), '<p x-init="f(\'\\u0027\')">')
})
