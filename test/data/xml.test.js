import { once } from 'node:events'
import { createServer } from 'node:http'
import t from 'tap'
import { binary, post, read, refused, utf16be, utf16le, viewApp, XML } from '../message/support.js'

const app = await viewApp(t, {
  templates: {
    pad: '[<%= xmlValue(request.xml, "pad") %>][<%= xmlText(request.xml, "pad") %>]',
    lines: '<%= xmlValueArray(request.xml, "Order/Line").length %>',
    soap: '<%= xmlText(request.xml, "Envelope/Header/Trace") %> <%= xmlText(request.xml, "Envelope/Body/Qty") %>'
  }
})
const tree = (xml, type = XML) => read(app, 'xml', type, xml)
const render = async (name, xml, type = XML) => (await post(app, `/render/${name}`, type, xml)).body

t.test('a document is a plain tree without prefixes or blanks between elements', async (t) => {
  t.strictSame(await tree('<o:Order xmlns:o="urn:o" id="7">\n <Qty>02</Qty>\n <Tag>a</Tag><Tag k="v">b</Tag><None/>\n</o:Order>'), {
    Order: { '@id': '7', Qty: '02', Tag: ['a', { '@k': 'v', '#text': 'b' }], None: '' }
  })
  t.strictSame(await tree('<a>one <b/> three</a>'), { a: { b: '', '#text': 'one  three' } })
})

t.test('an attribute keeps its prefix only where two would collide', async (t) => {
  t.strictSame(await tree('<a x:id="1" y:id="2" x:n=" 03\t"/>'), { a: { '@x:id': '1', '@y:id': '2', '@n': ' 03\t' } })
})

t.test('an element keeps any number of attributes', async (t) => {
  for (const length of [8, 9, 500]) {
    const names = Array.from({ length }, (_, i) => i === 0 ? 'folded' : `n${i}`)
    const attributes = names.map((name) => ` ${name}="${name}"`).join('')
    const expected = Object.fromEntries(names.map((name) => [`@${name}`, name]))
    t.strictSame(await tree(`<a${attributes}>x<b${attributes}/>y</a>`), { a: { ...expected, b: expected, '#text': 'xy' } })
  }
})

t.test('text arrives as sent, with references decoded once', async (t) => {
  for (const [sent, text = sent] of [
    ['00731'], ['4E2'], ['12.50'], ['true'], [' '],
    ['&amp;gt;', '&gt;'], ['&#0065;&#x6a;', 'Aj'], ['&#x1F600;', '😀'], ['&amp;'.repeat(3000), '&'.repeat(3000)],
    ['<![CDATA[a &amp; <b>]]>', 'a &amp; <b>'], ['<![CDATA[]]>', ''],
    ['a<!-- <b> -->b<?p it\'s?>c', 'abc'], ['a\r\nb&#13;', 'a\nb\r'], ['\r<?p?>\n', '\n\n']
  ]) t.strictSame(await tree(`<a>${sent}</a>`), { a: text }, sent.slice(0, 30))
})

t.test('xmlValue keeps blanks and xmlText trims them', async (t) => {
  t.equal(await render('pad', '<pad> x </pad>'), '[ x ][x]')
})

t.test('none, one or two elements give a list of that length', async (t) => {
  for (const count of [0, 1, 2]) t.equal(await render('lines', `<Order>${'<Line>x</Line>'.repeat(count)}</Order>`), String(count))
})

t.test('a SOAP message reads the same with any prefix, as 1.1 or 1.2', async (t) => {
  for (const [type, namespace] of [['text/xml', 'http://schemas.xmlsoap.org/soap/envelope/'], ['application/soap+xml; action="urn:a"', 'http://www.w3.org/2003/05/soap-envelope']]) {
    for (const p of ['e:', 'SOAP-ENV:', '']) {
      const xmlns = `xmlns${p && `:${p.slice(0, -1)}`}="${namespace}"`
      const message = `<${p}Envelope ${xmlns}><${p}Header><Trace>t1</Trace></${p}Header><${p}Body><Qty>02</Qty></${p}Body></${p}Envelope>`
      t.equal(await render('soap', message, type), 't1 02')
    }
  }
})

t.test('the encoding comes from the mark, else the charset, else the declaration', async (t) => {
  const declared = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?><a>${text}</a>`
  for (const [bytes, text, type] of [
    ['\ufeff<a>é</a>', 'é'],
    [`\ufeff${declared('ISO-8859-1', 'é')}`, 'é'],
    [utf16le('\ufeff<a>é</a>'), 'é'],
    [utf16be('\ufeff<a>é</a>'), 'é'],
    [utf16le(declared('UTF-16', 'é')), 'é'],
    [utf16be(declared('UTF-16', 'é')), 'é'],
    [declared('utf-16', 'é'), 'é'],
    [binary(declared('ISO-8859-1', '\xe9')), 'é'],
    [binary(`\r\n  ${declared('ISO-8859-1', '\xc3\xa9')}`), 'Ã©'],
    [binary(declared('ISO-8859-1', '\xc3\xa9').replace(' ', ' '.repeat(300))), 'Ã©'],
    [binary(declared('Shift_JIS', '\x83e')), 'テ'],
    [declared('ISO-8859-1', 'é'), 'é', 'text/xml; charset=utf-8']
  ]) t.strictSame(await tree(bytes, type), { a: text })
  refused(t, await post(app, '/view/xml', XML, binary('<a>\xe9</a>')), 'INVALID_BODY', /not valid UTF-8/)
})

t.test('names from Object.prototype are ordinary elements and attributes', async (t) => {
  for (const name of ['constructor', 'prototype', 'toString', '__proto__', 'hasOwnProperty']) {
    const { a } = await tree(`<a ${name}="0"><${name}>1</${name}><${name}/><${name} k="v"/></a>`)
    t.strictSame(Object.entries(a), [[`@${name}`, '0'], [name, ['1', '', { '@k': 'v' }]]])
  }
})

t.test('a document that is not well-formed gives 400 with line and column, once it is read', async (t) => {
  for (const [sent, line, column] of [
    ['<a><b></a>', 1, 7], ['<a/><b/>', 1, 5], ['<a>&nbsp;</a>', 1, 4], ['<a>\r\n x & y</a>', 2, 4], ['<a b="<"/>', 1, 3],
    ['<a b="1" b="2"/>', 1, 9], ['<a b="" c="" c=""/>', 1, 13], ['<a>&#0;</a>', 1, 4], ['<a>', 1, 4], [' ', 1, 2],
    ['<?xml version="1.0" encoding=latin1?><a/>', 1, 1],
    // JavaScript takes this letter for a blank, so the parser would cut the name short.
    ['<a\u1680b/>', 1, 3]
  ]) {
    refused(t, await post(app, '/view/xml', XML, sent), 'INVALID_BODY', `line ${line}, column ${column}:`)
    t.equal(await read(app, 'body', XML, sent), sent)
  }
})

t.test('xml is undefined for another type or an empty body', async (t) => {
  t.equal(await tree('<a/>', 'text/plain'), undefined)
  t.equal(await tree(''), undefined)
})

t.test('internal entities expand in text and attributes, but not in CDATA', async (t) => {
  const doctype = '<!DOCTYPE a [<!ENTITY q \'"&n;"\'><!ENTITY n "0&#55;"><!ENTITY m "<b k=\'&n;>\'>&n;</b>"><!ATTLIST a d CDATA "unused">]>'
  t.strictSame(await tree(`${doctype}<a k="&q;">&m;<c><![CDATA[&n;]]>&amp;n;]]<?p?>></c></a>`), {
    a: { '@k': '"07"', b: { '@k': '07>', '#text': '07' }, c: '&n;&n;]]>' }
  })
  refused(t, await post(app, '/view/xml', XML, '<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>'), 'INVALID_BODY', /refers to itself/)
})

t.test('a fault inside an entity says that its place is in the expanded text', async (t) => {
  const response = await post(app, '/view/xml', XML, '<!DOCTYPE a [<!ENTITY e "<b>">]>\n<a>&e;</a>')
  refused(t, response, 'INVALID_BODY', /line 1, column 7: expected <\/b>.*entities expanded/)
})

t.test('an entity must be balanced on its own', async (t) => {
  for (const [entities, content] of [
    [{ e: '</b><b>' }, '<b>1&e;2</b>'], [{ e: '<b>', f: '</b>' }, '&e;&f;'], [{ f: '<b>&e;', e: '</b>' }, '&f;'], [{ e: '</e><e>' }, '<e>&e;</e>'],
    [{ e: '<b' }, '&e;/>'], [{ e: '<!--' }, '&e; -->'], [{ e: '&#38;' }, '&e;amp;'], [{ e: '&#38;' }, '<b k="&e;amp;"/>']
  ]) {
    const doctype = `<!DOCTYPE a [${Object.entries(entities).map(([name, text]) => `<!ENTITY ${name} "${text}">`).join('')}]>`
    refused(t, await post(app, '/view/xml', XML, `${doctype}<a>${content}</a>`), 'INVALID_BODY', /entity "e" is not balanced/)
  }
  t.strictSame(await tree('<!DOCTYPE a [<!ENTITY unused "</a>">]><a/>'), { a: '' })
})

t.test('external entities and DTDs are never fetched', async (t) => {
  let fetches = 0
  const server = createServer((_request, response) => response.end(String(++fetches))).listen(0, '127.0.0.1')
  t.teardown(() => server.close())
  await once(server, 'listening')
  const url = `http://127.0.0.1:${server.address().port}/`
  refused(t, await post(app, '/view/xml', XML, `<!DOCTYPE a [<!ENTITY e SYSTEM "${url}">]><a>&e;</a>`), 'INVALID_BODY', /never fetched/)
  t.strictSame(await tree(`<!DOCTYPE a SYSTEM "${url}" [<!ENTITY % p SYSTEM "${url}">%p;]><a>1</a>`), { a: '1' })
  t.equal(await (await fetch(url)).text(), '1', 'this is the first fetch')
})
