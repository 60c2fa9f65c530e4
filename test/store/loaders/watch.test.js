import t from 'tap'
import { folder, get, start, write } from './helper.js'
import { testWatching } from './watch-cases.js'

t.jobs = 4

for (const watch of [true, 'poll', 'render']) testWatching(t, watch)

t.test('with watch: render, the very next render shows an edit', async (t) => {
  const root = folder(t, { 'a.txt': 'v0' })
  const app = await start(t, { root, watch: 'render' })
  for (const text of ['v1', 'v2', 'v3']) {
    write(root, { 'a.txt': text })
    t.equal(await get(app, 'a'), text)
  }
})
