import { test } from 'tap'
import { failure, renderer } from '../../helper.js'

/** The source's text from where the error points to the end of that line. */
function pointedAt (source, { line, column }) {
  return source.split(/\r?\n/)[line - 1].slice(column - 1)
}

const FAULTS = [
  ['<%= {\n  a: 1,\n  b: it.none.deep\n} %>', 'deep'],
  ['a\n<%\n  const a = 1\n  const b = it.none.deep\n%>', 'deep'],
  ['<%= [1].map((n) => {\n  return n +\n    it.none.deep\n}) %>', 'deep'],
  ['---\na: 1\n---\n😀 <%= it.a %> <%= upper(\n  it.none.deep) %>', 'deep) %>'],
  ['<% if (it.b) { %>\n<% } else if (\n  it.none.deep) { %>\n<% } %>', 'deep) { %>'],
  ['<%= [\n  1,\n  await it.none.deep\n] %>', 'deep'],
  ["<%= [\n  1,\n  parseNumber('x')\n] %>", "parseNumber('x')"],
  ['<%= {\n  a: 1,\n  b: it.missing\n} %>', 'it.missing'],
  ['<%\n  const a = 1\n  const b = = 2\n%>', '= 2']
]

test('a fault in a tag of several lines has its own line and column', async (t) => {
  const [render, lenient] = [await renderer(t, 'txt', { strict: true }), await renderer(t, 'txt')]
  t.match(await failure(lenient('a <%= it.none.deep %>')), { line: 1, column: 15 })
  for (const [written, expected] of FAULTS) {
    for (const source of [written, written.replaceAll('\n', '\r\n')]) {
      t.equal(pointedAt(source, await failure(render(source, { a: 1 }))), expected, JSON.stringify(source))
    }
  }
})

test('a thrown value with no stack has the line of its statement', async (t) => {
  const render = await renderer(t, 'txt')
  t.match(await failure(render('a\n<%\n  const a = 1\n  throw "no"\n%>')), { line: 4, column: 3 })
})

test('what the compiler adds to keep positions changes nothing that is valid', async (t) => {
  const render = await renderer(t, 'txt', { templates: { part: 'b' } })
  t.equal(await render('<% function f () { function g () {} function g () { return 1 } return g() } %><%= f() %>'), '1')
  t.equal(await render("<%~ include /* (a) */ ('part') %>"), 'b')
})
