import { test } from 'tap'
import { build } from '../helper.js'

const FORM = { 'content-type': 'application/x-www-form-urlencoded' }

async function notesFor (app, source, query, payload, headers) {
  await app.templates.update('a', source)
  await app.inject({ method: 'POST', url: `/render/a?${query}`, payload, headers: { ...FORM, ...headers } })
  return app.journal.list().at(-1).notes
}

test('a name that the request has in another spelling or place is noted', async (t) => {
  const app = await build(t, { journal: true, templates: { part: '\n<%= query("limt") %>' } })
  const misspelt = 'line 1: "limt" is not in the request\'s query, but "limit" is, and the template never reads it'
  for (const source of [
    '<%= query("limt") %>',
    '<%= request.query.limt ?? 1 %>',
    '<% const { limt = 1 } = request.query %><%= limt %>',
    '<% const q = request.queryAll %><%= q["limt"] ?? 1 %>'
  ]) t.strictSame(await notesFor(app, source, 'limit=5'), [`Template "a", ${misspelt}`], source)

  t.match(await notesFor(app, '<%~ include("part") %>', 'limit=5'), [/^Template "part", line 2: "limt"/])
  t.match(await notesFor(app, '<%= query("scope") %>', '', 'scope=a'), [/"scope" .* query, but it is in the form$/])
  t.match(await notesFor(app, '<%= form("scope") %>', 'scope=a', 'b=1'), [/form, but it is in the query$/])
  t.match(await notesFor(app, '<%= form("userid") %>', '', 'userId=1'), [/but "userId" is/])
  t.match(await notesFor(app, '<%= header("X-Tennant") %>', '', '', { 'x-tenant': 'a' }), [/headers, but "x-tenant" is/])
  t.strictSame(app.logs, [], 'only debug logs them')
})

test('a right template is left alone', async (t) => {
  const app = await build(t, { journal: true, templates: { part: '<%= query("limit") %>' } })
  for (const [source, query, payload, headers] of [
    ['<%= query("limit") %>', 'limit=5&limt=1'],
    ['<%= query("limit", 5) %>', 'page=2'],
    ['<%= query("tag") %><%= query("tags") %>', 'tags=a'],
    ['<%= query("limits") %><%~ include("part") %>', 'limit=5'],
    ['<%= query("scope") || form("scope") %>', '', 'scope=a'],
    ['<%= request.queryTree.tags ?? 1 %>', 'tags[]=a&tag=b'],
    ['<%= header("X-Tenant") %>', '', '', { 'x-tenant': 'a' }],
    ['<% const query = (name) => name %><%= query("limt") %>', 'limit=5'],
    ['<% try { %><%= form("a") %><% } catch {} %>', '', 'a', { 'content-type': 'multipart/form-data' }]
  ]) t.strictSame(await notesFor(app, source, query, payload, headers), [], source)
})

test("under debug each place is logged once, and strict: 'all' still renders", async (t) => {
  const templates = { a: '<%= query("limt", 1) %>\n<%= query("limt", 2) %>', plain: 'a' }
  const app = await build(t, { debug: true, strict: 'all', templates })
  for (const query of ['', 'limit=5', 'limit=6']) t.equal((await app.inject(`/render/a?${query}`)).body, '1\n2')
  t.equal(await app.renderRequest('plain'), 'a')
  t.strictSame(app.logs.map(({ severity, line, column }) => [severity, line, column]), [['note', 1, 12], ['note', 2, 12]])
})
