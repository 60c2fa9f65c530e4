import { statSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import fc from 'fast-check'
import t from 'tap'
import { fileLoader, memoryLoader } from 'fastify-render-request'
import { folderMatcher, globMatcher } from '../../../dist/lib/store/loaders/glob.js'
import { failure } from '../../helper.js'
import { BROKEN, failedStart, folder, get, start } from './helper.js'

async function namesOf (t, files, options) {
  return (await start(t, { loader: fileLoader({ root: folder(t, files), ...options }) })).templates.list()
}

t.test('a template is named by its path below the root, without .eta or .tmpl', async (t) => {
  const root = folder(t, { 'a.eta': 'A', 'b.tmpl': 'B', 'orders/new/c.json.eta': '{"c":<%= 1 %>}', 'd.html': 'D', 'logo.png': Buffer.from([0xff, 0]) })
  const app = await start(t, { root })
  t.same(app.templates.list(), ['a', 'b', 'd.html', 'orders/new/c.json'])
  t.equal(await get(app, 'orders/new/c'), '{"c":1}')
  t.has(app.templates.info('d'), { path: join(root, 'd.html'), lastModified: statSync(join(root, 'd.html')).mtime })
})

t.test('a root is a path, a relative path, or a file: URL as an object or a string', async (t) => {
  const root = join(folder(t, { 'my café/a.txt': 'A' }), 'my café')
  for (const form of [root, `${root}/`, relative('.', root), pathToFileURL(root), pathToFileURL(root).href]) {
    t.equal(await get(await start(t, { root: form }), 'a'), 'A')
  }
})

t.test('of several roots, the first to have a name serves it', async (t) => {
  const app = await start(t, { root: [folder(t, { 'a.txt.eta': 'first' }), folder(t, { 'a.txt': 'second', 'b.txt': 'B' })] })
  t.same([await get(app, 'a'), await get(app, 'b')], ['first', 'B'])
})

t.test('a root may lie inside another, or be given twice', async (t) => {
  const root = folder(t, { 'theme/a.txt': 'themed', 'a.txt': 'plain' })
  const app = await start(t, { root: [join(root, 'theme'), root] })
  t.same([await get(app, 'a'), await get(app, 'theme/a')], ['themed', 'themed'])
  t.same((await start(t, { root: [root, `${root}/`] })).templates.list(), ['a.txt', 'theme/a.txt'])
})

t.test('updates come before templates, root and loader, and remove shows what lay under', async (t) => {
  const app = await start(t, {
    templates: { a: 'templates', b: 'templates' },
    root: folder(t, { 'a.eta': 'root', 'b.eta': 'root', 'c.eta': 'root' }),
    loader: memoryLoader({ a: 'loader', b: 'loader', c: 'loader', d: 'loader' })
  })
  await app.templates.update('a', 'update')
  t.same(await Promise.all([...'abcd'].map((name) => get(app, name))), ['update', 'templates', 'root', 'loader'])
  t.same([await app.templates.remove('a'), await app.templates.remove('a')], [true, false])
  t.equal(await get(app, 'a'), 'templates')
})

t.test('extensions choose the files, with or without a dot and in any case', async (t) => {
  t.same(await namesOf(t, { 'a.tpl': '', 'b.html.TPL': '', 'c.html': '', 'd.eta': '', 'e.txt': '' }, { extensions: ['tpl', '.HTML'] }), ['a', 'b.html', 'c.html'])
})

t.test('patterns include and exclude', async (t) => {
  const files = { 'mail/a.txt': '', 'mail/drafts/b.txt': BROKEN, 'c.txt': '' }
  t.same(await namesOf(t, files, { patterns: ['mail/**', '!mail/drafts/**'] }), ['mail/a.txt'])
  t.same(await namesOf(t, files, { patterns: ['!**/drafts/**'] }), ['c.txt', 'mail/a.txt'])
  const versions = { 'v1.old/a.txt': '', 'mail/en/v1.old/b.txt': '' }
  t.same(await namesOf(t, versions, { patterns: ['!**.old/**'] }), ['mail/en/v1.old/b.txt'])
})

t.test('no folder is left out if a file below it fits the patterns', async (t) => {
  const plain = ['a', 'b', '*', '**', '*.txt', 'a*', '?', '{a,b}', '.', '']
  const rich = ['{a/b,b}', '{**,a}', 'a**', '[ab]', '!(a)', '!a', '@(a|b)', 'a|b', '(a/b)', '\\a', '"a/b"', '{a,{b,ab}}']
  const joined = (parts) => fc.array(parts, { minLength: 1, maxLength: 3 }).map((names) => names.join('/'))
  const glob = joined(fc.constantFrom(...plain, ...plain, ...rich)).filter((text) => text !== '')
  const pattern = fc.tuple(fc.constantFrom('', '!'), glob, fc.constantFrom('', '/**', '/**/*')).map((parts) => parts.join(''))
  const names = ['a', 'b', 'ab']
  const below = (folders) => folders.flatMap((folder) => names.map((name) => `${folder}/${name}`))
  const folders = [...names, ...below(names), ...below(below(names))]
  const files = [...below(folders), ...folders.map((folder) => `${folder}/x.txt`)]

  const lost = []
  let leftOut = 0
  for (const patterns of fc.sample(fc.array(pattern, { minLength: 1, maxLength: 2 }), { seed: 1, numRuns: 1000 })) {
    const [enters, fits] = [folderMatcher(patterns), globMatcher(patterns)]
    const fitting = files.filter(fits)
    for (const folder of folders.filter((folder) => !enters(folder))) {
      leftOut++
      if (fitting.some((file) => file.startsWith(`${folder}/`))) lost.push([folder, ...patterns])
    }
  }
  t.same(lost, [])
  t.ok(leftOut > 1000, `${leftOut} folders were left out`)
})

t.test('a pattern matches however its accents are composed', async (t) => {
  const files = { 'caf\u00e9/a.txt': '', 'cafe\u0301/b.txt': '', 'c.txt': '' }
  for (const pattern of ['caf\u00e9/*', 'cafe\u0301/*']) t.same(await namesOf(t, files, { patterns: [pattern] }), ['café/a.txt', 'café/b.txt'])
})

t.test('recursive: false leaves subfolders out', async (t) => {
  t.same(await namesOf(t, { 'a.txt': '', 'sub/b.txt': '' }, { recursive: false }), ['a.txt'])
})

t.test('dot files, backups and lost+found are no templates', async (t) => {
  const litter = ['.a.txt', '._a.txt', '.git/b.txt', '.a.txt.swp', 'a.txt~', '#a.txt#', '.#a.txt', '~$a.txt', 'a.txt.bak', 'a.txt.orig', 'lost+found/c.txt']
  t.same(await namesOf(t, { 'a.txt': '', ...Object.fromEntries(litter.map((name) => [name, BROKEN])) }), ['a.txt'])
})

t.test('a root may itself lie in a dot folder', async (t) => {
  t.equal(await get(await start(t, { root: join(folder(t, { '.config/a.txt': 'A' }), '.config') }), 'a'), 'A')
})

for (const watch of [false, true]) {
  t.test(`links are followed inside the root only, and may dangle or loop (watch: ${watch})`, async (t) => {
    const base = folder(t, { 'root/sub/a.txt': 'A', 'root-private/secret.txt': 'secret' })
    const links = {
      'alias.txt': 'sub/a.txt',
      linked: 'sub',
      'out.txt': '../root-private/secret.txt',
      out: '../root-private',
      up: '..',
      'dangling.txt': 'nowhere',
      'ping.txt': 'pong.txt',
      'pong.txt': 'ping.txt',
      self: '.',
      'sub/parent': '..'
    }
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(base, 'root', name))
    const app = await start(t, { root: join(base, 'root'), watch })
    t.same(app.templates.list(), ['alias.txt', 'linked/a.txt', 'sub/a.txt'])
    t.equal(await get(app, 'alias'), 'A')
  })
}

t.test('two files with one name stop the start, and both are named', async (t) => {
  const error = await failedStart(t, { root: folder(t, { 'a.html': '1', 'a.html.eta': '2' }) })
  t.equal(error.message, 'Template "a.html.eta" cannot be loaded: "a.html" has the same name')
})

t.test('a failed start lists every broken template of every source, with its line', async (t) => {
  const root = folder(t, { 'good.txt': '', 'a.txt': BROKEN, 'sub/b.html': `---\ntitle: x\n---\r\n${BROKEN}` })
  const error = await failedStart(t, { root, templates: { inline: '<% ) %>' }, loader: { list: () => ['c'], load: () => `\n${BROKEN}` } })
  const expected = [['inline', 1], ['a.txt', 2], ['sub/b.html', 5], ['c', 3]]
  t.equal(error.code, 'FST_RENDER_COMPILE_FAILED')
  t.same(error.errors.map(({ template, line }) => [template, line]), expected)
  for (const [name, line] of expected) t.match(error.message, `"${name}" does not compile at line ${line}`)
  t.equal(error.errors[1].path, join(root, 'a.txt'))
})

t.test('a root that is missing or a file stops the start, watched or not', async (t) => {
  const base = folder(t, { 'a.txt': '' })
  for (const watch of [false, true, 'poll', 'render']) {
    for (const root of [join(base, 'missing'), join(base, 'a.txt')]) {
      t.has(await failedStart(t, { root: [base, root], watch }), { code: 'FST_RENDER_NO_TEMPLATES', message: `The root "${root}" is missing, or is not a folder` })
    }
  }
})

t.test('an empty root stops the start when it is not watched', async (t) => {
  const root = folder(t, { '.keep': '' })
  t.has(await failedStart(t, { root }), { code: 'FST_RENDER_NO_TEMPLATES', message: `The root "${root}" holds no templates (.eta, .tmpl, .html, .json, .xml, .txt, .md, .csv, .js, .css, .urlencoded)` })
})

t.test('an unwatched root is read once', async (t) => {
  const root = folder(t, { 'a.txt': 'old' })
  const app = await start(t, { root })
  writeFileSync(join(root, 'a.txt'), 'new')
  app.templates.clearCache()
  t.equal(await get(app, 'a'), 'old')
})

t.test('its methods work on their own, and a name never leads out of the root', async (t) => {
  const base = folder(t, { 'root/a.txt.eta': 'A', 'secret.txt': 'secret' })
  const loader = fileLoader({ root: join(base, 'root') })
  t.equal(await loader.load('a.txt'), 'A')
  t.same(await loader.list(), ['a.txt'])
  t.same(await loader.lastModified('a.txt'), statSync(join(base, 'root/a.txt.eta')).mtime)
  for (const name of ['../secret.txt', join(base, 'secret.txt')]) t.equal((await failure(loader.load(name))).code, 'FST_RENDER_TEMPLATE_NOT_FOUND')
})

t.test('a wrong option is named', async (t) => {
  t.throws(() => fileLoader({}), { code: 'FST_RENDER_INVALID_CONFIG', message: /"fileLoader.root"/ })
  t.throws(() => fileLoader({ root: '.', extensions: '.eta' }), /"fileLoader.extensions"/)
  t.throws(() => fileLoader({ root: '.', pattern: [] }), /unknown option "fileLoader.pattern"/)
})

t.test('watching with an aborted signal is WATCHER_CLOSED', async (t) => {
  for (const loader of [fileLoader({ root: folder(t) }), memoryLoader()]) {
    await t.rejects(async () => await loader.watch(() => {}, AbortSignal.abort()), { code: 'FST_RENDER_WATCHER_CLOSED' })
  }
})
