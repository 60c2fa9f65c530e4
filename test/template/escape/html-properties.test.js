/* eslint-disable no-template-curly-in-string */
import assert from 'node:assert/strict'
import { compileFunction } from 'node:vm'
import fc from 'fast-check'
import { parse } from 'parse5'
import { test } from 'tap'
import { build } from '../../helper.js'
import { check, hostile } from './strings.js'

const V = '<%= it.a %><%= it.b %>'
const BASE = 'https://site.example/dir/'

function nodesOf (node) {
  return [node, ...(node.childNodes ?? []).flatMap(nodesOf)]
}

/** Elements, attribute names and comments, without any text. */
function structureOf (node) {
  return [node.nodeName, node.attrs?.map(({ name }) => name), node.childNodes?.filter((child) => child.nodeName !== '#text').map(structureOf)]
}

const target = (document) => nodesOf(document).find((node) => node.attrs?.some(({ name, value }) => name === 'id' && value === 't'))
const textOf = (document) => target(document).childNodes.map((child) => child.value).join('')
const attribute = (name) => (document) => target(document).attrs.find((attr) => attr.name === name).value
const url = (document) => new URL(attribute('href')(document), BASE)

/** What a script passes to `f`, which it must call exactly once. */
const argument = (read) => (document) => {
  const calls = []
  compileFunction(read(document), ['f'])((value) => calls.push(value))
  assert.equal(calls.length, 1)
  return calls[0]
}

// HTML has no way to write NUL.
const inHtml = (text) => text.replaceAll('\0', '\ufffd')
const same = (text) => text

const DATA_PLACES = [
  [`<p id=t>${V}</p>`, textOf, inHtml],
  [`<pre id=t>${V}</pre>`, textOf, inHtml],
  [`<title id=t>${V}</title>`, textOf, inHtml],
  [`<textarea id=t>${V}</textarea>`, textOf, inHtml],
  [`<svg><title id=t>${V}</title></svg>`, textOf, inHtml],
  [`<p id=t title="${V}">`, attribute('title'), inHtml],
  [`<p id=t title='${V}'>`, attribute('title'), inHtml],
  [`<p title=${V} id=t>`, attribute('title'), inHtml],
  [`<p id=t title = ${V}>`, attribute('title'), inHtml],
  [`<a id=t href="/a/x${V}/b">`, (document) => decodeURIComponent(url(document).pathname.split('/')[2].slice(1)), same],
  [`<a id=t href="?a=1&q=${V}&z=1">`, (document) => url(document).searchParams.get('q'), same],
  [`<a href=/?q=${V} id=t>`, (document) => url(document).searchParams.get('q'), same],
  [`<a id=t href="#${V}">`, (document) => decodeURIComponent(url(document).hash.slice(1)), same],
  ['<script id=t>f(<%= it.a %> + <%= it.b %>)</script>', argument(textOf), same],
  [`<script id=t>f("${V}")</script>`, argument(textOf), same],
  [`<script id=t>f('${V}')</script>`, argument(textOf), same],
  ['<script id=t>f(`' + V + '`)</script>', argument(textOf), same],
  ['<script id=t>f(`$' + V + '`.slice(1))</script>', argument(textOf), same],
  ['<script id=t>f(`${ {a: <%= it.a %>}.a }<%= it.b %>`)</script>', argument(textOf), same],
  [`<script id=t>/* *${V}/ */ // ${V}\nf("${V}")</script>`, argument(textOf), same],
  [`<script id=t>const a = 1 / 2, b = /["'/]/; f("${V}")</script>`, argument(textOf), same],
  [`<svg><script id=t>f("${V}")</script></svg>`, argument(textOf), same],
  [`<script id=t type="application/ld+json">["${V}"]</script>`, (document) => JSON.parse(textOf(document))[0], same],
  ['<script id=t type="application/json">[<%= it.a %>, <%= it.b %>]</script>', (document) => JSON.parse(textOf(document)).join(''), same],
  ['<p id=t onclick="f(<%= it.a %> + <%= it.b %>)">', argument(attribute('onclick')), same],
  [`<p id=t onclick="f('${V}')">`, argument(attribute('onclick')), same],
  [`<p id=t onclick="f(&quot;${V}&quot;)">`, argument(attribute('onclick')), same],
  [`<p id=t onclick="f('&${V}'.slice(1))">`, argument(attribute('onclick')), same],
  [`<p onclick=f('${V}') id=t>`, argument(attribute('onclick')), same]
]

/** A style sheet's punctuation, outside its strings, comments, URLs and escapes. */
function cssSkeleton (css) {
  return css.replace(/\\[\da-f]{1,6} ?|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\*[^]*?\*\/|url\([^\s"'()]*\)/gi, '').replace(/[^{}:;()@"'\\]/g, '')
}

function isHarmlessUrl (text) {
  return !URL.canParse(text, BASE) || ['https:', 'http:', 'about:'].includes(new URL(text, BASE).protocol)
}

const OTHER_PLACES = [
  [`<!--${V}--><p id=t>`, () => true],
  [`<!-- -${V}> --><p id=t>`, () => true],
  [`<!--[if mso]><p title="${V}"><![endif]--><p id=t>`, () => true],
  [`<a id=t href="${V}">`, (document) => isHarmlessUrl(attribute('href')(document))],
  [`<a href=${V} id=t>`, (document) => isHarmlessUrl(attribute('href')(document))],
  [`<a id=t href="${V}:x">`, (document) => !/^(?:javascript|data):/i.test(attribute('href')(document))],
  [`<a id=t href="/${V}/x">`, (document) => url(document).host === 'site.example'],
  [`<a id=t href="https://site.example${V}">`, (document) => url(document).hostname === 'site.example'],
  [`<!--[if mso]><p title=${V}><style>a{b:${V}}</style><![endif]--><p id=t>`, () => true],
  [`<img id=t srcset="/${V} 1x, b.png 2x">`, (document) => attribute('srcset')(document).split(/[\s,]+/).length === 4],
  [`<script id=t>f(/^${V}$/)</script>`, (document, value) => argument(textOf)(document).test(value)],
  [`<style id=t>a{b:${V}}</style>`, (document) => cssSkeleton(textOf(document)) === '{:}'],
  [`<style id=t>a{b:"${V}";c:url(${V})}/*${V}*/</style>`, (document) => cssSkeleton(textOf(document)) === '{:;:}'],
  [`<p id=t style="b:${V};c:url('${V}')">`, (document) => cssSkeleton(attribute('style')(document)) === ':;:()']
]

/** The place on its own, and with its values coming from a partial and from a block. */
async function waysOf (t, source) {
  const templates = { 'direct.html': source, 'part.html': V, 'included.html': source.replaceAll(V, "<%~ include('part') %>") }
  templates['layout.html'] = source.replaceAll(V, "<%~ block('v') %>")
  templates['block.html'] = `<% layout('layout'); block('v', () => { %>${V}<% }) %>`
  const app = await build(t, { templates })
  return ['direct', 'included', 'block'].map((name) => async (a, b) => parse(await app.renderRequest(name, { a, b }) + '<hr>'))
}

for (const [source, read, expected] of DATA_PLACES) {
  test(`any string keeps the structure and its value in ${source}`, async (t) => {
    for (const render of await waysOf(t, source)) {
      const harmless = structureOf(await render('a', 'b'))
      await t.resolves(check([hostile, hostile], async (a, b) => {
        const document = await render(a, b)
        assert.deepEqual(structureOf(document), harmless)
        assert.equal(read(document), expected(a + b))
      }, 150))
    }
  })
}

for (const [source, holds] of OTHER_PLACES) {
  test(`any string keeps the structure in ${source}`, async (t) => {
    for (const render of await waysOf(t, source)) {
      const harmless = structureOf(await render('a', 'b'))
      await t.resolves(check([hostile, hostile], async (a, b) => {
        const document = await render(a, b)
        assert.deepEqual(structureOf(document), harmless)
        assert.ok(holds(document, a + b))
      }, 150))
    }
  })
}

test('a script sees any JSON value as an equal one', async (t) => {
  const [render] = await waysOf(t, '<script id=t>f(<%= it.a %>)</script>')
  const anyValues = fc.oneof(fc.jsonValue(), fc.dictionary(hostile, hostile))
  const values = anyValues.map((value) => JSON.parse(JSON.stringify(value)))
  await t.resolves(check([values], async (value) => assert.deepEqual(argument(textOf)(await render(value)), value)))
})

test('literal text may be split anywhere without changing how a later value is escaped', async (t) => {
  const app = await build(t)
  const render = async (source) => {
    await app.templates.update('split.html', source)
    return await app.renderRequest('split', { a: '<"a b', b: ':' })
  }
  for (const [source] of [...DATA_PLACES, ...OTHER_PLACES]) {
    const split = source.split(/(<%.*?%>)/).map((piece) => piece.startsWith('<%') ? piece : [...piece].join('<%~ "" %>')).join('')
    t.equal(await render(split), await render(source), source)
  }
})
