import { test } from 'tap'
import { check, COMPILERS, expecting, project } from './project.js'

const TYPE = "json: import('../event.js').Event"
const EVENT = `interface User { login: string, team?: { name: string } }
type Kind = { is: 'a', value: User } | { is: 'b', value: null }
export interface Event { pr: { kind: Kind, merged_by: User | null, user: User, reviews: Array<{ by: User | null }> }, tags?: string[] }`
const PR = '<% const { pr } = request.json %>'

const WRONG = [
  [`${PR}<%= pr.merged_by.login %>`, 'pr.merged_by may be null'],
  [`${PR}😀<%= 'é😀' + pr.user.team.name %>`, 'pr.user.team may be absent'],
  [`${PR}<%= pr.merged_by?.login %><%= pr.merged_by.login %>`, 'pr.merged_by may be null'],
  [`${PR}<% if (pr.merged_by) { %>a<% } %><%= pr.merged_by.login %>`, 'pr.merged_by may be null'],
  [`${PR}<% for (const { by } of pr.reviews) { %><%= by.login %><% } %>`, 'by may be null'],
  [`${PR}<%= pr.reviews.map((review) => review.by.login) %>`, 'review.by may be null'],
  ['<% const a = 1\nrequest.json.tags.forEach(() => { output(a) }) %>', 'request.json.tags may be absent']
]

const RIGHT = [
  '<%= pr.user.login %><%= pr.merged_by?.login %><%= pr.merged_by?.team?.name %>',
  '<% if (pr.merged_by) { %><%= pr.merged_by.login %><% } %>',
  '<%= pr.merged_by && pr.merged_by.login %><%= pr.merged_by === null ? 1 : pr.merged_by.login %>',
  '<% if (!pr.merged_by) return %><%= pr.merged_by.login %>',
  '<% if (!pr.merged_by) abort(400) %><%= pr.merged_by.login %>',
  '<% required(pr.merged_by) %><%= pr.merged_by.login %>',
  '<% const by = required(pr.merged_by) %><%= by.login %>',
  '<% const by = pr.merged_by ?? pr.user %><%= by.login %>',
  '<% const by = pr.merged_by; if (by) { %><%= pr.merged_by.login %><% } %>',
  '<% const isMerged = pr.merged_by !== null; if (isMerged) { %><%= pr.merged_by.login %><% } %>',
  '<% if (pr.merged_by?.login) { %><%= pr.merged_by.login %><% } %>',
  '<% if (pr.merged_by) pr.reviews.forEach(() => { %><%= pr.merged_by.login %><% }) %>',
  '<% for (const review of pr.reviews.filter((each) => each.by)) { %><%= review.by.login %><% } %>',
  '<%= pr.reviews.find(() => true).by?.login %><% const last = pr.reviews.at(-1) %><%= last.by?.login + (pr).reviews.length %>',
  '<% let best = null; for (const review of pr.reviews) best = review %><%= best.by?.login %>',
  '<% pr.merged_by ?? abort(404) %><%= pr.merged_by.login %>',
  '<% const 𠮷 = pr.user %><%= 𠮷.login %>',
  '<% if (pr.kind.is === "a") pr.reviews.forEach(() => { %><%= pr.kind.value.login %><% }) %>',
  '<% try { %><%= pr.merged_by.login %><% } catch {} %>',
  '<%= request.query.a.length %><% const { a } = request.query %><%= a.length %><%= pr.user.login.match(/a/)[0] %>',
  '<%= /* allow expected-null */ pr.merged_by.login %>'
]

for (const [version, typescript] of COMPILERS) {
  const options = { skip: typescript === undefined && 'needs TYPESCRIPT_7' }

  test(`TypeScript ${version}: a field of what may be null is a note, unless it has a guard`, options, async (t) => {
    const cwd = project(t, {
      'event.ts': EVENT,
      'a.json': '{"by": null, "user": {"id": 1}, "list": []}',
      'b.json': '{"by": null, "list": []}',
      ...Object.fromEntries(WRONG.map(([body], i) => [`templates/wrong-${i}.txt.eta`, expecting(TYPE, body)])),
      ...Object.fromEntries(RIGHT.map((body, i) => [`templates/right-${i}.txt.eta`, expecting(TYPE, PR + body)])),
      'templates/z.txt.eta': expecting('it: [../a.json, ../b.json]', '<%= it.by.login %>\n<%= it.user.id %>\n<%= it.list[0].a.b %>')
    }, typescript)
    const { code, problems } = await check(cwd, '--strict-all')
    t.strictSame(problems.map(({ template, message }) => [template, message.split('. ')[0]]), [
      ...WRONG.map(([, message], i) => [`wrong-${i}.txt`, message]),
      ['z.txt', 'it.by may be null'],
      ['z.txt', 'it.user may be absent']
    ])
    t.match(problems[0], { rule: 'expected-null', severity: 'note', line: 5, column: 41, endColumn: 50 })
    t.strictSame([code, (await check(cwd, '--fail-on', 'note')).code], [0, 1])
  })
}
