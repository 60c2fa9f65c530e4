import assert from 'node:assert/strict'
import { parse } from 'csv-parse/sync'
import { test } from 'tap'
import { build, renderer } from '../../helper.js'
import { check, hostile } from './strings.js'

test('a value is a cell, and a list a row', async (t) => {
  const render = await renderer(t, 'csv')
  t.equal(await render("<%= ['=1+1', 'a,b', -5] %>"), '\'=1+1,"a,b",-5')
  t.equal(await render('<%= null %>,<%= "-5" %>,<%= "-5+1" %>,<%= " @a" %>,<%= { a: 1 } %>\n'), ',-5,\'-5+1,\' @a,"{""a"":1}"\n')
  t.equal(await render('=SUM(A1),"a ""b"", c",<%= "x" %> <%= "y,z" %>'), '=SUM(A1),"a ""b"", c","x y,z"', "the template's own text is trusted")
  t.equal(await render('"<%= 1 %>";"<%= "1,5" %>";a;"b"\n"c", "d"'), '"1";"1,5";a;"b"\n"c", "d"', 'its own quoting stays')
})

test('any string stays in its cell, and never begins a formula', async (t) => {
  const app = await build(t, {
    templates: {
      'rows.csv': '<%= [it.a, it.b] %>,end\n"<%= it.a %>",<%= it.a %><%= it.b %>,end\n<%~ include("row") %>x <%~ include("cell.txt") %>,,end',
      'row.csv': '<%= it.a %>,<%= it.b %>,end\n',
      'cell.txt': '<%= it.a %>'
    }
  })
  await t.resolves(check([hostile, hostile], async (a, b) => {
    const rows = parse(await app.renderRequest('rows', { a, b }), { record_delimiter: ['\n', '\r'] })
    const expected = [[a, b, 'end'], [a, a + b, 'end'], [a, b, 'end'], [`x ${a}`, '', 'end']]
    assert.deepEqual(rows.map((row, y) => row.map((cell, x) => withoutGuards(cell, expected[y][x]))), expected)
    for (const cell of rows.flat()) assert.doesNotMatch(cell, /^(?:[\t\r]|\s*[=+@]|\s*-(?!\d))/)
  }, 1000))
})

/** `cell` without the apostrophes that `value` does not have. */
function withoutGuards (cell, value) {
  let kept = ''
  for (const char of cell) if (char !== "'" || value[kept.length] === "'") kept += char
  return kept
}
