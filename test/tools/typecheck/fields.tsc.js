// A run of tsc is slow, so each test puts many templates into one.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'tap'
import { MODEL, OVER_PACKAGES, OVER_SAMPLES, PUSH, TAG, variantsOf } from './cases.js'
import { check, COMPILERS, expecting, project } from './project.js'

const SAMPLES = { 'samples/push.json': JSON.stringify(PUSH), 'samples/tag.json': JSON.stringify(TAG) }
const OWN_HELPERS = { 'templates/render-request.config.mjs': 'export default { helpers: { site: {}, lower: String } }' }
const FOLDERS = ['node_modules', 'samples', 'src', 'templates']
const PUSH_SAMPLE = 'json: ../samples/push.json'

/** Asserts that no right template has a finding of `expects`, and that each slip has one, which names it. */
async function assertSlipsFound (t, sources, makeProject) {
  const cases = sources.map(([title, source], i) => ({ title, name: `case-${i}`, ...variantsOf(source) }))
  const files = cases.flatMap(({ name, right, slips }) => [
    [`templates/${name}.txt`, right],
    ...slips.map(({ source }, i) => [`templates/${name}-${i}.txt`, source])
  ])
  const cwd = makeProject(Object.fromEntries(files))
  const listing = () => readdirSync(cwd).flatMap((name) => FOLDERS.includes(name) ? readdirSync(join(cwd, name)) : name)
  const before = listing()
  const { code, problems } = await check(cwd)
  const errorsIn = (name) => problems.filter(({ template, severity }) => template === name && severity === 'error')

  t.equal(code, 1)
  t.strictSame(listing(), before, 'no file of the project comes or goes')
  for (const { title, name, slips } of cases) {
    t.strictSame(errorsIn(`${name}.txt`).map(({ message }) => message), [], `${title}: right`)
    const found = slips.map(({ word }, i) => {
      return errorsIn(`${name}-${i}.txt`).map(({ line, message }) => `${line}: ${message.includes(word) ? word : message}`)
    })
    t.strictSame(found, slips.map(({ line, word }) => [`${line}: ${word}`]), `${title}: wrong`)
  }
}

for (const [version, typescript] of COMPILERS) {
  const options = { skip: typescript === undefined && 'TYPESCRIPT_7 is not set' }

  test(`TypeScript ${version} follows samples through a template, with no tsconfig.json or @types/node`, options, async (t) => {
    const head = expecting('json: [../samples/push.json, ../samples/tag.json]', '<% const push = request.json %>\n')
    const sources = Object.entries(OVER_SAMPLES).map(([title, body]) => [title, head + body])
    await assertSlipsFound(t, sources, (files) => project(t, { ...files, ...SAMPLES, ...OWN_HELPERS }, typescript))
  })

  test(`TypeScript ${version} follows the types of GitHub, of Stripe and of the project`, options, async (t) => {
    const sources = Object.entries(OVER_PACKAGES).map(([title, parts]) => [title, expecting(...parts)])
    const packages = ['@octokit/webhooks-types', 'stripe', '@types/node']
    await assertSlipsFound(t, sources, (files) => project(t, { ...files, ...SAMPLES, ...MODEL }, typescript, packages))
  })

  test(`TypeScript ${version} says that a value is a number, and where`, options, async (t) => {
    const { problems } = await check(project(t, {
      'samples/pr.json': '{"number": 7}',
      'templates/a.txt': expecting('json: ../samples/pr.json', '<% const pr = request.json %>\n<%= pr.number.toUpperCase() %>')
    }, typescript))
    const message = 'pr.number has no field "toUpperCase". It is a number'
    t.match(problems, { length: 1, 0: { message, line: 6, column: 15, endLine: 6, endColumn: 26 } })
  })

  test(`TypeScript ${version} follows types into partials and layouts`, options, async (t) => {
    const { lines } = await check(project(t, {
      ...SAMPLES,
      'templates/page.txt': expecting(`${PUSH_SAMPLE}\n  it: '{ title: string }'`, `<% layout('frame', { by: request.json.pusher }) %>
        <% for (const commit of request.json.commits) { %><%~ include('parts/commit', { commit }) %><% } %>
        <%~ include('person', { who: request.json.pusher }) %><%~ include('shared') %><%~ include('tree', { node: it }) %>
        <%~ include('typed', { count: 1 }) %>`),
      'templates/other.txt': expecting(PUSH_SAMPLE, "<%~ await includeAsync('person', { who: request.json.repository.owner }) %>"),
      'templates/untyped.txt': "<%~ include('shared') %>",
      'templates/frame.txt': '<%~ it.body %><%= it.title + it.fromLocals + it.by.name %>\n<%= it.titel %>\n<%= it.by.nmae %>',
      'templates/parts/commit.txt': "<%= it.commit.id %><%~ include('./author') %>\n<%= it.commit.mesage %>\n<%= request.json.rev %>",
      'templates/parts/author.txt': '<%= it.commit.author.name %>\n<%= it.commit.author.mail %>',
      'templates/person.txt': '<%= it.who.email || it.who.login %>\n<%= it.who.phone %>',
      'templates/shared.txt': '<%= request.json.ofAnotherBody %>',
      'templates/tree.txt': "<%= it.node.leaf %><% if (it.node.next) { %><%~ include('tree', { node: it.node.next }) %><% } %>",
      'templates/typed.txt': expecting("it: '{ count: number }'", '<%= it.count %><%~ it.body %>\n<%= it.title %>')
    }, typescript))

    t.strictSame(lines, [
      'frame.txt:2: it has no field "titel". Did you mean "title"?',
      'frame.txt:3: it.by has no field "nmae". Did you mean "name"?',
      'parts/author.txt:2: it.commit.author has no field "mail". Did you mean "email"?',
      'parts/commit.txt:2: it.commit has no field "mesage". Did you mean "message"?',
      'parts/commit.txt:3: request.json has no field "rev". Did you mean "ref"?',
      'person.txt:2: it.who has no field "phone". If it may be missing, read it with ?. or ??',
      'typed.txt:6: it has no field "title"'
    ])
  })

  test(`TypeScript ${version}: a type that does not resolve is an error at its line, and the rest is checked`, options, async (t) => {
    const { code, lines } = await check(project(t, {
      ...SAMPLES,
      'src/model.ts': 'export interface Account { role: "admin" | "member", age: number }',
      'node_modules/untyped/index.js': '',
      'templates/a.txt': expecting("it: import('../src/modle.js').Account", '<%= it.any %>'),
      'templates/b.txt': expecting(`${PUSH_SAMPLE}\n  it: import('../src/model.js').Acount`, '<%= request.json.rev %>'),
      'templates/c.txt': expecting("json: import('not-installed').Event", ''),
      'templates/d.txt': expecting('json: Array<', ''),
      'templates/e.txt': expecting('json: samples/push.json', ''),
      'templates/f.txt': expecting("json: import('untyped').Event", ''),
      'templates/g.txt': expecting("it: import('../src/model.js').Account", '<%= it.role === "admn" %>\n<%= it.role === "guest" %>\n<%= it.age === "3" %>')
    }, typescript))

    t.equal(code, 1)
    t.match(lines, [
      /^a\.txt:3: the type "import\('\.\.\/src\/modle\.js'\)\.Account" does not resolve\. Cannot find module/,
      /^b\.txt:4: the type .* does not resolve\. .*Acount/,
      'b.txt:6: request.json has no field "rev". Did you mean "ref"?',
      /^c\.txt:3: the type .* does not resolve\. .*not-installed/,
      /^d\.txt:3: the type "Array<" does not resolve/,
      'e.txt:3: the type "samples/push.json" does not resolve. The path of a sample begins with ./ or ../',
      /^f\.txt:3: the type .* does not resolve/,
      'g.txt:5: it.role is never "admn". Did you mean "admin"?',
      'g.txt:6: it.role is never "guest". It is "admin" or "member"',
      'g.txt:7: it.age is never "3". It is a number'
    ])
    t.equal(lines.length, 10)
  })
}
