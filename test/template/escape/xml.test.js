import assert from 'node:assert/strict'
import { SaxesParser } from 'saxes'
import { test } from 'tap'
import { build, failure, renderer } from '../../helper.js'
import { check, hostile } from './strings.js'

function read (xml) {
  const seen = { tags: [], text: '', attributes: [] }
  const parser = new SaxesParser()
  parser.on('opentag', ({ name, attributes }) => {
    seen.tags.push(name)
    seen.attributes.push(...Object.values(attributes))
  })
  parser.on('text', (text) => { seen.text += text })
  parser.on('cdata', (text) => { seen.text += text })
  parser.write(xml).close()
  return seen
}

// eslint-disable-next-line no-control-regex
const allowed = (text) => text.replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, '\ufffd')

test('text is escaped, and forbidden characters become U+FFFD', async (t) => {
  const render = await renderer(t, 'xml')
  t.equal(await render('<n><%= it.s %></n>', { s: 'Salt & Oak' }), '<n>Salt &amp; Oak</n>')
  t.equal(await render('<n><%= it.s %></n>', { s: '\0\ud800😀' }), '<n>\ufffd\ufffd😀</n>')
  t.equal(await render('<n><![CDATA[<%= it.s %>]]></n>', { s: '<a> & b' }), '<n><![CDATA[<a> & b]]></n>')
})

test('any string is the same to a strict parser, in every place and under any flow', async (t) => {
  const V = '<%= it.a %><%= it.b %>'
  const app = await build(t, {
    templates: {
      'doc.xml': `<?pi ${V}?><r a="${V}" b='${V}'><!--${V}-->${V}<![CDATA[${V}]>]]>` +
        `<% if (it.a.length % 2) { %><![CDATA[<% } %>${V}<%~ include('v.txt') %><%~ include('v') %><% if (it.a.length % 2) { %>]]><% } %><e/></r>`,
      'v.txt': `<${V}>`,
      v: V
    }
  })
  await t.resolves(check([hostile, hostile], async (a, b) => {
    const v = allowed(a + b)
    assert.deepEqual(read(await app.renderRequest('doc', { a, b })), { tags: ['r', 'e'], attributes: [v, v], text: `${v}${v}]>${v}<${v}>${v}` })
  }, 1000))
})

test('a value may name an element only if it is an XML name', async (t) => {
  const render = await renderer(t, 'xml')
  t.equal(await render('<<%= it.n %> a<%= 1 %>="b"></<%= it.n %>>', { n: 'größe' }), '<größe a1="b"></größe>')
  t.equal(await render('<a<%= it.on ? \' b="1"\' : \'\' %>/>', { on: true }), '<a b="1"/>')
  for (const n of ['a b', 'a>', '', '1a', '!--']) t.match(await failure(render('<<%= it.n %>/>', { n })), { code: 'FST_RENDER_INVALID_OUTPUT' }, n)
  t.match(await failure(render('<a b=<%= it.n %>/>', { n: '"x" c="y"' })), { code: 'FST_RENDER_INVALID_OUTPUT' })
})
