// A copy of a loader has only its public methods, so these tests show that those carry everything.
import { renameSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { fileLoader } from 'fastify-render-request'
import { failedStart, folder, get, logged, serves, start, write } from './helper.js'

const COPIES = {
  'a plain copy': (files) => ({ ...files }),
  'a copy with its own load': (files) => ({ ...files, load: (name) => files.load(name) }),
  'a copy with its own list': (files) => ({ ...files, list: () => files.list() })
}

t.jobs = 4

for (const [kind, copy] of Object.entries(COPIES)) {
  for (const watch of [true, 'poll', 'render']) {
    t.test(`${kind} logs a renamed root, and serves on until it is back (watch: ${watch})`, async (t) => {
      const base = folder(t, { 'root/a.txt': 'old' })
      const root = join(base, 'root')
      const app = await start(t, { loader: copy(fileLoader({ root })), watch })
      renameSync(root, join(base, 'moved'))
      t.match(await logged(app, /is missing/), { err: { code: 'FST_RENDER_NO_TEMPLATES' } })
      t.equal(await get(app, 'a'), 'old')
      write(root, { 'a.txt': 'new' })
      await serves(t, app, 'a', 'new', ['old'])
    })
  }

  t.test(`${kind} stops the start if its root is missing or empty`, async (t) => {
    const empty = folder(t)
    for (const [root, message] of [[join(empty, 'missing'), /is missing/], [empty, /holds no templates/]]) {
      t.match(await failedStart(t, { loader: copy(fileLoader({ root })) }), { code: 'FST_RENDER_NO_TEMPLATES', message })
    }
  })

  t.test(`${kind} knows each template's file, and refuses two with one name`, async (t) => {
    const root = folder(t, { 'a.html': '1' })
    const loader = copy(fileLoader({ root }))
    t.equal((await start(t, { loader })).templates.info('a').path, join(root, 'a.html'))
    write(root, { 'a.html.eta': '2' })
    t.match((await failedStart(t, { loader })).message, '"a.html" has the same name')
  })
}

t.test('a replaced load is used, at the start and for an edit', async (t) => {
  const root = folder(t, { 'a.txt': 'old' })
  const files = fileLoader({ root })
  const load = async (name, snapshot) => (await files.load(name, snapshot)).toUpperCase()
  const app = await start(t, { loader: { ...files, load }, watch: true })
  t.equal(await get(app, 'a'), 'OLD')
  write(root, { 'a.txt': 'new' })
  await serves(t, app, 'a', 'NEW', ['OLD'])
})

t.test('a replaced list is used', async (t) => {
  const files = fileLoader({ root: folder(t, { 'a.txt': '', 'draft.txt': '' }) })
  const list = async () => (await files.list()).filter((name) => name !== 'draft.txt')
  t.same((await start(t, { loader: { ...files, list } })).templates.list(), ['a.txt'])
})

t.test('load serves as a callback, and reads the file as it is now', async (t) => {
  const root = folder(t, { 'a.txt': 'A', 'b.txt': 'old' })
  const files = fileLoader({ root })
  const names = await files.list()
  write(root, { 'b.txt': 'new' })
  t.same(await Promise.all(names.map(files.load)), ['A', 'new'])
})
