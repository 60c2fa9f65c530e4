import { setImmediate as tick } from 'node:timers/promises'
import t from 'tap'
import { memoryLoader } from 'fastify-render-request'
import { eventually, failure } from '../../helper.js'
import { BROKEN, failedStart, get, logged, serves, start } from './helper.js'

/** An asynchronous loader over a table, whose methods need their `this`. */
class Table {
  loads = []
  lists = 0
  constructor (rows) { this.rows = rows }

  async list () {
    await tick()
    this.lists++
    return Object.keys(this.rows)
  }

  async load (name) {
    await tick()
    this.loads.push(name)
    return this.rows[name]
  }
}

class WatchedTable extends Table {
  async watch (onChange, signal) { Object.assign(this, { onChange, signal }) }
}

class SavingTable extends Table {
  async save (name, source) { this.rows[name] = source }
  async remove (name) { delete this.rows[name] }
}

const down = async () => { throw new Error('the database is down') }

t.test('memoryLoader serves what is added at once, in every app that uses it', async (t) => {
  const loader = memoryLoader({ a: 'old' })
  const apps = [await start(t, { loader }), await start(t, { loader })]
  loader.add('a', 'new')
  loader.add('b.txt', 'B')
  for (const app of apps) t.same([await app.renderRequest('a'), await app.renderRequest('b')], ['new', 'B'])
})

t.test('a broken source added to a memoryLoader is logged, and the last good one serves', async (t) => {
  const loader = memoryLoader({ a: 'good' })
  const app = await start(t, { loader })
  loader.add('a', BROKEN)
  t.match(app.logs, [{ err: { template: 'a', line: 2 } }])
  t.equal(await get(app, 'a'), 'good')
})

t.test('a copy of a memoryLoader serves at once too, through the methods that it replaces', async (t) => {
  const memory = memoryLoader()
  const list = () => memory.list().filter((name) => name !== 'draft')
  const app = await start(t, { loader: { ...memory, list, load: (name) => memory.load(name).toUpperCase() } })
  memory.add('a', 'new')
  memory.add('draft', 'hidden')
  t.same(app.templates.list(), ['a'])
  t.equal(await get(app, 'a'), 'NEW')
})

t.test('an immediate loader is watched without the option, also if it is asynchronous or fails', async (t) => {
  const loader = Object.assign(new WatchedTable({ a: 'old', b: 'B' }), { immediate: true })
  const app = await start(t, { loader })
  loader.rows = { a: 'new' }
  loader.onChange()
  await serves(t, app, 'a', 'new')
  t.same(app.templates.list(), ['a'])

  for (const list of [down, () => { throw new Error('the list is lost') }]) {
    app.logs.length = 0
    Object.assign(loader, { list, rows: { a: list.name } })
    loader.onChange('a')
    await logged(app, /is down|is lost/)
    delete loader.list
    await serves(t, app, 'a', list.name)
  }
  t.match((await failedStart(t, { loader: Object.assign(loader, { watch: down }) })).message, 'the database is down')
})

t.test('a slow read does not undo what an immediate loader adds meanwhile', async (t) => {
  const memory = memoryLoader({ a: 'old' })
  const answers = []
  const load = (name) => name === 'slow' ? new Promise((resolve) => answers.push(resolve)) : memory.load(name)
  const app = await start(t, { loader: { ...memory, load } })
  memory.add('slow', '')
  await eventually(() => answers.length === 2)
  memory.add('a', 'new')
  answers[1]('done')
  await serves(t, app, 'slow', 'done')
  t.equal(await get(app, 'a'), 'new')
})

t.test('a snapshot reaches list and load, and comes back at the next read', async (t) => {
  const [calls, snapshots] = [[], []]
  const loader = {
    takeSnapshot (options) {
      calls.push(options)
      snapshots.push({ entries: new Map([['a', { source: `v${calls.length}`, path: '/table/a' }]]) })
      return snapshots.at(-1)
    },
    list: ({ entries }) => [...entries.keys()],
    load: (name, { entries }) => entries.get(name).source
  }
  const app = await start(t, { loader, watch: 'render' })
  t.same([await app.renderRequest('a'), app.templates.info('a').path], ['v2', '/table/a'])
  t.same(calls, [{ previous: undefined, isWatched: true }, { previous: snapshots[0], isWatched: true }])
})

t.test('a loader that takes no snapshot gets no extra argument', async (t) => {
  const counts = []
  const answering = (answer) => (...args) => counts.push(args.length) && answer
  await start(t, { loader: { list: answering(['a']), lastModified: answering(1), load: answering('A') } })
  t.same(counts, [0, 1, 1])
})

t.test('two names that differ only in spelling stop the start', async (t) => {
  const { message } = await failedStart(t, { loader: new Table({ a: '1', 'a.eta': '2' }) })
  t.equal(message, 'Template "a.eta" cannot be loaded: "a" has the same name')
})

t.test('memoryLoader refuses a bad name or source', async (t) => {
  t.throws(() => memoryLoader().add('../a', ''), { code: 'FST_RENDER_INVALID_CONFIG' })
  t.throws(() => memoryLoader({ a: 1 }), /the source of "a" must be a string/)
  t.throws(() => memoryLoader().load('a'), { code: 'FST_RENDER_TEMPLATE_NOT_FOUND' })
})

t.test('in a list of loaders the first to have a name wins, however slow it is', async (t) => {
  const app = await start(t, { loader: [new Table({ a: 'first' }), memoryLoader({ a: 'second', b: 'B' })] })
  t.same([await get(app, 'a'), await get(app, 'b')], ['first', 'B'])
})

t.test('a render asks no loader, even after an eviction', async (t) => {
  const loader = new WatchedTable({ a: 'A', b: 'B' })
  const app = await start(t, { loader, maxCacheSize: 1 })
  for (const name of 'abab') t.equal(await get(app, name), name.toUpperCase())
  t.same([loader.lists, loader.loads, loader.onChange], [1, ['a', 'b'], undefined])
})

t.test('watch brings adds, edits and deletes, and its signal aborts on close', async (t) => {
  const loader = new WatchedTable({ a: 'old', b: 'B' })
  const app = await start(t, { loader, watch: true })
  loader.rows = { a: 'new', c: 'C' }
  loader.onChange()
  await serves(t, app, 'c', 'C')
  await serves(t, app, 'a', 'new')
  t.same(app.templates.list(), ['a', 'c'])
  t.equal(loader.signal.aborted, false)
  await app.close()
  t.equal(loader.signal.aborted, true)
})

t.test('lastModified spares the loads of templates whose time stands still', async (t) => {
  const times = { a: 1000, b: new Date(2000) }
  const loader = Object.assign(new Table({ a: 'old', b: 'B' }), { lastModified: async (name) => times[name] })
  const app = await start(t, { loader, watch: 'render' })
  loader.rows.a = 'new'
  times.a = 3000
  t.equal(await get(app, 'a'), 'new')
  t.same(loader.loads, ['a', 'b', 'a'])
  t.same(app.templates.info('a').lastModified, new Date(3000))
})

t.test('a name given to onChange is loaded even if its time stands still', async (t) => {
  const loader = Object.assign(new WatchedTable({ a: 'old' }), { lastModified: () => 1 })
  const app = await start(t, { loader, watch: true })
  loader.rows.a = 'new'
  loader.onChange('a')
  await serves(t, app, 'a', 'new')
})

t.test('a lastModified that is no time hides no edit', async (t) => {
  for (const time of [undefined, null, NaN]) {
    const loader = Object.assign(new Table({ a: 'old' }), { lastModified: () => time })
    const app = await start(t, { loader, watch: 'render' })
    loader.rows.a = 'new'
    t.equal(await get(app, 'a'), 'new')
    t.ok(app.templates.info('a').lastModified.getTime() > 0)
  }
})

t.test('a failing loader stops the start with the cause', async (t) => {
  const table = (methods) => ({ loader: Object.assign(new Table({ a: 'A' }), methods), watch: true })
  t.match((await failedStart(t, table({ list: down }))).message, 'the database is down')
  t.match((await failedStart(t, table({ watch: down }))).message, 'the database is down')
  for (const method of ['load', 'lastModified']) {
    t.equal((await failedStart(t, table({ [method]: down }))).message, 'Template "a" cannot be loaded: the database is down')
  }
  t.match((await failedStart(t, table({ load: () => null }))).message, 'the loader gave null in place of a string')
  for (const names of [undefined, 'a', [{ name: 'a' }]]) {
    t.match(await failedStart(t, table({ list: () => names })), { code: 'FST_RENDER_INVALID_CONFIG', message: /list\(\) must give a list of names/ })
  }
})

for (const method of ['list', 'load']) {
  t.test(`a change that meets a failing ${method} is logged once, and arrives when the loader recovers`, async (t) => {
    const loader = new WatchedTable({ a: 'old' })
    const app = await start(t, { loader, watch: true })
    await eventually(() => loader.loads.length === 2)
    let failures = 0
    loader[method] = () => { failures++; return down() }
    loader.rows.a = 'new'
    loader.onChange('a')
    await logged(app, /the database is down/)
    await eventually(() => failures > 1)
    t.equal(await get(app, 'a'), 'old')
    delete loader[method]
    await serves(t, app, 'a', 'new', ['old'])
    t.equal(app.logs.length, 1)
  })
}

t.test('updates go to the loader that saves, come first, and reach other apps without the watch option', async (t) => {
  const rows = {}
  const [one, two] = await Promise.all([1, 2].map(() => start(t, { templates: { a: 'inline' }, loader: new SavingTable(rows) })))
  await one.templates.update('a', 'update')
  t.same([rows, await get(one, 'a')], [{ a: 'update' }, 'update'])
  await serves(t, two, 'a', 'update', ['inline'])
  await two.templates.remove('a')
  t.same([rows, await get(two, 'a')], [{}, 'inline'])
  await serves(t, one, 'a', 'inline', ['update'])
})

t.test('an update that is broken or cannot be saved changes nothing', async (t) => {
  const loader = new SavingTable({ a: 'old' })
  const app = await start(t, { loader })
  t.equal((await failure(app.templates.update('a', BROKEN))).code, 'FST_RENDER_COMPILE_FAILED')
  Object.assign(loader, { save: down, remove: down })
  await t.rejects(app.templates.update('a', 'new'), /the database is down/)
  await t.rejects(app.templates.remove('a'), /the database is down/)
  loader.remove = undefined
  await t.rejects(app.templates.remove('a'), /has no remove method/)
  t.same([loader.rows, await get(app, 'a')], [{ a: 'old' }, 'old'])
})

t.test('a slow read from before an update does not undo it', async (t) => {
  const loader = new SavingTable({ a: 'old' })
  const app = await start(t, { loader })
  const answers = []
  loader.load = (name) => new Promise((resolve) => answers.push(resolve.bind(null, loader.rows[name])))
  await eventually(() => answers.length === 1)
  await app.templates.update('a', 'new')
  answers[0]()
  await eventually(() => answers.length === 2)
  t.equal(await get(app, 'a'), 'new')
  answers[1]()
})
