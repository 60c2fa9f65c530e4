import { mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { build, eventually, failure } from '../../helper.js'

export const BROKEN = 'fine\n<% if ( %>'

/** A folder with these files, deleted when the test ends. */
export function folder (t, files = {}) {
  const root = mkdtempSync(join(tmpdir(), 'render-request-'))
  t.teardown(() => rmSync(root, { recursive: true, force: true }))
  return write(root, files)
}

export function write (root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  return root
}

/** Points a link somewhere else in one step, as deploy tools and the kubelet do. */
export function repoint (link, target) {
  symlinkSync(target, `${link}_tmp`)
  renameSync(`${link}_tmp`, link)
}

/** An app that is ready, and so watching. */
export async function start (t, options) {
  const app = await build(t, options)
  await app.ready()
  return app
}

export async function failedStart (t, options) {
  return await failure(start(t, options))
}

/** What a client gets: the output, or else the error's code. */
export async function get (app, name) {
  const response = await app.inject(`/render/${encodeURI(name)}`)
  return response.statusCode === 200 ? response.body : response.json().code
}

/** Waits until `name` gives `expected`. With `meanwhile`, nothing but these may serve before. */
export async function serves (t, app, name, expected, meanwhile) {
  const seen = new Set()
  await eventually(async () => seen.add(await get(app, name)).has(expected), `"${name}" to give ${JSON.stringify(expected)}`)
  if (meanwhile === undefined) t.pass(`"${name}" gives ${JSON.stringify(expected)}`)
  else t.same([...seen].filter((output) => !meanwhile.includes(output)), [expected])
}

/** What was logged, apart from failed requests. */
export function reloadLogs (app) {
  return app.logs.filter(({ reqId }) => reqId === undefined)
}

/** Waits for a logged error with such a message. It renders meanwhile, since `watch: 'render'` looks only then. */
export async function logged (app, pattern) {
  return await eventually(async () => {
    await app.renderRequest('anything').catch(() => {})
    return app.logs.find(({ err }) => pattern.test(err?.message))
  }, `a log of ${pattern}`)
}
