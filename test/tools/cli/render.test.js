import { test } from 'tap'
import { eventually } from '../../helper.js'
import { folder } from '../../store/loaders/helper.js'
import { launch, run } from './command.js'

test('render prints each event as it comes', async (t) => {
  const cwd = folder(t, {
    'a.txt': `<% response.events(async function * () {
      yield { data: 'first' }
      for await (const line of process.stdin) yield { data: line }
    }) %>`
  })
  const running = launch(cwd, ['render', 'a.txt'])
  t.teardown(() => running.child.kill())
  await eventually(() => running.stdout === 'data: first\n\n', 'the first event', 30_000)
  running.child.stdin.end('second')
  t.strictSame([await running.closed, running.stdout], [[0, null], 'data: first\n\ndata: second\n\n'])
})

test('render names the line at which a stream fails, after what it has printed', async (t) => {
  const cwd = folder(t, { 'a.txt': "<% response.stream(function * () {\nyield 'a'\nnull.b()\n}, 'text/plain') %>" })
  const { code, stdout, stderr } = await run(cwd, ['render', 'a.txt', '-i'])
  t.strictSame([code, stdout], [1, 'HTTP/1.1 200 OK\ncontent-type: text/plain; charset=utf-8\n\na'])
  t.match(stderr, /^a\.txt:3: Cannot read/)
})

test('for a route with ALL, render takes GET, or POST with a body', async (t) => {
  const cwd = folder(t, { 'a.txt': '---\nroute: ALL /any\n---\n<%= request.method %> <%= request.path %>' })
  for (const [flags, stdout] of [[[], 'GET /any'], [['-d', 'a=1'], 'POST /any'], [['-X', 'put'], 'PUT /any']]) {
    t.strictSame(await run(cwd, ['render', 'a.txt', ...flags]), { code: 0, stdout, stderr: '' })
  }
})

test("render reads the file's folder only if its code can name another template", async (t) => {
  const cwd = folder(t, {
    'words.txt': 'Prices include tax',
    'held.txt': '<% const insert = include %><%~ insert("part") %>',
    'part.txt': 'part',
    'config.mjs': 'export default { loader: { load () { console.error("loaded"); return {} } } }'
  })
  const alone = { code: 0, stdout: 'Prices include tax', stderr: '' }
  t.strictSame(await run(cwd, ['render', 'words.txt', '--config', 'config.mjs']), alone)
  t.strictSame(await run(cwd, ['render', 'held.txt']), { code: 0, stdout: 'part', stderr: '' })
})
