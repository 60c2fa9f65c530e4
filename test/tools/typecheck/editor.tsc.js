// What the language server needs TypeScript for.
import { mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'tap'
import { eventually } from '../../helper.js'
import { write } from '../../store/loaders/helper.js'
import { startEditor } from '../lsp/editor.js'
import { COMPILERS, expecting, project } from './project.js'

const FILES = {
  'package.json': '{"type": "module"}',
  'tsconfig.json': '{"include": ["src"]}',
  'src/user.ts': 'export interface User { name: string, boss: User | null }',
  'samples/push.json': '{"ref": "a", "commits": [{"id": 1, "author": {"e-mail": "a", "name": "b"}}]}',
  'templates/outer.txt.eta': expecting('json: ../samples/push.json', "<%~ include('inner', { first: request.json.commits[0] }) %>"),
  'templates/inner.txt.eta': ''
}
const PAGE = 'templates/page.txt.eta'
const push = (body) => expecting('json: ../samples/push.json', body)
const user = (body) => expecting("it: import('../src/user.js').User", body)

for (const [version, typescript] of COMPILERS) {
  const options = { skip: typescript === undefined && 'needs TYPESCRIPT_7' }

  test(`TypeScript ${version}: fields complete through variables, loops and partials`, options, async (t) => {
    const editor = await startEditor(t, project(t, FILES, typescript))
    for (const [typed, expected] of [
      [push('<%= request.json.‸'), ['commits', 'ref']],
      [push('<% const { commits } = request.json %>\n<% for (const c of commits) { %>😀<%= c.au‸ %>\n<% } %>'), ['author', 'id']],
      [push('<% request.json.commits.forEach(({ author }) => { %><%= upper(author.‸'), ['e-mail', 'name']],
      [push('<% const { ‸ } = request.json %>'), ['commits', 'ref']],
      [user('<%= it.‸'), ['boss', 'name']],
      [user('<%= it.boss?.‸ %>'), ['boss', 'name']]
    ]) t.strictSame(await editor.labels(PAGE, typed), expected, typed)
    t.strictSame(await editor.labels('templates/inner.txt.eta', '<%= it.first.‸'), ['author', 'id'])
    t.strictSame(editor.messages, [])
  })

  test(`TypeScript ${version}: the findings of expects follow the text, a sample and a type`, options, async (t) => {
    const root = project(t, FILES, typescript)
    const editor = await startEditor(t, root)
    const underlined = (...texts) => {
      return editor.diagnostics(PAGE, (found) => found.map(({ text }) => text).join() === texts.join())
    }

    await editor.type(PAGE, push('😀<%= request.json.rfe %>'))
    await underlined('rfe')
    t.equal((await editor.fixes(PAGE, push('😀<%= request.json.‸rfe %>')))['Change to "ref"'], push('😀<%= request.json.ref %>'))
    write(root, { 'samples/push.json': '{"rfe": 1}' })
    await underlined()

    await editor.type(PAGE, user('<%= it.boss.name %>'))
    t.match(await underlined('boss'), [{ code: 'expected-null', severity: 3 }])
    write(root, { 'src/user.ts': 'export interface User { name: string, boss: User }' })
    await editor.connection.sendNotification('workspace/didChangeWatchedFiles', { changes: [] })
    await underlined()
    t.strictSame(editor.messages, [])
  })

  test(`TypeScript ${version}: an exit in the middle of a check leaves no file behind`, options, async (t) => {
    const root = project(t, FILES, typescript)
    const temporary = join(root, 'temporary')
    mkdirSync(temporary)
    const leftovers = () => [temporary, root].flatMap((each) => readdirSync(each)).filter((name) => name.includes('-check-'))
    for (const end of [(editor) => editor.stop(), (editor) => editor.child.kill('SIGTERM')]) {
      const editor = await startEditor(t, root, { env: { TMPDIR: temporary } })
      await editor.type(PAGE, user('<%= it.nmae %>'))
      await eventually(() => leftovers().length > 0)
      await end(editor)
      await editor.closed
      t.strictSame(leftovers(), [])
    }
  })
}
