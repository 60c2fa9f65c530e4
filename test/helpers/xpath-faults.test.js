import t from 'tap'
import { namesInPath, namesInXPath, xpathProblem } from '../../dist/lib/data/xml/inspect.js'
import { evaluator, json } from './xml-support.js'

const run = await evaluator(t)
const all = async (xml, expression) => json(await run('xpathAll(x, it.expression)', xml, { expression }))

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
