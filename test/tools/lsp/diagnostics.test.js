/* eslint-disable no-template-curly-in-string */
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'tap'
import { eventually } from '../../helper.js'
import { folder, write } from '../../store/loaders/helper.js'
import { run } from '../cli/command.js'
import { startEditor } from './editor.js'

const CONFIG = 'render-request.config.mjs'
const SEVERITIES = { error: 1, warning: 2, note: 3 }
const codes = (diagnostics) => diagnostics.map(({ code }) => code)
const are = (...expected) => (diagnostics) => codes(diagnostics).join() === expected.join()

test('the editor shows what check reports, at the right place', async (t) => {
  const sources = {
    'a b/views/typo.html.eta': '---\r\ntitle: 😀\r\n---\r\n😀 é <%= uper(it.a) %>\r\n<%~ query("a") %>{{ it.b }}',
    'a b/views/mark.txt.eta': '\ufeff😀<%~ include("missng") %>',
    'a b/views/syntax.txt.eta': 'a\n<% if ( %>',
    'a b/views/route.txt.eta': '---\nroute: GTE /a\n---\n'
  }
  const root = folder(t, sources)
  const editor = await startEditor(t, root)
  const { stdout } = await run(root, ['check', '--json', 'a b/views'])

  const underlined = []
  for (const [file, source] of Object.entries(sources)) {
    await editor.type(file, source)
    const diagnostics = await editor.diagnostics(file)
    const problems = JSON.parse(stdout).filter(({ path }) => path.endsWith(file))
    t.strictSame(
      diagnostics.map(({ code, message, severity, range }) => [code, message, severity, range.start.line + 1]),
      problems.map(({ rule, message, severity, line }) => [rule, message, SEVERITIES[severity], line])
    )
    underlined.push(...diagnostics.filter(({ code }) => code !== undefined).map(({ text }) => text))
  }
  t.strictSame(underlined, ['uper', 'query("a")', '{{ it.b }}', 'missng'])

  await editor.close('a b/views/syntax.txt.eta')
  t.strictSame(await editor.diagnostics('a b/views/syntax.txt.eta'), [])
  t.strictSame([await editor.stop(), editor.messages, editor.stderr], [0, [], ''])
})

test('a partial and a translation update the open files that use them', async (t) => {
  const root = folder(t, {
    [CONFIG]: "export default { root: './templates', i18n: { root: './locales', defaultLocale: 'en' } }",
    'locales/en.yaml': 'en:\n  a: A',
    'templates/card.html.eta': '<%= it.title %>'
  })
  const editor = await startEditor(t, root)
  const page = 'templates/page.html.eta'
  await editor.type(page, "<%~ include('card', { title: 1 }) %>\n<%~ include('late') %>\n<%= T('b') %>")
  await editor.diagnostics(page, are('missing-template', 'missing-translation'))

  write(root, { 'templates/late.html.eta': 'a' })
  await editor.diagnostics(page, are('missing-translation'))
  write(root, { 'locales/en.yaml': 'en:\n  b: B' })
  await editor.diagnostics(page, are())
  await editor.type('templates/card.html.eta', '<%= it.titel %>')
  await editor.diagnostics(page, are('misspelt-data'))
  await editor.close('templates/card.html.eta')
  t.strictSame(await editor.diagnostics(page, are()), [], 'the file on disk counts again')

  write(root, { 'locales/en.yaml': 'en: [' })
  t.match(await eventually(() => editor.messages[0]), 'The translation file "en.yaml" cannot be loaded')
})

test('a route that another template has is an error', async (t) => {
  const source = '---\nroute: GET /a\n---\n'
  const editor = await startEditor(t, folder(t, { 'one.txt.eta': source }))
  await editor.type('two.txt.eta', source)
  t.match(await editor.diagnostics('two.txt.eta'), [{ text: 'route', message: 'claimed by both' }])
})

test('a config may print, throw and exit, and is tried again when it changes', async (t) => {
  const root = folder(t, { [CONFIG]: 'throw new Error("no secret")' })
  const editor = await startEditor(t, root)
  await editor.type('a.txt.eta', '<%= mine(site, shared) %><%= request.jsno %>')
  t.strictSame(codes(await editor.diagnostics('a.txt.eta')), ['unknown-field'], 'its helpers are not known')
  t.match(editor.messages, ['cannot be loaded: no secret'])

  for (const [source, message] of [['process.exit(0)', 'ended its process'], ['export default { strict: 5 }', '"strict"']]) {
    write(root, { [CONFIG]: source })
    await eventually(() => editor.messages.at(-1).includes(message))
  }

  write(root, {
    [CONFIG]: `import { writeSync } from 'node:fs'
      console.log('Content-Length: 5'); writeSync(1, 'raw')
      setInterval(() => {}, 1000)
      globalThis.shared = 1
      export default { helpers: { mine () {}, site: 'a' } }`
  })
  await editor.type('a.txt.eta', '<%= mine(site, shared) %><%= other() %>')
  t.match(await editor.diagnostics('a.txt.eta', are('unknown-name')), [{ text: 'other' }])
  t.strictSame([await editor.stop(), editor.faults], [0, []])
  t.match(editor.stderr, 'raw')
})

test('a save makes it read what the config imports again', async (t) => {
  const root = folder(t, { [CONFIG]: "export { default } from './options.mjs'" })
  const editor = await startEditor(t, root)
  await editor.type('a.txt.eta', '<%= other() %>')
  await editor.diagnostics('a.txt.eta', are())
  write(root, { 'options.mjs': 'export default {}' })
  await editor.connection.sendNotification('textDocument/didSave', { textDocument: { uri: editor.uriOf('a.txt.eta') } })
  t.match(await editor.diagnostics('a.txt.eta', are('unknown-name')), [{ text: 'other' }])
  write(root, { 'options.mjs': 'export default { helpers: { other () {} } }' })
  await editor.connection.sendNotification('workspace/didChangeWatchedFiles', { changes: [] })
  t.strictSame([await editor.diagnostics('a.txt.eta', are()), editor.messages.length], [[], 1])
})

test('it runs no template, starts no loader, and takes the config that a setting names', async (t) => {
  const root = folder(t, {
    'app/options.mjs': `import { writeFileSync } from 'node:fs'
      const touch = () => { writeFileSync('touched', ''); return [] }
      export default { strict: 'all', helpers: { touch }, loader: { list: touch, load: touch, watch: touch } }`,
    'other.mjs': 'export default {}'
  })
  const editor = await startEditor(t, root, { initializationOptions: { config: 'app/options.mjs' } })
  await editor.type('a.html.eta', "<%= touch() %><%~ include('stored') %><%~ query('a') %>")
  t.match(await editor.diagnostics('a.html.eta'), { length: 1, 0: { code: 'unescaped-input', severity: 1 } })

  await editor.connection.sendNotification('workspace/didChangeConfiguration', { settings: { renderRequest: { config: 'other.mjs' } } })
  await editor.diagnostics('a.html.eta', (diagnostics) => diagnostics.length === 3)
  t.notOk(existsSync(join(root, 'touched')))
})

test('no text ends the server, however little of it is typed', async (t) => {
  const editor = await startEditor(t, folder(t, {}))
  const source = "---\nroute: GET /:id\n---\n<% for (const a of [`${request.query.b}`]) { -%>\n<a href=\"<%= T('c', { a }) %>\"><% } %>"
  for (let end = 0; end <= source.length; end++) {
    for (const method of ['completion', 'hover', 'definition', 'codeAction']) {
      await editor.ask(method, 'a.html.eta', `${source.slice(0, end)}‸`)
    }
  }
  const unopened = { textDocument: { uri: 'untitled:a' }, position: { line: 9, character: 9 } }
  await editor.connection.sendNotification('textDocument/didOpen', { textDocument: { uri: 'untitled:a', text: '', version: 1 } })
  t.equal(await editor.connection.sendRequest('textDocument/hover', unopened), null)
  t.strictSame([await editor.diagnostics('a.html.eta'), editor.messages], [[], []])
})

test('without TypeScript it says so once, and XML samples still work', async (t) => {
  const root = folder(t, { 'order.xml': '<Order><Id/></Order>' })
  const editor = await startEditor(t, root)
  const head = "---\nexpects:\n  it: '{ a: 1 }'\n  xml: ../order.xml\n---\n"
  await editor.type('views/a.txt.eta', `${head}<%= xmlText(request.xml, 'Order/Idd') %>`)
  t.match(await editor.diagnostics('views/a.txt.eta', are('expected-xml-name')), [{ text: 'Idd' }])
  write(root, { 'order.xml': '<Order><Idd/></Order>' })
  await editor.diagnostics('views/a.txt.eta', are())
  t.equal(await editor.ask('completion', 'views/a.txt.eta', `${head}<%= it.‸`), null)
  t.match(editor.messages.filter((message) => message.includes('TypeScript')), { length: 1 })
})

test('it ends when its editor goes away, and takes a config that hangs with it', async (t) => {
  const hangs = "import fs from 'node:fs'; fs.writeFileSync('pid', String(process.pid)); for (;;);"
  const root = folder(t, { [CONFIG]: hangs })
  const editor = await startEditor(t, root)
  await editor.type('a.txt.eta', '')
  const pid = await eventually(() => existsSync(join(root, 'pid')) && Number(readFileSync(join(root, 'pid'))))
  editor.child.stdin.end()
  // The pipes close only once the config's process has ended too.
  t.strictSame([await editor.closed, pid > 0], [[1, null], true])
})
