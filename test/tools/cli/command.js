import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { eventually } from '../../helper.js'
import { Host } from '../../host.js'

export const PROJECT = fileURLToPath(new URL('../../..', import.meta.url))
// The coverage run has no bundle, and takes the file that the bundle is made from.
export const BIN = ['cli/bin.js', 'tools/cli/bin.js'].map((path) => resolve(PROJECT, 'dist/lib', path)).find(existsSync)

const idleHosts = []

/** Starts the command in a process of its own. Its `stdout` and `stderr` grow as it prints. */
export function launch (cwd, args, env = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...process.env, PORT: '0', ...env } })
  const running = { child, stdout: '', stderr: '', closed: once(child, 'close') }
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => { running[name] += text })
  }
  return running
}

/** Runs the command to its end, in a process of its own. */
export async function runAlone (cwd, args, input) {
  const running = launch(cwd, args)
  running.child.stdin.end(input)
  const [code] = await running.closed
  return { code, stdout: running.stdout, stderr: running.stderr }
}

/** Runs the command to its end. Cases that leave nothing behind in their process share one. */
export async function run (cwd, args, input) {
  const readsInput = input !== undefined && args.includes('@-')
  if (readsInput || args[0] === 'serve' || mayLoadConfig(cwd, args)) return await runAlone(cwd, args, input)

  const host = idleHosts.pop() ?? new Host(new URL('command-host.js', import.meta.url))
  const result = await host.ask({ bin: BIN, cwd, args, env: process.env })
  idleHosts.push(host)
  return result
}

/** Node imports a module only once, and a config file may start anything. */
function mayLoadConfig (cwd, args) {
  if (args.some((arg) => arg.startsWith('--config'))) return true
  const folders = ['.', 'templates', ...args, ...args.map(dirname)]
  return folders.some((folder) => existsSync(resolve(cwd, folder, 'render-request.config.mjs')))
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
    return /Listening on (https?:[\d./:]+\d)/.exec(server.stdout)
  }, 'the address', 60_000)
  return Object.assign(server, { origin })
}
