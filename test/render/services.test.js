// What real services expect.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { test } from 'tap'
import { hostile } from '../template/escape/strings.js'
import { build, failure, renderer } from '../helper.js'

test('in urlencoded, a value is one name or one value, and the last line break is not sent', async (t) => {
  const app = await build(t, { templates: { 'sms.urlencoded': 'Body=<%= query("m") %>&<%~ include("to") %>&payload=<%~ include("p.json") %>\n', 'to.urlencoded': 'To=<%= "+1" %>\n', 'p.json': '{"a":1}' } })
  t.has(await app.inject('/render/sms?m=a%26To%3Db'), { body: 'Body=a%26To%3Db&To=%2B1&payload=%7B%22a%22%3A1%7D', headers: { 'content-type': 'application/x-www-form-urlencoded' } })

  const render = await renderer(t, 'urlencoded')
  t.equal(await render('a=<%= encodeURIComponent("é&") %>&<%= new URLSearchParams({ b: "1 2" }) %>'), 'a=%C3%A9%26&b=1+2')
  await t.resolves(fc.assert(fc.asyncProperty(hostile, fc.oneof(hostile, fc.string({ unit: 'binary' })), async (name, value) => {
    assert.deepEqual([...new URLSearchParams(await render('a=1&<%= it.name %>=<%= it.value %>\n', { name, value }))], [['a', '1'], [name.toWellFormed(), value.toWellFormed()]])
  }), { seed: 20261220, numRuns: 500 }))
})

test('an XML partial in CDATA is a well-formed document of its own', async (t) => {
  const render = await renderer(t, 'xml', { templates: { 'inner.xml': '<o><%= it.v %><![CDATA[<%= it.v %>]]></o>' } })
  for (const inner of ['<%~ include("inner.xml") %>', '<%~ capture(() => { %><%~ include("inner") %><% }) %>']) {
    const outer = await render(`<p><![CDATA[${inner}]]></p>`, { v: 'A & <b>' })
    t.equal(await (await renderer(t, 'txt'))('<%= parseXml(parseXml(it.outer).p).o %>', { outer }), 'A & <b>A & <b>')
  }
})

test('a raw match is a copy of its element between elements, and a value anywhere else', async (t) => {
  const request = { headers: { 'content-type': 'text/xml' }, body: '<r xmlns:m="urn:m"><m:a k="1">x &lt;</m:a><b/></r>' }
  const [a, b] = ['a', 'b'].map((name) => `<%~ xpathAll(request.xml, "//${name}")[0] %>`)
  const render = await renderer(t, 'xml')
  const copy = '<m:a xmlns:m="urn:m" k="1">x &lt;</m:a>'
  const cases = {
    [`<o t="${a}">${a}${b}<![CDATA[${a}]]></o>`]: `<o t="x &lt;">${copy}<b/><![CDATA[${copy}]]></o>`,
    [`<o xmlns="urn:o">${b}</o>`]: '<o xmlns="urn:o"><b xmlns=""/></o>',
    '<o><%~ xpathAll(request.xml, "r/*") %><%~ xpathAll(request.xml, "//none") %></o>': `<o>${copy}<b/></o>`
  }
  for (const [source, output] of Object.entries(cases)) t.equal(await render(source, {}, { request }), output)
  t.equal(await (await renderer(t, 'html'))(a, {}, { request }), 'x &lt;')
})

test('THtml gives markup whose values are escaped for their places', async (t) => {
  const en = { hi: 'Hi <b>%{n}</b>', link: '<a href="%{url}" title="%{n}">x</a>', items: { one: '<i>one</i>', other: '<i>%{count}</i>' } }
  const render = await renderer(t, 'html', { i18n: { defaultLocale: 'en', translations: { en } } })
  const cases = {
    '<%= THtml("hi", { n: "<i>" }) %><%~ THtml("items", { count: 1 }) %>': 'Hi <b>&lt;i&gt;</b><i>one</i>',
    '<%= THtml("link", { url: "javascript:f()", n: \'"\' }) %>': '<a href="about:invalid#unsafe-url" title="&quot;">x</a>',
    '<%= THtml("hi", { n: THtml("items", { count: 2 }) }) %><%= THtml("<no" + "ne>") %>': 'Hi <b><i>2</i></b>&lt;none&gt;',
    '<p onclick="f(<%~ THtml("hi", { n: "(" }) %>)">': '<p onclick="f(&quot;Hi \\u003cb\\u003e(\\u003c/b\\u003e&quot;)">'
  }
  for (const [source, output] of Object.entries(cases)) t.equal(await render(source), output, source)
})

test('urlPath keeps slashes, and cannot climb or change the host', async (t) => {
  const render = await renderer(t, 'html')
  t.equal(await render('<img src="/static/<%= urlPath(it.v) %>" style="background: url(/s/<%= urlPath(it.v) %>)">', { v: 'products/my mug.png' }), '<img src="/static/products/my%20mug.png" style="background: url(/s/products/my%20mug.png)">')
  const css = await renderer(t, 'css')
  for (const [before, v, url] of [['', '//a/b', '/a/b'], ['/', '/a/b', '/a/b'], ['/s', '/a/b', '/s/a/b'], ['https://a.example', '.evil.example', 'https://a.example/.evil.example'], ['//a.example', '/.b/c', '//a.example/.b/c']]) {
    t.equal(await css(`a { b: url("${before}<%= urlPath(it.v) %>") }`, { v }), `a { b: url("${url}") }`)
  }

  const value = fc.string({ unit: fc.constantFrom('/', '/', '\\', '.', '..', '%2e', 'evil.example', ':', '@', '?', '#', 'javascript', '\t', 'a'), maxLength: 6 })
  const frames = [['/static/', '', '/static/'], ['/', '/x', '/'], ['', '/x', '/'], ['', '', '/'], ['https://site.example', '', '/'], ['/static/a', '', '/static/a'], ['<%= "/static/b" %>', '', '/static/b'], ['/static/?p=', '', '/static/']]
  await t.resolves(fc.assert(fc.asyncProperty(value, fc.constantFrom(...frames), async (v, [before, after, stays]) => {
    const [, href] = /href="(.*)"/.exec(await render(`<a href="${before}<%= urlPath(it.v) %>${after}">`, { v }))
    const url = new URL(href, 'https://site.example/')
    assert.ok(url.origin === 'https://site.example' && url.pathname.startsWith(stays) && url.hash === '' && !href.split(/[/?]/).includes('..'), href)
  }), { seed: 20261220, numRuns: 1500 }))
})

test('an object as a whole style is its declarations, each escaped', async (t) => {
  const style = { color: 'red;top:0', fontSize: '2em', '--myGap': 0, left: null, right: false, 'a:b': 1 }
  t.equal(await (await renderer(t, 'html'))('<p style="<%= it.style %>; top: 1px">', { style }), '<p style="color: red\\3b top\\3a 0; font-size: 2em; --myGap: 0; a\\3a b: 1; top: 1px">')
})

test('response.bytes sends bytes in place of the text', async (t) => {
  const app = await build(t, { limits: { outputBytes: 3 }, templates: { 'png.json': '<% response.status(201).bytes(Buffer.from([137, 255]), "image/png") %>\n' } })
  t.has(await app.inject('/render/png'), { statusCode: 201, rawPayload: Buffer.from([137, 255]), headers: { 'content-type': 'image/png' } })
  t.strictSame(await app.renderRequest('png', {}, { as: 'buffer' }), Buffer.from([137, 255]))
  const render = await renderer(t, 'txt', { limits: { outputBytes: 3 } })
  for (const [args, message] of [['"text", "image/png"', /takes bytes/], ['Buffer.alloc(1)', /Content-Type/], ['Buffer.alloc(4), "a/b"', /outputBytes/]]) {
    t.match(await failure(render(`<% response.bytes(${args}) %>`)), { message })
  }
})

test('response.attachment gives a right header for any name', async (t) => {
  const app = await build(t, { templates: { a: '<% response.attachment(query("n")) %>' } })
  const cases = {
    '東京.csv': "attachment; filename=\"__.csv\"; filename*=UTF-8''%E6%9D%B1%E4%BA%AC.csv",
    'é.csv': "attachment; filename=\"_.csv\"; filename*=UTF-8''%C3%A9.csv",
    'a "b"/c\r\n.csv': 'attachment; filename="a \\"b\\"_c__.csv"',
    '': 'attachment'
  }
  for (const [n, header] of Object.entries(cases)) t.equal((await app.inject({ url: '/render/a', query: { n } })).headers['content-disposition'], header)
})

test('Vary covers a cookie where the app picks the locale, or what the app names', async (t) => {
  for (const [vary, header] of [[undefined, 'Accept-Language, Cookie'], [['X-Tenant'], 'Accept-Language, X-Tenant'], [[], 'Accept-Language']]) {
    const app = await build(t, { templates: { a: '<%= formatNumber(1) %>' }, i18n: { defaultLocale: 'en', locale: () => 'en', vary } })
    t.equal((await app.inject('/render/a')).headers.vary, header)
  }
})

test('an output is labelled with the charset that it has, or refused', async (t) => {
  const feed = (encoding) => `---\ntype: application/rss+xml\n---\n<?xml version="1.0" encoding="${encoding}"?><a><%= query("v") %></a>`
  const app = await build(t, { templates: { latin: feed('ISO-8859-1'), wide: feed('UTF-16'), ascii: '---\ntype: text/plain; charset=utf-16\n---\na' } })
  const typeOf = async (url) => (await app.inject(`/render/${url}`)).headers['content-type']
  t.strictSame([await typeOf('latin?v=%C3%A9'), await typeOf('wide'), await typeOf('latin')], ['application/rss+xml; charset=utf-8', 'application/rss+xml; charset=utf-8', 'application/rss+xml'])
  t.match((await app.inject('/render/ascii')).json(), { code: 'FST_RENDER_INVALID_OUTPUT', message: /another charset/ })
})

test('a client that takes XML only as text/xml gets that', async (t) => {
  const app = await build(t, { templates: { 'one.xml': '<a/>', 'two.xml': '<a/>', 'two.json': '1' } })
  for (const name of ['one', 'two']) {
    t.has((await app.inject({ url: `/render/${name}`, headers: { accept: 'text/xml, application/xml;q=0' } })).headers, { 'content-type': 'text/xml; charset=utf-8', vary: 'Accept' })
    t.match((await app.inject({ url: `/render/${name}`, headers: { accept: 'text/xml, application/xml' } })).headers['content-type'], /^application\/xml/)
  }
})
