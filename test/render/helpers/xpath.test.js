import assert from 'node:assert'
import { inspect } from 'node:util'
import fc from 'fast-check'
import fontoxpath from 'fontoxpath'
import { parseXmlDocument } from 'slimdom'
import t from 'tap'
import { namesInPath, namesInXPath, xpathProblem } from '../../../dist/lib/data/xml/inspect.js'
import { documents } from '../../data/xml-documents.js'
import { renderer } from '../../helper.js'
import { evaluator, json } from './xml-support.js'

const run = await evaluator(t)
const first = (xml, expression, options) => run('xpath(x, it.expression, it.options)', xml, { expression, options })
const all = async (xml, expression, options) => json(await run('xpathAll(x, it.expression, it.options)', xml, { expression, options }))
const copy = (xml, expression) => run('toXml(xpathAll(x, it.expression))', xml, { expression })

const FEED = '<item xmlns="urn:feed" xmlns:m="urn:media"><m:title m:lang="en">Photo</m:title><title>Post</title></item>'
const ORDER = '<Order><Line sku="a" n="1"><Qty>02</Qty></Line><Line sku="b"><Qty>3</Qty></Line></Order>'
const XSI = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance"'

t.test('xpath gives the first text, a number, a boolean or undefined', async (t) => {
  for (const [expression, expected] of [
    ['//Qty', '02'], ['Order/Line[2]/@sku', 'b'], ['sum(//Qty)', 5], ['count(//None)', 0], ['//Qty > 5', false], ['//None', undefined],
    ['xs:date("2026-03-01Z")', new Date('2026-03-01')]
  ]) t.strictSame(await first(ORDER, expression), expected, expression)
})

t.test('a name without a prefix matches in any namespace', async (t) => {
  for (const expression of ['//title', 'item/element(title)', 'item/*:title']) t.strictSame(await all(FEED, expression), ['Photo', 'Post'])
  t.strictSame(await all(FEED, '//@lang'), ['en'])
  t.strictSame(await all(FEED, '//Q{urn:feed}title'), ['Post'])
})

t.test('a prefix is resolved by namespaces, else by the document', async (t) => {
  for (const expression of ['//m:title', '//m:*', '//element(m:title)', '//*[@m:lang]']) t.strictSame(await all(FEED, expression), ['Photo'])
  t.equal(await first(FEED, 'item/m:title[1]', { namespaces: { m: 'urn:feed' } }), 'Post')
  t.equal(await first('<r><a>0</a><p:a xmlns:p="urn:p">1</p:a></r>', '//p:a'), '1')
  t.equal(await first('<r><a>0</a><p:a>1</p:a></r>', '//p:a'), '1', 'request.xml accepts a prefix that is not declared')
  t.match(await first(FEED, '//constructor:title'), { status: 500, message: /does not declare the prefix "constructor".*namespaces/ })

  const rebound = '<r><a xmlns:p="urn:1"><p:v>1</p:v></a><a xmlns:p="urn:2"><p:v>2</p:v></a></r>'
  t.strictSame(await run('xpathAll(x, "//a").map((a) => xpath(a, "p:v"))', rebound), ['1', '2'])
  t.match(await first(rebound, '//p:v'), { status: 500, message: /several namespaces/ })
})

t.test('mixed content, the order of siblings and xsi:nil are kept', async (t) => {
  t.equal(await first('<p>Do <b>not</b> ship</p>', 'p'), 'Do not ship')
  t.strictSame(await all('<p>a<![CDATA[<]]><!-- c -->&amp;<b/>z</p>', 'p/text()'), ['a<&', 'z'])
  t.strictSame(await all('<r><add/><del/><add/></r>', 'r/*/name()'), ['add', 'del', 'add'])
  t.strictSame(await all(`<r ${XSI}><a i:nil="true"/><a/></r>`, '//a/(@xsi:nil = "true")'), [true, false])
  t.equal(await first('<a/>', 'a/@xsi:nil'), undefined)
  t.strictSame(await all(ORDER, '//Line/@*'), ['a', '1', 'b'])
  t.strictSame(json(await run('xpathAll(xpathAll(x, "//Line")[0], "@*")', ORDER)), ['a', '1'])
})

t.test('variables are values, never a part of the expression', async (t) => {
  for (const [v, expected] of [['b', ['3']], ['" or "1', []], [['a', 'b'], ['02', '3']], [undefined, []]]) {
    t.strictSame(await all(ORDER, '//Line[@sku = $v]', { variables: { v } }), expected)
  }
  t.strictSame(await all(ORDER, '//Line[$n][$yes]/@sku, $big', { variables: { n: 2, yes: true, big: 2n ** 64n } }), ['b', '18446744073709551616'])
  t.equal(await run('xpath(x, "//Line[@sku = $v]", { variables: { v: xpathAll(x, "//@sku")[1] } })', ORDER), '3')
})

t.test('a match prints as its text, and starts a further query', async (t) => {
  for (const [format, expected] of [['txt', 'a<b'], ['html', 'a&lt;b'], ['xml', 'a&lt;b'], ['json', '"a<b"']]) {
    const render = await renderer(t, format)
    const output = await render('<%= xpathAll(parseXml(it.xml), "p")[0] %>', { xml: '<p>a<i>&lt;</i>b</p>' })
    t.equal(format === 'json' ? JSON.stringify(JSON.parse(output)) : output, expected)
  }
  t.equal(inspect(await run('xpathAll(x, "//Qty")[0]', ORDER)), "XmlMatch Qty '02'")
  const wide = `<r>${'<a>1</a><b>2</b>'.repeat(20)}<c>3</c></r>`
  t.strictSame(await run('["../c", "../none", "count(../b)", "following-sibling::b[2]", "/r/c"].map((path) => xpath(xpathAll(x, "//a")[0], path))', wide), ['3', undefined, 20, '2', '3'])
})

t.test('a copied element declares the namespaces that it needs', async (t) => {
  const xml = `<s:r xmlns:s="urn:s" xmlns:t="urn:t&amp;" xmlns:u="urn:u" xmlns="urn:d" ${XSI}>` +
    '<s:a i:type="t:T" xml:lang="en">x&#13;<![CDATA[<]]></s:a><s:b>u:Fault</s:b><c xmlns:s="urn:own"><s:d/></c><s:e i:type="T"/></s:r>'
  t.equal(await copy(xml, '//a'), `<s:a xmlns:s="urn:s" xmlns:t="urn:t&amp;" ${XSI} i:type="t:T" xml:lang="en">x&#13;&lt;</s:a>`)
  t.equal(await copy(xml, '//b'), '<s:b xmlns:s="urn:s" xmlns:u="urn:u">u:Fault</s:b>')
  t.equal(await copy(xml, '//c'), '<c xmlns="urn:d" xmlns:s="urn:own"><s:d/></c>')
  t.equal(await copy(xml, '//e'), `<s:e xmlns:s="urn:s" ${XSI} xmlns="urn:d" i:type="T"/>`)
  t.equal(await copy(FEED, '/'), FEED)
  t.equal(await copy('<a k="&lt;">&amp;</a>', '//@k, //text()'), '&lt;&amp;')
  t.match(await copy('<p:a/>', '*'), { status: 400, message: /nothing declares its prefix "p"/ })
})

t.test('toXml takes matches inside a tree', async (t) => {
  t.equal(await run('toXml({ r: { "@k": xpathAll(x, "//@sku")[0], one: xpathAll(x, "//Qty") } })', ORDER), '<r k="a"><one><Qty>02</Qty></one><one><Qty>3</Qty></one></r>')
  t.equal(await run('toXml({ r: { "@xmlns": "urn:r", "#text": xpathAll(x, "//Qty") } })', ORDER), '<r xmlns="urn:r"><Qty xmlns="">02</Qty><Qty xmlns="">3</Qty></r>')
})

t.test('the DOM holds what request.xml holds', async (t) => {
  await fc.assert(fc.asyncProperty(documents, async (xml) => {
    const [copied, tree] = await run('[parseXml(toXml(xpathAll(x, "/"))), x]', xml)
    // A copy has plain blanks where the document had them as references or CDATA.
    const text = (value) => JSON.stringify(value, (key, value) => key === '#text' && value.trim() === '' ? undefined : value)
    assert.equal(text(copied), text(tree))
  }), { seed: 1, numRuns: 50 })
  t.equal(await first('\n<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "<b>1</b>">]><a>&e;</a>', 'a/b'), '1')
  t.strictSame(await all('<a: b:="1" c:d:e="2"><constructor/></a:>', '(//* | //@*) ! name()'), ['a:', 'b:', 'c:d:e', 'constructor'])
})

t.test('a query gives what fontoxpath gives for it unchanged', async (t) => {
  const axis = fc.constantFrom('', '', '', 'descendant::', 'ancestor::', 'ancestor-or-self::', 'following-sibling::', 'preceding-sibling::', 'parent::', 'self::')
  const predicate = fc.constantFrom('', '', '[1]', '[2]', '[last()]', '[b]', '[.//a/@i > 5]', '[a | b]')
  const step = fc.oneof(
    { weight: 5, arbitrary: fc.tuple(axis, fc.constantFrom('a', 'b', '*', 'node()'), predicate).map((parts) => parts.join('')) },
    fc.constantFrom('..', '.', '(b, a)', '(a | b)[1]')
  )
  const path = fc.array(fc.tuple(fc.constantFrom('/', '//'), step), { minLength: 1, maxLength: 3 }).map((steps) => `/r${steps.flat().join('')}`)
  const expression = fc.oneof(path, fc.tuple(path, fc.constantFrom(' | ', ' except ', ' intersect '), path).map((parts) => parts.join('')))
  let i = 0
  const element = (depth) => [...'aab'].map((name) => `<${name} i="${i++}">${i}${depth > 0 ? element(depth - 1) : ''}</${name}>`).join('')
  const xml = `<r>${element(2)}${'<a/><b/>'.repeat(8)}</r>`
  const document = parseXmlDocument(xml)
  await fc.assert(fc.asyncProperty(expression, async (expression) => {
    const located = `(${expression}) ! path()`
    assert.deepStrictEqual(await all(xml, located), fontoxpath.evaluateXPathToStrings(located, document))
  }), { seed: 1, numRuns: 100 })

  for (const expression of [
    'r/a[1]/@i + r/b[1]/@i * 2', '-r/b[1]/@i', 'sum(//a[@i]/(@i * 2))', 'r/a[1]/number(@i) + 1', 'r/*/position()', 'r/*/name()', 'r/*/last()', '//a/@i = //b/@i',
    'for $a in r/a return count($a//b)', 'let $a := r/a return $a/b/string(@i)', 'some $b in //b satisfies $b/../@i = 0', 'string-join(//b/@i, "-")',
    'r/a[2]/a[1]/@i eq "14"', 'r/b[1]/@i || r/a[1]/@i', 'if (r/c/@i) then 1 else r/b/@i => count()', 'reverse(r/a/@i) ! string()', 'r/a[1]/@i/(. + 1) idiv 1',
    'distinct-values(//*/name())', 'sum(distinct-values(//*/../@i))', 'distinct-values((1, "1", 1.0, true()))', 'distinct-values(//c)', 'distinct-values(?)((1, 1))',
    'count(distinct-values((xs:date("2026-01-01"), xs:date("2026-01-01"), xs:date("2026-01-02"))))', '//a[b[@i > 9]/@i < 20]/xs:integer(@i)', 'not(//a/@none) and //b/@i'
  ]) {
    const { evaluateXPath } = fontoxpath
    const expected = evaluateXPath(expression, document, null, null, evaluateXPath.ALL_RESULTS_TYPE)
    t.strictSame(await all(xml, expression), expected, expression)
  }
})

t.test('a wrong argument or expression is a one-line error', async (t) => {
  for (const [call, message] of [
    ['xpath(undefined, "a")', /xpath takes a whole document.*undefined/], ['xpathAll(x.Order, "a")', /xpathAll takes a whole document/],
    ['xpath(request.body, "a")', /parseXml/], ['xpath({ ...x }, "a")', /a copy/], ['xpath(x)', /the expression is text/],
    ['xpath(x, "a", { sku: 1 })', /takes the options/], ['xpath(x, "a", "b")', /takes the options/], ['xpath(x, "a", { namespaces: { p: 1 } })', /takes the options/],
    ['xpath(x, "secret[")', /expression: it is not valid XPath at character 7$/], ['xpath(x, "a\\n]")', /at line 2, character 1$/], ['xpath(x, "")', /not valid XPath/],
    ['xpath(x, "$v")', /XPST0008/], ['xpath(x, "cont(a)")', /XPST0017/], ['xpath(x, "//comment()")', /comments .* are not kept/], ['xpath(x, "[1]")', /not a map, an array/],
    ...['doc', 'unparsed-text', 'json-doc', 'collection', 'environment-variable'].map((name) => [`xpath(x, "${name}('package.json')")`, /XPST0017/])
  ]) {
    const result = await run(call, ORDER)
    t.match(result, { status: 500, message }, call)
    t.notMatch(result.message, /\n/)
  }
  t.match(await first(ORDER, 'sum(//@sku)'), { status: 400, message: /a value that xpath cannot use/ })
})

t.test('many siblings are sorted within the step limit, and a quadratic query is stopped', async (t) => {
  const flat = `<r>${'<a k="1"><b/></a>'.repeat(3000)}</r>`
  t.strictSame(await all(flat, 'count(//a/@k | //b), count(//b/..), count(//* except //b)'), [6000, 3000, 3001])
  t.match(await all(flat, '//a[preceding-sibling::c]'), { status: 413, message: /too large or too deep/ })
})

t.test('an attribute name without a prefix prefers the attribute that has none', async (t) => {
  const xml = '<r xmlns:xsi="urn:xsi"><Pay xsi:type="Card" type="refund"/><Pay xsi:type="Cash"/></r>'
  for (const expression of ['//Pay/@type', '//Pay/@type/string()', '//Pay/attribute(type)', '//@type[1]']) {
    t.strictSame(await all(xml, expression), ['refund', 'Cash'], expression)
  }
  t.strictSame(await run('xmlAttrArray(x, "r/Pay", "type")', xml), ['refund', 'Cash'])
  t.strictSame(await all(xml, '//Pay[@type = "Card"]'), [])
  t.strictSame(await all(xml, 'count(//Pay[@type = "Card"])'), [0])
  t.strictSame(await all(xml, '//Pay/@xsi:type'), ['Card', 'Cash'])
  t.strictSame(await all(xml, 'count(//Pay/@*:type)'), [3])
})

t.test('a name matches only the kind of node that its axis or its test asks for', async (t) => {
  for (const [path, count] of [
    ['a/@x/self::*', 0], ['a/@x/self::x', 0], ['a/@x/self::*:x', 0], ['a/@x/self::Q{}x', 0], ['a/@x/self::element(x)', 0],
    ['a/@x/ancestor-or-self::*', 1], ['a/@x/ancestor-or-self::*[1]/x', 1], ['a/@x/descendant-or-self::*', 0],
    ['a/@x/self::node()', 1], ['a/@x/self::attribute(x)', 1], ['a/x/self::attribute(x)', 0], ['a/x/self::x', 1],
    ['a/attribute::element(x)', 0], ['a/child::attribute(x)', 0],
    ['self::document-node(element(a))', 1], ['self::document-node(element(*))', 1], ['self::document-node()', 1],
    ['self::document-node(element(x))', 0], ['a/self::document-node(element(x))', 0]
  ]) t.strictSame(await all('<a xmlns="urn:a" x="1"><x/></a>', `count(${path})`), [count], path)
})

t.test('what XPath lacks here is an error that names the way out', async (t) => {
  for (const [expression, message] of [
    ['format-number(1, "0.0")', /format-number\(\) is not supported: use the helper formatNumber$/],
    ['current-date() => fn:format-date("[Y]")', /use the helper formatDate$/],
    ['sort(//a)', /xpathAll, and JavaScript's sort/],
    ['matches("a", "A", "i")', /takes no flags here: use JavaScript's RegExp/],
    ['replace("a", "A", "b", "i")', /takes no flags/],
    ['a/namespace::*', /namespace axis is not supported: use namespace-uri\(\)/],
    ['xs:date("2026-03-02") - xs:date("2026-03-01")', /a duration: wrap it in string\(\), or .* parseDate/],
    ['map { "a": 1 }', /not a map/],
    ['cont(a)', /Did you mean "count /]
  ]) t.match(await all('<a/>', expression), { status: 500, message }, expression)
  t.strictSame(await all('<a/>', 'string(xs:date("2026-03-02") - xs:date("2026-03-01"))'), ['P1D'])
})

t.test('limits.xpathNodes counts the nodes that a query needs', async (t) => {
  const run = await evaluator(t, { limits: { xpathNodes: 100 } })
  const first = (xml, expression) => run('xpath(x, it.expression)', xml, { expression })
  const refusal = { status: 413, message: /limits\.xpathNodes \(100\)/ }
  const items = (count) => '<b k="1">x<!-- -->y</b><!-- -->'.repeat(count)

  t.equal(await first(`<r>${items(33)}</r>`, 'count(//* | //@* | //text())'), 100)
  t.match(await first(`<r>${items(33)}<b/></r>`, 'count(r)'), refusal)

  const large = `<r><id>7</id><list>${items(200)}</list></r>`
  t.equal(await first(large, '//id'), '7')
  for (const expression of ['//b', 'r/list', '//id/..']) t.match(await first(large, expression), refusal, expression)
})

t.test('limits.xpathSteps bounds one query', async (t) => {
  const xml = `<r>${'<a/>'.repeat(100)}</r>`
  const call = 'xpath(x, "count(//a[preceding-sibling::c])")'
  const limited = await evaluator(t, { limits: { xpathSteps: 1000 } })
  t.equal(await run(call, xml), 0)
  t.match(await limited(call, xml), { status: 413, message: /limits\.xpathSteps is 1000/ })
  t.equal(await limited('xpath(x, "count(//a)")', `<r>${'<a/>'.repeat(2000)}</r>`), 2000)
})

t.test('an expression can be judged without a document', async (t) => {
  for (const expression of [
    '//p:a[@id = $id]', 'concat(a, b, c, d, e)', 'a => string() => upper-case()', 'xs:date(a)', 'math:pi()', 'count#1',
    'let $f := count#1 return a => $f()', 'substring(?, 2)', 'array:size([1])', 'exactly-one(a) idiv 0', 'position()'
  ]) t.equal(xpathProblem(expression), undefined, expression)

  for (const [expression, problem] of [
    ['//a[', /not valid XPath at character/], ['', /not valid XPath/], ['//a[cont(b)]', /cont .*"count /],
    ['count(a, b)', /arity of 2/], ['a => uper()', /uper/], ['p:f()', /p:f/], ['//comment()', /not kept/]
  ]) t.match(xpathProblem(expression), problem, expression)
})

t.test('the names in a path or an expression are listed', async (t) => {
  const written = (names) => names.map(({ kind, name }) => kind === 'attribute' ? `@${name}` : name)
  t.strictSame(written(namesInPath('/o:Order/Line/@xsi:type')), ['Order', 'Line', '@type'])
  t.strictSame(written(namesInPath('Order/#text')), ['Order'])
  t.strictSame(written(namesInXPath('count(//o:Line[@sku = $v]/*/*:Qty/text())')), ['Line', '@sku', 'Qty'])
  t.strictSame(namesInXPath('a['), [])
})
