// Runs the watcher's tests again, on the backend that chokidar uses on macOS and Windows.
import t from 'tap'
import { opened, useRecursiveWatch } from './recursive-watch.js'

if (process.platform === 'linux') {
  t.setTimeout(180_000)
  await useRecursiveWatch()
  await import('./events.test.js')
  const { testWatching } = await import('./watch-cases.js')

  t.test('the cases for every way of watching', async (t) => {
    t.jobs = 4
    testWatching(t, true)
  })

  t.test('those tests ran on recursive watches', async (t) => {
    t.ok(opened.recursive > 0)
    t.equal(opened.plain, 0)
  })
} else {
  t.plan(0, 'the stand-in needs Linux')
}
