import assert from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { documents } from '../../data/xml-documents.js'
import { renderer } from '../../helper.js'
import { binary, utf16le } from '../../message/support.js'
import { evaluator, json } from './xml-support.js'

const run = await evaluator(t)
const strict = await evaluator(t, { strict: true })
const NESTED = '<p><![CDATA[<o><id>7</id></o>]]></p>'
const ITEMS = '<r x:id="1"><Item> a </Item><Item k="v">b</Item><id>element</id>text</r>'

t.test('parseXml reads XML inside CDATA, and XML sent as another type', async (t) => {
  t.equal(await run('xmlText(parseXml(xmlValue(x, "p")), "o/id")', NESTED), '7')
  t.equal(await run('xpath(parseXml(xpathAll(x, "p")[0]), "o/id")', NESTED), '7')
  t.equal(await run('xmlText(parseXml(request.body), "o/id")', '<o><id>7</id></o>', {}, 'text/plain'), '7')
  assert.deepStrictEqual(...await run('[parseXml(request.bytes), x]', ITEMS))
})

t.test('parseXml decodes bytes by their mark or declaration', async (t) => {
  const declared = '<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>'
  for (const input of [binary(declared), declared, '\ufeff<a>é</a>', utf16le('\ufeff<a>é</a>'), new TextEncoder().encode('x<a>é</a>').subarray(1)]) {
    t.equal(await run('parseXml(it.input).a', '', { input }), 'é')
  }
  t.match(await run('parseXml(it.input)', '', { input: binary('<a>é</a>') }), { status: 400, message: /given to parseXml is not valid UTF-8/ })
})

t.test('parseXml gives undefined for nothing, and refuses what is no XML', async (t) => {
  t.strictSame(await run('[undefined, null, "", request.bytes].map(parseXml)'), Array(4).fill(undefined))
  t.match(await run('parseXml("<a>")'), { status: 400, message: /line 1, column 4/ })
  t.match(await run('parseXml(x)', '<a/>'), { status: 500, message: /parseXml takes text or bytes/ })
})

t.test('parseXml keeps to the limits', async (t) => {
  const nested = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth)
  const entities = `<!DOCTYPE a [<!ENTITY e "${'x'.repeat(2000)}">]><a>${'&e;'.repeat(2000)}</a>`
  for (const [input, message] of [[nested(257), /limits.depth/], [entities, /entities expand/], [`<a>${'x'.repeat(2 ** 20)}</a>`, /larger than bodyLimit/]]) {
    t.match(await run('parseXml(it.input)', '', { input }), { status: 413, message })
  }
  const unlimited = await evaluator(t, { limits: { depth: 1e6 } })
  t.match(await unlimited('parseXml(it.input)', '', { input: nested(50_000) }), { status: 413, message: /call stack/ })
})

t.test('a path that is more than names points to xpath', async (t) => {
  for (const path of ['r/Item[2]', 'r/*', 'r/Item/text()', '//Item', 'r/..', './r', 'r/@*', 'r/child::Item', 'r/ Item']) {
    for (const call of ['xmlText(x, it.path)', 'xmlAttr(x, it.path, "k")', 'hasXMLElement(null, it.path)']) {
      t.match(await run(call, ITEMS, { path }), { status: 500, message: /takes a path of element names.*use xpath/ }, path)
    }
  }
})

t.test('a path that finds something stays valid', async (t) => {
  const paths = ['r/@id', 'r/@x:id', 'r/@none', 'r/#text', '/r/Item/', 'r//Item', 'r/*:Item', 'r/none']
  t.strictSame(await strict('it.paths.map((path) => xmlText(x, path))', ITEMS, { paths }), ['1', '1', '', 'text', 'a', 'a', 'a', ''])
  t.equal(await run('xmlText({ "a b": "1" }, "a b")'), '1')
})

t.test('a path is text, except where map passes an index', async (t) => {
  t.strictSame(await run('x.r.Item.map(xmlText)', ITEMS), ['a', 'b'])
  t.strictSame(json(await run('x.r.Item.map(xmlAttrs)', ITEMS)), [{}, { k: 'v' }])
  for (const path of [0, 1, false, ['r'], {}]) t.match(await run('xmlText(x, it.path)', ITEMS, { path }), { status: 500, message: /xmlText takes a path that is text/ })
  t.match(await run('xmlText(xpathAll(x, "r"), "id")', ITEMS), { status: 500, message: /not a match of xpathAll/ })
})

t.test('under strict, undefined and unparsed XML are no nodes', async (t) => {
  for (const [call, body] of [
    ['xmlText(x.none, "a")', NESTED], ['xmlAttr(x.none, "a", "k")', NESTED], ['toXml(x.none)', NESTED], ['xmlText(request.body, "p")', NESTED], ['xmlText(request.bytes, "p")', NESTED],
    ['xmlText(x.p, "o/id")', NESTED], ['xmlText(x, "p/o/id")', NESTED], ['xmlText(x.p, "o")', '<p k="v">&lt;o/></p>']
  ]) {
    t.equal(await run(call, body), '')
    const { status, message } = await strict(call, body)
    t.ok(status === 500 && message.includes('request.xml') && message.includes('parseXml'), call)
  }
  t.strictSame(await strict('[xmlText(x.p), xmlText(x, "p/@k"), xmlText(null, "a"), xmlText("text", "a")]', NESTED), ['<o><id>7</id></o>', '', '', ''])
})

t.test('toXml writes a tree, and escapes every value', async (t) => {
  const tree = { 'o:a': { '@xmlns:o': 'urn:o', '@k': '"<\t\n', '@no': undefined, b: ['<&]]>\r', 2, true, null], c: new Date(0), d: [], e: undefined, '#text': '\0' } }
  const render = await renderer(t, 'xml')
  t.equal(
    await render('<%~ toXml(it.tree) %>', { tree }),
    '<o:a xmlns:o="urn:o" k="&quot;&lt;&#9;&#10;"><b>&lt;&amp;]]&gt;&#13;</b><b>2</b><b>true</b><b/><c>1970-01-01T00:00:00.000Z</c>\ufffd</o:a>'
  )
  t.strictSame(await run('[{ a: 1, b: 2 }, [{ a: 1 }, { a: 2 }], "<"].map(toXml)'), ['<a>1</a><b>2</b>', '<a>1</a><a>2</a>', '&lt;'])
})

t.test('toXml refuses what XML cannot hold', async (t) => {
  for (const key of ['a b', '1a', '', 'a><b', '@', '@k="" x', '#comment', '\ud800']) {
    t.match(await run('toXml({ r: { [it.key]: 1 } })', '', { key }), { status: 500, message: /toXml takes keys that are XML names/ }, key)
  }
  t.match(await run('toXml({ "@k": 1 })'), { status: 500, message: /attributes are inside an element/ })
  t.match(await run('toXml({ a: [[1]] })'), { status: 500, message: /list directly inside a list/ })
  const cycle = {}
  cycle.a = cycle
  t.match(await run('toXml(it.cycle)', '', { cycle }), { status: 413, message: /limits.depth/ })
  const small = await evaluator(t, { limits: { outputBytes: 100 } })
  t.match(await small('toXml({ a: Array(200).fill(1) })'), { status: 500, message: /limits.outputBytes/ })
})

t.test('parseXml reads back what toXml wrote', async (t) => {
  const text = fc.string({ unit: fc.constantFrom(...'<>&"\']; \t\r\n#aé😀') })
  const { node } = fc.letrec((tie) => ({
    node: fc.oneof({ maxDepth: 3 }, text, fc.record({
      '@k': text, a: tie('node'), 'b.c': fc.array(tie('node'), { minLength: 2, maxLength: 3 }), '#text': text.filter(Boolean)
    }, { requiredKeys: [] }).filter((element) => Object.keys(element).some((key) => key !== '#text')))
  }))
  await fc.assert(fc.asyncProperty(node, async (r) => {
    assert.equal(JSON.stringify(await run('parseXml(toXml({ r: it.r }))', '', { r })), JSON.stringify({ r }))
  }), { seed: 1, numRuns: 200 })
  await fc.assert(fc.asyncProperty(documents, async (xml) => {
    assert.deepStrictEqual(...await run('[parseXml(toXml(x)), x]', xml))
  }), { seed: 1, numRuns: 50 })
  t.pass()
})
