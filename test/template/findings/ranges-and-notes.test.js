import { test } from 'tap'
import { build } from '../../helper.js'

function underlined (source, { line, column, endLine, endColumn }) {
  const lines = source.split(/\r?\n/).slice(line - 1, endLine)
  lines.push(lines.pop().slice(0, endColumn - 1))
  return lines.join('\n').slice(column - 1)
}

test('a finding has the range of what is wrong', async (t) => {
  for (const [written, expected] of [
    ['---\na: 1\n---\n😀 <%= uper(it.a) %>', 'uper'],
    ['<%= request\n  .jsno %>', 'jsno'],
    ['\ufeffa\n<%~ include("missng") %>', 'missng'],
    ['---\ntitle: a\nstauts: 404\n---\n', 'stauts'],
    ['<p>\n<%~ query(\n"a") %>', 'query(\n"a")'],
    ['a\n  <= total %>', '%>'],
    ['<p>\n<a id="<%= it.a %>" id="2">', '<a id="<%= it.a %>" id="2"']
  ]) {
    for (const source of [written, written.replaceAll('\n', '\r\n')]) {
      const [finding] = (await build(t, { templates: { 'a.html': source } })).templates.check()
      t.equal(underlined(source, finding), expected, JSON.stringify(source))
    }
  }
})

test("a note is logged once, is listed only on request, and refuses nothing under 'all'", async (t) => {
  const app = await build(t, { templates: { page: 'a <b>b</b>' }, strict: 'all' })
  const note = { template: 'page', rule: 'no-format', severity: 'note', line: 1, column: 7, endColumn: 11 }
  t.equal(await app.renderRequest('page'), 'a <b>b</b>')
  await app.templates.update('other', 'b')
  t.match(app.logs, { length: 1, 0: note })
  t.strictSame(app.templates.check(), [])
  t.match(app.templates.check({ notes: true }), { length: 1, 0: note })
})

test('front matter that is meant to be printed is told the way out, which works', async (t) => {
  const post = '---\ntitle: <%= it.title %>\n---\nText'
  const app = await build(t, { templates: { post, fixed: `---\n---\n${post}` } })
  t.match(app.templates.check(), { length: 1, 0: { template: 'post', message: /put an empty front matter above it/ } })
  t.equal(await app.renderRequest('fixed', { title: 'A' }), '---\ntitle: A\n---\nText')
})
