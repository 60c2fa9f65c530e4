import { createServer } from 'node:http'
import { join } from 'node:path'
import { test } from 'tap'
import { loadOptions } from '../../../dist/lib/tools/cli/command.js'
import { serveCommand } from '../../../dist/lib/tools/cli/serve/command.js'
import { eventually, failure, listening } from '../../helper.js'
import { folder, write } from '../../store/loaders/helper.js'
import { PROJECT, run, serve } from './command.js'
import { routed, serveFolder } from './in-process.js'

const user = (body) => ({ 'templates/user.json': `---\nroute: GET /users/:id\n---\n${body}` })
const textOf = async (url, init) => await (await fetch(url, init)).text()

test('serve prints its routes and requests, and a 404 names the nearest route', async (t) => {
  const cwd = folder(t, { ...user('<%= request.params.id %>'), 'templates/a.txt': routed('POST /orders') })
  const server = await serveFolder(t, cwd)
  t.match(server.stdout, /^Routes:\n {2}POST {4}\/orders {5}a\.txt\n {2}GET {5}\/users\/:id {2}user\.json\nListening on http:\/\/127\.0\.0\.1:/)
  const response = await fetch(`${server.origin}/users/7`, { headers: { origin: 'http://a.example' } })
  t.strictSame([await response.text(), response.headers.get('access-control-allow-origin')], ['"7"', null])
  t.match(await textOf(`${server.origin}/user/12345678?a`), 'No template answers GET /user/12345678. The nearest route is GET /users/:id')
  t.match(await textOf(`${server.origin}/orders`), 'The nearest route is POST /orders')
  t.ok(await eventually(() => /\n200 GET \/users\/7 \d+ ms user\n404 GET \/user\/12345678\?a /.test(server.stdout)))
  t.equal((await fetch(`${server.origin}/orders`, { method: 'POST', body: Buffer.alloc(2 ** 20 + 1) })).status, 413)
})

test('a broken edit prints its excerpt while the last good version serves', async (t) => {
  const cwd = folder(t, user('"good"'))
  const server = await serveFolder(t, cwd)
  write(cwd, user('<%= uper(1) %>'))
  await eventually(() => /keeps serving/.test(server.stderr))
  t.match(server.stderr, /^templates\/user\.json:4: "uper"[^?]*\?\n[^]*> +4 \| <%= uper\(1\) %>/)
  t.equal(await textOf(`${server.origin}/users/1`), '"good"')

  write(cwd, user('<%= it.gone %>'))
  await eventually(async () => (await fetch(`${server.origin}/users/1`)).status === 500)
  t.ok(await eventually(() => /templates\/user\.json:4: "it\.gone" is undefined[^]*> +4 \| <%= it\.gone/.test(server.stderr)))
})

test('an empty folder gets a hint, whose template works', async (t) => {
  const cwd = folder(t, { 'mocks/.keep': '' })
  const server = await serve(t, cwd, 'mocks', '--cors')
  t.match(await textOf(server.origin), 'no routes yet')
  const [, name, source, url] = /Save this as (\S+):\n\n([^]*)\nThen try: curl (\S+)/.exec(server.stdout)
  write(cwd, { [name]: source })
  await eventually(() => server.stdout.includes('Routes:'))
  t.equal(await textOf(url), '{"hello": "Ada"}\n')
  const preflight = await fetch(url, { method: 'OPTIONS', headers: { origin: 'http://a.example', 'access-control-request-method': 'PUT' } })
  t.match(Object.fromEntries(preflight.headers), { 'access-control-allow-origin': 'http://a.example', 'access-control-allow-methods': /PUT/ })
})

test('it ends cleanly on Ctrl-C, and says why it cannot start', async (t) => {
  const cwd = folder(t, { ...user('<%= x %>'), 'empty/.keep': '' })
  t.match(await run(cwd, ['serve']), { code: 1, stderr: /^templates\/user\.json:4: "x"/ })
  const server = await serve(t, cwd, '--no-strict')
  t.ok(await eventually(() => /user\.json:4: warning: "x"/.test(server.stderr)))

  await textOf(`${server.origin}/users/1`)
  const { port } = new URL(server.origin)
  const stderr = `error: port ${port} is taken. Choose another with --port\n`
  t.strictSame(await run(cwd, ['serve', 'empty', '--port', port]), { code: 2, stdout: '', stderr })
  server.child.kill('SIGINT')
  t.strictSame(await server.closed, [0, null])
})

test('a failed callback does not end it, and a signal lets a request finish unless a second one comes', async (t) => {
  const receiver = await listening(t, createServer((request) => request.socket.destroy()))
  const cwd = folder(t, {
    ...user(`<% setTimeout(() => fetch('${receiver}')) %>1`),
    'templates/wait.txt': routed('GET /wait', '<% await signalled(query("for")) %>done'),
    'templates/render-request.config.mjs': `import { once } from 'node:events'
      async function signalled (name) {
        console.log('waiting')
        await once(process, name)
        await new Promise((resolve) => setTimeout(resolve, 50))
      }
      export default { helpers: { signalled } }`
  })
  async function interrupt (server, signal) {
    const answer = textOf(`${server.origin}/wait?for=${signal}`).catch(() => 'cut off')
    await eventually(() => server.stdout.includes('waiting'))
    server.child.kill('SIGTERM')
    server.answer = answer
  }

  const gentle = await serve(t, cwd)
  await textOf(`${gentle.origin}/users/1`)
  await eventually(() => gentle.stderr.includes('Nothing awaited'))
  t.match(gentle.stderr, /^error: fetch failed: \w/)
  await interrupt(gentle, 'SIGTERM')
  t.strictSame([await gentle.answer, await gentle.closed], ['done', [0, null]])
  t.match(gentle.stdout, /\n200 GET \/wait\S+ \d+ ms wait\n$/, 'the last line is not lost')

  const hasty = await serve(t, cwd)
  await interrupt(hasty, 'never')
  await eventually(async () => (await fetch(hasty.origin)).status === 503)
  await eventually(() => !hasty.child.kill('SIGINT'))
  t.strictSame([await hasty.answer, await hasty.closed], ['cut off', [130, null]])
})

test('wrong flags, and an option of Fastify among the plugin\'s, get the way out', async (t) => {
  const cwd = folder(t, { ...user('1'), 'fastify.mjs': 'export default { bodyLimit: 1 }', 'all.mjs': 'export default { strict: "all" }' })
  const refusal = async (flags) => (await failure(serveCommand.run(join(cwd, 'templates'), flags))).message
  t.equal(await refusal({ log: 'xml' }), '--log must be text, json or none, not "xml"')
  t.match(await refusal({ 'strict-all': true, 'no-strict': true }), 'cannot be used together')
  const misplaced = await refusal({ config: join(cwd, 'fastify.mjs') })
  t.match(misplaced, /unknown option "bodyLimit".* go in export const server/)
  t.notMatch(misplaced, 'autoload')

  const config = join(cwd, 'all.mjs')
  const cases = [{}, { 'strict-all': true }, { config }, { config, 'no-strict': true }]
  const options = await Promise.all(cases.map((flags) => loadOptions(flags, cwd)))
  t.strictSame(options.map(({ strict }) => strict), [true, 'all', 'all', false])
})

test("the example's mocks run as they are", async (t) => {
  const { origin } = await serveFolder(t, PROJECT, join('example', 'mocks'))
  async function call (path, body, method = body && 'POST') {
    const response = await fetch(origin + path, { method, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) })
    return [response.status, response.status === 204 ? null : await response.json()]
  }
  const [, { users, next }] = await call('/users?size=40')
  t.strictSame([users.length, await call('/users/7')], [40, [200, users[6]]])
  t.strictSame(Object.keys((await call(next))[1]), ['page', 'total', 'users'])
  t.match([await call('/users/99'), await call('/users?page=0')], [[404], [400]])
  t.match(await call('/payments', { amount: 5 }), [201, { status: 'paid' }])
  t.match(await call('/payments', { amount: 5000 }), [402, { status: 'declined' }])
  t.match(await call('/payments', {}), [400])
  t.strictSame(await call('/slow?ms=5'), [200, { waited: 5 }])

  const note = { id: 1, text: 'Call back' }
  t.strictSame(await call('/notes', { text: note.text }), [201, note])
  t.strictSame(await call('/notes/1'), [200, note])
  t.strictSame(await call('/notes', undefined, 'DELETE'), [204, null])
  t.equal((await call('/notes/1'))[0], 404)

  const soap = (id) => textOf(`${origin}/soap`, { method: 'POST', headers: { 'content-type': 'text/xml' }, body: `<Envelope><Body><GetUser><Id>${id}</Id></GetUser></Body></Envelope>` })
  t.match(await soap(7), `<Name>${users[6].name}</Name>`)
  t.match(await soap(99), '<faultstring>There is no user 99</faultstring>')
})
