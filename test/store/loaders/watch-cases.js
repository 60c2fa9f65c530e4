import { cpSync, mkdirSync, renameSync, rmSync, symlinkSync, truncateSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { BROKEN, folder, get, logged, reloadLogs, repoint, serves, start, write } from './helper.js'

const NOT_FOUND = 'FST_RENDER_TEMPLATE_NOT_FOUND'

/** Adds the tests that every way of watching must pass. */
export function testWatching (t, watch) {
  const test = (name, run) => t.test(`${name} (watch: ${watch})`, run)

  /** The first change serves before this returns, so that no later one is found by the read at start. */
  async function watching (t, root, options) {
    const app = await start(t, { root, watch, ...options })
    write(root, { 'started.txt': 'yes' })
    await serves(t, app, 'started', 'yes')
    return app
  }

  async function setUp (t, files, options) {
    const root = folder(t, files)
    return { root, at: (name) => join(root, name), app: await watching(t, root, options) }
  }

  test('a file is added to an empty root, edited, renamed and deleted', async (t) => {
    const { root, at, app } = await setUp(t, {})
    write(root, { 'a.txt': 'one' })
    await serves(t, app, 'a', 'one', [NOT_FOUND])
    write(root, { 'a.txt': 'two' })
    await serves(t, app, 'a', 'two', ['one'])
    renameSync(at('a.txt'), at('b.txt'))
    await serves(t, app, 'b', 'two')
    await serves(t, app, 'a', NOT_FOUND)
    rmSync(at('b.txt'))
    await serves(t, app, 'b', NOT_FOUND)
  })

  test('new subfolders are watched too', async (t) => {
    const { root, at, app } = await setUp(t, {})
    for (const text of ['one', 'two']) {
      write(root, { 'x/y/z/a.txt': text })
      await serves(t, app, 'x/y/z/a', text)
    }
    rmSync(at('x'), { recursive: true })
    await serves(t, app, 'x/y/z/a', NOT_FOUND)
  })

  test('a file is renamed into place twice', async (t) => {
    const { root, at, app } = await setUp(t, { 'a.txt': 'v0' })
    for (const n of [1, 2]) {
      write(root, { 'a.txt.tmp': `v${n}` })
      renameSync(at('a.txt.tmp'), at('a.txt'))
      await serves(t, app, 'a', `v${n}`, [`v${n - 1}`])
    }
  })

  // The pauses are part of the way of saving. They end before any wait of the watcher that they start.
  const saves = {
    'twice, 10 ms apart': async (path, text) => {
      writeFileSync(path, 'draft')
      await sleep(10)
      writeFileSync(path, text)
    },
    'by truncating, then writing': async (path, text) => {
      truncateSync(path)
      await sleep(100)
      writeFileSync(path, text)
    },
    'as vim does, by way of a backup': async (path, text) => {
      renameSync(path, `${path}~`)
      await sleep(100)
      writeFileSync(path, text)
      rmSync(`${path}~`)
    }
  }
  for (const [how, save] of Object.entries(saves)) {
    test(`a file saved ${how} goes straight from the old text to the last`, async (t) => {
      const { at, app } = await setUp(t, { 'a.txt': 'v0' })
      for (const n of [1, 2]) await Promise.all([save(at('a.txt'), `v${n}`), serves(t, app, 'a', `v${n}`, [`v${n - 1}`])])
      t.same(reloadLogs(app), [])
    })
  }

  test('a file that stays empty serves as empty', async (t) => {
    const { at, app } = await setUp(t, { 'a.txt': 'text' })
    truncateSync(at('a.txt'))
    await serves(t, app, 'a', '', ['text'])
  })

  test('a replacement of the same size and time is seen', async (t) => {
    const { root, at, app } = await setUp(t, {})
    for (const [name, text] of [['a.txt', 'one'], ['a.txt', 'two'], ['a.tmp', 'six']]) {
      write(root, { [name]: text })
      utimesSync(at(name), 1, 1)
      renameSync(at(name), at('a.txt'))
      await serves(t, app, 'a', text)
    }
  })

  const replacements = {
    rename: (from, to) => {
      renameSync(to, `${from}.old`)
      renameSync(from, to)
    },
    'rm and copy': (from, to) => {
      rmSync(to, { recursive: true })
      cpSync(from, to, { recursive: true })
    }
  }
  for (const [how, replace] of Object.entries(replacements)) {
    for (const [what, target, file] of [['a subfolder', 'root/sub', 'deep/a.txt'], ['the root', 'root', 'sub/deep/a.txt']]) {
      test(`${what} is replaced by ${how} twice, and stays watched`, async (t) => {
        const base = folder(t, { 'root/sub/deep/a.txt': 'edit 0', [`1/${file}`]: 'v1', [`2/${file}`]: 'v2' })
        const app = await watching(t, join(base, 'root'))
        for (const n of [1, 2]) {
          replace(join(base, `${n}`), join(base, target))
          await serves(t, app, 'sub/deep/a', `v${n}`, [`edit ${n - 1}`])
          for (const text of ['draft', `edit ${n}`]) {
            write(base, { 'root/sub/deep/a.txt': text })
            await serves(t, app, 'sub/deep/a', text)
          }
        }
      })
    }
  }

  test('a template keeps serving until a slow copy gets to it', async (t) => {
    const { root, at, app } = await setUp(t, { 'sub/last.txt': 'old' })
    async function deploy () {
      rmSync(at('sub'), { recursive: true })
      for (let i = 0; i < 40; i++) await sleep(20, write(root, { [`sub/${i}.txt`]: 'x' }))
      write(root, { 'sub/last.txt': 'new' })
    }
    await Promise.all([deploy(), serves(t, app, 'sub/last', 'new', ['old'])])
  })

  test('a file that is written without end holds up no other', async (t) => {
    const { root, at, app } = await setUp(t, { 'a.txt': 'old', 'b.txt': 'B' })
    const timer = setInterval(() => write(root, { 'busy.txt': `${Date.now()}` }), 10)
    try {
      write(root, { 'a.txt': 'new' })
      rmSync(at('b.txt'))
      await serves(t, app, 'a', 'new')
      await serves(t, app, 'b', NOT_FOUND)
    } finally {
      clearInterval(timer)
    }
  })

  test('a root that vanishes is logged, and serves on until it is back', async (t) => {
    const { root, app } = await setUp(t, { 'a.txt': 'old' })
    rmSync(root, { recursive: true })
    await logged(app, /is missing/)
    t.equal(await get(app, 'a'), 'old')
    write(root, { 'a.txt': 'new' })
    await serves(t, app, 'a', 'new', ['old'])
  })

  for (const [where, below] of [['is the root', '.'], ['lies above the root', 'views']]) {
    test(`a "current" link that ${where} is repointed twice`, async (t) => {
      const base = folder(t, Object.fromEntries([0, 1, 2].map((n) => [`${n}/${below}/a.txt`, `v${n}`])))
      const root = join(base, 'current', below)
      symlinkSync('0', join(base, 'current'))
      const app = await watching(t, root)
      for (const n of [1, 2]) {
        repoint(join(base, 'current'), `${n}`)
        await serves(t, app, 'a', `v${n}`, [`v${n - 1}`])
      }
      write(root, { 'a.txt': 'edited' })
      await serves(t, app, 'a', 'edited', ['v2'])
    })
  }

  test('a ConfigMap is swapped twice, and its files change together', async (t) => {
    const version = (n) => ({ [`..v${n}/a.txt`]: `a${n} <%~ include("sub/b") %>`, [`..v${n}/sub/b.txt`]: `b${n}` })
    const root = folder(t, version(0))
    symlinkSync('..v0', join(root, '..data'))
    for (const name of ['a.txt', 'sub']) symlinkSync(`..data/${name}`, join(root, name))
    const app = await watching(t, root)
    for (const n of [1, 2]) {
      write(root, version(n))
      repoint(join(root, '..data'), `..v${n}`)
      rmSync(join(root, `..v${n - 1}`), { recursive: true })
      await serves(t, app, 'a', `a${n} b${n}`, [`a${n - 1} b${n - 1}`])
    }
    t.same([app.templates.list(), reloadLogs(app)], [['a.txt', 'started.txt', 'sub/b.txt'], []])
  })

  test('links that dangle, loop or leave the root appear without harm', async (t) => {
    const { root, at, app } = await setUp(t, {})
    mkdirSync(at('sub'))
    for (const [target, name] of [['nowhere', 'x.txt'], ['y.txt', 'y.txt'], ['..', 'sub/up'], [folder(t, { 'b.txt': '' }), 'out']]) symlinkSync(target, at(name))
    write(root, { 'a.txt': 'A' })
    await serves(t, app, 'a', 'A')
    t.same([app.templates.list(), reloadLogs(app)], [['a.txt', 'started.txt'], []])
  })

  test('a broken edit is logged once with its line, and the last good version serves', async (t) => {
    const { root, at, app } = await setUp(t, { 'a.txt': 'good' }, { maxCacheSize: 1 })
    write(root, { 'a.txt': BROKEN })
    t.match(await logged(app, /does not compile/), { level: 50, err: { template: 'a.txt', line: 2, path: at('a.txt') } })
    write(root, { 'b.txt': 'B' })
    await serves(t, app, 'b', 'B')
    t.same([await get(app, 'a'), reloadLogs(app).length], ['good', 1])
    write(root, { 'a.txt': Buffer.from('café', 'latin1') })
    await logged(app, /"a.txt" cannot be loaded.*UTF-8/)
    write(root, { 'a.txt': 'mended' })
    await serves(t, app, 'a', 'mended', ['good'])
  })

  test('an edited partial or layout shows in its users', async (t) => {
    const { root, app } = await setUp(t, { 'a.html': '<% layout("base") %><%~ include("part") %>', 'base.html': '[<%~ it.body %>]', 'part.html': 'one' })
    t.equal(await get(app, 'a'), '[one]')
    write(root, { 'part.html': 'two' })
    await serves(t, app, 'a', '[two]', ['[one]'])
    write(root, { 'base.html': '(<%~ it.body %>)' })
    await serves(t, app, 'a', '(two)', ['[two]'])
  })

  test('a file in an earlier root covers a later one until it is deleted', async (t) => {
    const [first, second] = [folder(t), folder(t, { 'a.txt': 'second' })]
    const app = await start(t, { root: [first, second], watch })
    write(first, { 'a.txt': 'first' })
    await serves(t, app, 'a', 'first', ['second'])
    rmSync(join(first, 'a.txt'))
    await serves(t, app, 'a', 'second', ['first'])
  })

  test('a file that covers another is saved as vim does, and the other never shows', async (t) => {
    const [first, second] = [folder(t, { 'a.txt': 'old' }), folder(t, { 'a.txt': 'covered' })]
    const app = await watching(t, first, { root: [first, second] })
    const save = saves['as vim does, by way of a backup']
    await Promise.all([save(join(first, 'a.txt'), 'new'), serves(t, app, 'a', 'new', ['old'])])
  })

  test('a missing translation is logged once, however often the files are looked at', async (t) => {
    const i18n = { root: folder(t, { 'm.yml': 'en: {}' }), defaultLocale: 'en' }
    const { root, app } = await setUp(t, {}, { i18n })
    for (const text of ['one', 'two', 'three']) {
      write(root, { 'a.txt': `<%= T(["k", "ey"].join("")) %> ${text}` })
      await serves(t, app, 'a', `key ${text}`)
    }
    t.equal(app.logs.filter(({ key }) => key === 'key').length, 1)
  })

  test('translation files are edited, broken, added and deleted', async (t) => {
    const root = folder(t, { 'm.yml': 'en:\n  hi: one' })
    const app = await start(t, { templates: { a: '<%= T("hi") %>' }, i18n: { root, defaultLocale: 'en' }, watch })
    write(root, { 'm.yml': 'en:\n  hi: two' })
    await serves(t, app, 'a', 'two', ['one'])
    write(root, { 'm.yml': 'en:\n  hi: "open' })
    await logged(app, /"m.yml" cannot be loaded/)
    t.equal(await get(app, 'a'), 'two')
    // The first file by name wins, as it would after a restart.
    write(root, { 'a.json': '{"en":{"hi":"three"}}' })
    await serves(t, app, 'a', 'three', ['two'])
    rmSync(join(root, 'a.json'))
    await serves(t, app, 'a', 'two', ['three'])
  })
}
