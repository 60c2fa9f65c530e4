// With `watch: true`, every change must bring an event, or else be found by polling.
import fs, { existsSync, linkSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import t from 'tap'

// The spies must be in place before the plugin and chokidar take hold of these functions.
const touched = []
const read = []
// The calls that fail once, and those that keep failing.
const failing = new Set()
const broken = new Set()
for (const owner of [fs, fs.promises]) {
  for (const name of ['stat', 'lstat', 'readdir', 'readFile']) {
    const original = owner[name]
    owner[name] = (path, ...rest) => {
      touched.push(String(path))
      if (name === 'readFile') read.push(String(path))
      const call = `${name} ${path}`
      if (!failing.delete(call) && !broken.has(call)) return original(path, ...rest)
      const error = Object.assign(new Error('the disk failed'), { code: 'EIO', syscall: name })
      return owner === fs ? rest.at(-1)(error) : Promise.reject(error)
    }
  }
}
const spies = { watch: fs.watch }
fs.watch = (...args) => spies.watch(...args)
syncBuiltinESMExports()

const { fileLoader } = await import('fastify-render-request')
const { eventually } = await import('../../helper.js')
const { folder, get, logged, repoint, serves, start, write } = await import('./helper.js')

const NOT_FOUND = 'FST_RENDER_TEMPLATE_NOT_FOUND'
const linuxOnly = () => ({ skip: process.platform !== 'linux' && 'needs inotify' })

/** Two changes in turn, so that the polling with which watching begins is over. */
async function watching (t, root, options) {
  const app = await start(t, { root, watch: true, ...options })
  for (const text of ['one', 'two']) {
    write([root].flat()[0], { 'started.txt': text })
    await eventually(async () => await get(app, 'started') === text)
  }
  return app
}

function replaceWatch (t, replacement) {
  const original = spies.watch
  spies.watch = (...args) => replacement(original, ...args)
  t.teardown(() => { spies.watch = original })
}

const bystanders = (prefix, extension, text) => Object.fromEntries(Array.from({ length: 50 }, (_, i) => [`${prefix}bystander-${i}.${extension}`, text]))
const takeBystanders = (paths) => paths.splice(0).filter((path) => path.includes('bystander')).length

for (const prefix of ['', 'sub/']) {
  t.test(`a change to "${prefix}a.txt" reads no other file`, linuxOnly(), async (t) => {
    const root = folder(t, { ...bystanders('', 'txt', ''), ...bystanders('sub/', 'txt', ''), [`${prefix}a.txt`]: 'old' })
    const at = (name) => join(root, prefix, name)
    symlinkSync('a.txt', at('alias.txt'))
    const app = await watching(t, root)
    t.ok(takeBystanders(read) >= 100, 'the spies see the first read')

    const save = (temporary, text) => {
      writeFileSync(at(temporary), text)
      renameSync(at(temporary), at('a.txt'))
    }
    const changes = {
      'an edit': [() => writeFileSync(at('a.txt'), 'edited'), 'a', 'edited'],
      'an atomic save': [() => save('a.txt.tmp', 'saved'), 'a', 'saved'],
      'a save that a link shows': [() => save('.a', 'linked'), 'alias', 'linked'],
      'an addition': [() => writeFileSync(at('b.txt'), 'B'), 'b', 'B'],
      'a rename': [() => renameSync(at('b.txt'), at('c.txt')), 'c', 'B'],
      'a removal': [() => rmSync(at('c.txt')), 'c', NOT_FOUND],
      'a new folder': [() => write(at('new'), { 'deep/d.txt': 'D' }), 'new/deep/d', 'D'],
      'a renamed folder': [() => renameSync(at('new'), at('moved')), 'moved/deep/d', 'D'],
      'an edit in that folder': [() => writeFileSync(at('moved/deep/d.txt'), 'E'), 'moved/deep/d', 'E']
    }
    for (const [what, [change, name, expected]] of Object.entries(changes)) {
      change()
      await serves(t, app, prefix + name, expected)
      t.equal(takeBystanders(read), 0, what)
    }
  })
}

t.test('an edited translation file is the only one read', linuxOnly(), async (t) => {
  const root = folder(t, bystanders('', 'yml', 'en: {}'))
  const app = await start(t, { templates: { a: '<%= T("hi") %>' }, i18n: { root, defaultLocale: 'en' }, watch: true })
  for (const text of ['one', 'two', 'three']) {
    takeBystanders(read)
    write(root, { 'm.yml': `en:\n  hi: ${text}` })
    await serves(t, app, 'a', text)
  }
  t.equal(takeBystanders(read), 0)
})

t.test('links follow their targets, also those that come later or are no templates', async (t) => {
  const root = folder(t, { '.hidden/a.bin': 'A', 'sub/b.txt': 'B' })
  for (const [name, target] of Object.entries({ 'a.txt': '.hidden/a.bin', linked: 'sub', 'early.txt': 'late.bin' })) symlinkSync(target, join(root, name))
  const app = await watching(t, root)
  for (const [file, name] of [['.hidden/a.bin', 'a'], ['sub/b.txt', 'linked/b'], ['sub/c.txt', 'linked/c'], ['late.bin', 'early']]) {
    write(root, { [file]: file })
    await serves(t, app, name, file)
  }
})

const LEFT_OUT = [
  { patterns: ['!**/node_modules/**'] },
  { patterns: ['*.txt', 'mail/**'] },
  { patterns: ['./*.txt', '{mail,sms}/*.txt'] },
  { recursive: false }
]
for (const options of LEFT_OUT) {
  const watchingOnly = (t, root) => watching(t, root, { root: undefined, loader: fileLoader({ root, ...options }) })

  t.test(`a folder that ${JSON.stringify(options)} leaves out is neither watched nor scanned`, async (t) => {
    const watched = []
    replaceWatch(t, (watch, path, ...rest) => {
      watched.push(path)
      return watch(path, ...rest)
    })
    const root = folder(t, { 'node_modules/bystander/a.txt': '', 'mail/a.txt': '' })
    takeBystanders(touched)
    const app = await watchingOnly(t, root)
    write(root, { 'node_modules/bystander/a.txt': 'edited', 'node_modules/new-bystander/a.txt': '', 'a.txt': 'A' })
    await serves(t, app, 'a', 'A')
    t.ok(watched.length > 0)
    t.same(watched.filter((path) => path.includes('node_modules')), [])
    t.equal(takeBystanders(touched), 0)
  })

  t.test(`links into a folder that ${JSON.stringify(options)} leaves out follow their targets`, async (t) => {
    const root = folder(t, { 'node_modules/one/deep/x.txt': 'old', 'node_modules/two/x.txt': 'old' })
    symlinkSync('node_modules/one/deep/x.txt', join(root, 'early.txt'))
    const app = await watchingOnly(t, root)
    symlinkSync('node_modules/two/x.txt', join(root, 'late.txt'))
    await serves(t, app, 'late', 'old')
    for (const [file, name] of [['one/deep/x.txt', 'early'], ['two/x.txt', 'late']]) {
      write(join(root, 'node_modules'), { [file]: 'new' })
      await serves(t, app, name, 'new')
    }
  })
}

t.test('a link is followed through further links in folders that the patterns leave out', async (t) => {
  const root = folder(t, { 'common/a.txt': 'old', 'v1/b.txt': 'first', 'v2/b.txt': 'second' })
  const links = {
    'mail/shared': '../shared',
    'shared/a.txt': '../common/a.txt',
    'mail/b.txt': '../deploy/current/b.txt',
    'deploy/current': '../v1'
  }
  for (const [link, target] of Object.entries(links)) {
    mkdirSync(dirname(join(root, link)), { recursive: true })
    symlinkSync(target, join(root, link))
  }
  const app = await watching(t, root, { root: undefined, loader: fileLoader({ root, patterns: ['*.txt', 'mail/**'] }) })
  write(root, { 'common/a.txt': 'new' })
  await serves(t, app, 'mail/shared/a', 'new')
  repoint(join(root, 'deploy/current'), '../v2')
  await serves(t, app, 'mail/b', 'second')
  write(root, { 'v2/b.txt': 'edited' })
  await serves(t, app, 'mail/b', 'edited')
})

t.test('folders beside a link that runs through a file are watched', async (t) => {
  const root = folder(t, { 'a/x.txt': 'old', 'file.txt': '', 'z/deep/x.txt': 'old' })
  symlinkSync('file.txt/below', join(root, 'm.txt'))
  const app = await watching(t, root)
  for (const name of ['a/x.txt', 'z/deep/x.txt']) {
    write(root, { [name]: 'new' })
    await serves(t, app, name, 'new')
  }
})

t.test('an edit shows under every hard link', async (t) => {
  const root = folder(t, { 'a.txt': 'old' })
  const app = await watching(t, root)
  linkSync(join(root, 'a.txt'), join(root, 'b.txt'))
  await serves(t, app, 'b', 'old')
  for (const [written, other] of ['ba', 'ab']) {
    write(root, { [`${written}.txt`]: written })
    await serves(t, app, other, written)
  }
})

t.test('a new file whose name is not UTF-8 is logged', linuxOnly(), async (t) => {
  const root = folder(t)
  const app = await watching(t, root)
  writeFileSync(Buffer.concat([Buffer.from(root), Buffer.from('/café.txt', 'latin1')]), '')
  t.ok(await logged(app, /its name is not valid UTF-8/))
})

t.test('a change is found although a flood has pushed its event out', linuxOnly(), async (t) => {
  const root = folder(t, { 'a.txt': 'old' })
  const app = await watching(t, root)
  const queueLength = Number(fs.readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'))
  if (queueLength > 100_000) return t.pass('the queue is too long to fill', { skip: true })
  const files = ['.x', '.y'].map((name) => fs.openSync(join(root, name), 'w'))
  for (let i = 0; i < queueLength; i++) fs.writeSync(files[i % 2], '.')
  for (const file of files) fs.closeSync(file)
  write(root, { 'a.txt': 'new' })
  await serves(t, app, 'a', 'new')
})

t.test('a change is found although the read that its event caused has failed', linuxOnly(), async (t) => {
  const root = folder(t, { 'a.txt': 'old', '.a': 'new' })
  const app = await watching(t, root)
  failing.add(`readFile ${join(root, 'a.txt')}`)
  renameSync(join(root, '.a'), join(root, 'a.txt'))
  await logged(app, /the disk failed/)
  await serves(t, app, 'a', 'new')
})

t.test('a change is found although a folder could not be listed for a while', async (t) => {
  const root = folder(t, { 'sub/a.txt': 'old' })
  const app = await watching(t, root)
  const listing = `readdir ${join(fs.realpathSync(root), 'sub')}`
  broken.add(listing)
  write(root, { 'sub/new/b.txt': 'one' })
  await logged(app, /the disk failed/)
  broken.delete(listing)
  await serves(t, app, 'sub/new/b', 'one')
  write(root, { 'sub/new/b.txt': 'two' })
  await serves(t, app, 'sub/new/b', 'two')
})

t.test('apps that watch one folder all keep watching after it is replaced', async (t) => {
  const base = folder(t, { 'root/sub/a.txt': 'v0', '1/sub/a.txt': 'v1', '2/a.txt': 'v2' })
  const root = join(base, 'root')
  const apps = [await watching(t, root), await watching(t, root)]
  for (const [n, target] of [[1, root], [2, join(root, 'sub')]]) {
    renameSync(target, join(base, `old-${n}`))
    renameSync(join(base, `${n}`), target)
    for (const app of apps) await serves(t, app, 'sub/a', `v${n}`)
    for (let edit = 0; edit < 6; edit++) {
      write(root, { 'sub/a.txt': `edit ${edit}` })
      for (const app of apps) await serves(t, app, 'sub/a', `edit ${edit}`)
    }
  }
})

t.test('a folder that cannot be watched is polled', async (t) => {
  replaceWatch(t, () => { throw Object.assign(new Error('no watches left'), { code: 'ENOSPC' }) })
  const root = folder(t, { 'sub/a.txt': 'old' })
  const app = await watching(t, root)
  write(root, { 'sub/a.txt': 'new' })
  await serves(t, app, 'sub/a', 'new')
})

t.test('an event without a name stands for its whole folder', async (t) => {
  replaceWatch(t, (watch, path, options, listener) => watch(path, options, (event) => listener(event, null)))
  const root = folder(t, { 'sub/a.txt': 'old' })
  const app = await watching(t, root)
  write(root, { 'sub/a.txt': 'new' })
  await serves(t, app, 'sub/a', 'new')
})

t.test('CHOKIDAR_USEPOLLING sees an edit', async (t) => {
  process.env.CHOKIDAR_USEPOLLING = '1'
  t.teardown(() => { delete process.env.CHOKIDAR_USEPOLLING })
  const root = folder(t, { 'sub/a.txt': 'old' })
  const app = await watching(t, root)
  write(root, { 'sub/a.txt': 'newer' })
  await serves(t, app, 'sub/a', 'newer')
})

t.test('apps that share a loader each see a change, and its public watch names no path', async (t) => {
  const root = folder(t, { 'a.txt': 'v0' })
  const loader = fileLoader({ root })
  const [calls, lifetime] = [[], new AbortController()]
  t.teardown(() => lifetime.abort())
  await loader.watch((...args) => calls.push(...args, 'called'), lifetime.signal)
  const apps = await Promise.all([true, true, 'render'].map((watch) => start(t, { loader, watch })))
  for (const text of ['v1', 'v2', 'v3']) {
    calls.length = 0
    write(root, { 'a.txt': text })
    for (const app of apps) await serves(t, app, 'a', text)
    await eventually(() => calls.length > 0)
    t.same([...new Set(calls)], ['called'])
  }
})

t.test('after random operations, a watched app serves what a fresh start would', async (t) => {
  t.setTimeout(120_000)
  const parent = fc.constantFrom('one', 'one/p', 'one/p/q', 'one/r', 'one/.s', 'two', 'two/p')
  const entry = fc.constantFrom('a.txt', 'A.txt', 'b.txt', 'c.tmp', 'p', 'q', 'r')
  const place = fc.tuple(parent, entry).map((parts) => join(...parts))
  const operations = {
    write: (path, _, text) => writeFileSync(path, text),
    fill: (path, _, text) => write(path, { 'a.txt': text, 'q/b.txt': text }),
    remove: (path) => rmSync(path, { recursive: true }),
    recreate: (path) => { rmSync(path, { recursive: true }); mkdirSync(path) },
    rename: (path, other) => renameSync(path, other),
    replace: (path, other) => {
      if (existsSync(path)) rmSync(other, { recursive: true, force: true })
      renameSync(path, other)
    },
    link: (path, other) => repoint(path, other)
  }
  const step = fc.tuple(fc.constantFrom('write', 'write', ...Object.keys(operations)), place, place, fc.constantFrom(0, 0, 0, 1, 5, 60))
  const outputOf = (app, name) => app.renderRequest(name).catch(({ code }) => code)
  const contents = (app) => Promise.all(app.templates.list().map(async (name) => [name, await outputOf(app, name)]))

  const base = folder(t, { 'one/p/a.txt': '', 'two/kept.txt': '' })
  const root = ['one', 'two'].map((name) => join(base, name))
  const app = await watching(t, root)
  let count = 0

  async function agrees () {
    const fresh = await start(t, { root })
    const expected = await contents(fresh)
    await fresh.close()
    await eventually(async () => isDeepStrictEqual(await contents(app), expected)).catch(() => {})
    t.same(await contents(app), expected)
  }

  for (const steps of fc.sample(fc.array(step, { minLength: 25, maxLength: 25 }), { seed: 1, numRuns: 10 })) {
    for (const [operation, path, other, pause] of steps) {
      try {
        mkdirSync(dirname(join(base, path)), { recursive: true })
        operations[operation](join(base, path), join(base, other), `text ${count++}`)
      } catch (error) {
        // Many random operations are impossible, such as a rename of what is not there.
        if (error.syscall === undefined && !error.code?.startsWith('ERR_FS')) throw error
      }
      if (pause > 0) await sleep(pause)
    }
    await agrees()
    // Every folder must still be watched.
    for (const entry of readdirSync(base, { recursive: true, withFileTypes: true })) {
      if (entry.isDirectory()) write(join(entry.parentPath, entry.name), { 'probe.txt': `text ${count++}` })
    }
    await agrees()
  }
})
