import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { eventually } from '../helper.js'

export const BIN = fileURLToPath(new URL('../../dist/lib/cli/bin.js', import.meta.url))
export const PROJECT = fileURLToPath(new URL('../..', import.meta.url))

function launch (cwd, args) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...process.env, PORT: '0' } })
  const running = { child, stdout: '', stderr: '', closed: once(child, 'close') }
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => { running[name] += text })
  return running
}

/** Runs the command to its end. */
export async function run (cwd, args, input) {
  const running = launch(cwd, args)
  running.child.stdin.end(input)
  const [code] = await running.closed
  return { code, stdout: running.stdout, stderr: running.stderr }
}

/** Starts `serve` on a free port, and ends it with the test. */
export async function serve (t, cwd, ...args) {
  const server = launch(cwd, ['serve', ...args])
  t.teardown(async () => {
    server.child.kill()
    await server.closed
  })
  const [, origin] = await eventually(() => {
    if (server.child.exitCode !== null) throw new Error(`serve ended: ${server.stderr}`)
    return /Listening on (http:[\d./:]+\d)/.exec(server.stdout)
  }, 'the address', 60_000)
  return Object.assign(server, { origin })
}
