// Loading tap, Fastify and the plugin takes longer than most test files do. So `npm test` runs the files in a few
// groups, each in one process. Every file also runs by itself, and the coverage run takes them that way.
import assert from 'node:assert'
import { readdirSync, readFileSync } from 'node:fs'
import { basename, sep } from 'node:path'
import t from 'tap'
import { parse } from 'yaml'

/** The folders of each group in test/groups. `others` has all that are not named here. */
const GROUPS = {
  commands: ['tools'],
  data: ['data', 'message', 'render/helpers'],
  fastify: ['fastify'],
  loaders: ['store/loaders'],
  others: []
}

const project = new URL('..', import.meta.url)
const list = (folder) => readdirSync(new URL(folder, project), { recursive: true }).sort()

function groupOf (path) {
  const holdsFile = (folder) => path.startsWith(`test/${folder}/`)
  return Object.keys(GROUPS).find((group) => GROUPS[group].some(holdsFile)) ?? 'others'
}

function filesOf (group) {
  const { include: runAlone } = parse(readFileSync(new URL('.taprc', project), 'utf8'))
  const paths = list('test').map((name) => `test/${name.replaceAll(sep, '/')}`)
  return paths.filter((path) => path.endsWith('.test.js') && !runAlone.includes(path) && groupOf(path) === group)
}

/** Runs the group that is named like the calling file. */
export async function runGroup (url) {
  assert.deepEqual(list('test/groups'), Object.keys(GROUPS).map((group) => `${group}.js`), 'each group needs its file')
  const env = { ...process.env }
  // A teardown at the top of a file would make tap end as soon as that file's tests have.
  t.teardown = t.after

  for (const path of filesOf(basename(url, '.js'))) {
    await import(new URL(path, project))
    // This waits for the file's tests, and shows in the output which file they came from.
    await t.test(`end of ${path}`, async () => {})
    for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name]
    Object.assign(process.env, env)
  }
  t.end()
}
