// `serve` without a process of its own, which is far cheaper. Signals and exit codes need the real one.
import { resolve } from 'node:path'
import { folderConfig } from '../../../dist/lib/tools/cli/command.js'
import { createServer } from '../../../dist/lib/tools/cli/serve/server.js'

/** Listens on loopback until the test ends. `stdout` and `stderr` grow as it prints. */
export async function serveHere (t, config, flags = {}) {
  const printed = { stdout: '', stderr: '' }
  const streamTo = (name) => ({ write (text) { printed[name] += text } })
  const options = { strict: true, ...config.options }
  const server = await createServer({ ...config, options }, flags, { stdout: streamTo('stdout'), stderr: streamTo('stderr') })
  t.teardown(() => server.stop(0))
  const origin = await server.app.listen({ host: '127.0.0.1', port: 0 })
  server.announce(origin)
  return Object.assign(printed, server, { origin })
}

/** Serves a folder with its config file. `cwd` is the working folder until the test ends. */
export async function serveFolder (t, cwd, folder = 'templates', flags = {}) {
  const before = process.cwd()
  process.chdir(cwd)
  t.teardown(() => process.chdir(before))
  return await serveHere(t, await folderConfig(resolve(folder), flags), flags)
}

/** The source of a template that answers `route`. */
export function routed (route, body = '') {
  return `---\nroute: ${route}\n---\n${body}`
}

/** The status and the body of an answer, as one line. */
export async function ask (url, init) {
  const response = await fetch(url, init)
  return `${response.status} ${await response.text()}`
}
