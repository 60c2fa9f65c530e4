import { mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { PROJECT, run } from '../cli/command.js'
import { folder } from '../../store/loaders/helper.js'

export const TYPESCRIPT = join(PROJECT, 'node_modules/typescript')

/** The folders of the compilers to test with. TYPESCRIPT_7 names a second, which cannot be installed beside ours. */
export const COMPILERS = [['5.9', TYPESCRIPT], ['7', process.env.TYPESCRIPT_7]]

/** A project with these files, in which only `typescript` and the named packages are installed. */
export function project (t, files, typescript = TYPESCRIPT, names = []) {
  const root = folder(t, files)
  const packages = { typescript, ...Object.fromEntries(names.map((name) => [name, packageFolder(name)])) }
  for (const [name, target] of Object.entries(packages)) {
    const link = join(root, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(target, link, 'junction')
  }
  return root
}

function packageFolder (name) {
  return name === 'fastify-render-request' ? PROJECT : join(PROJECT, 'node_modules', name)
}

/** A template that expects something. Its `body` begins on line 5, if `expects` is one line. */
export function expecting (expects, body) {
  return `---\nexpects:\n  ${expects}\n---\n${body}`
}

/** The exit code of `check`, its problems, and each as `template:line: message`. */
export async function check (cwd, ...flags) {
  const { code, stdout, stderr } = await run(cwd, ['check', '--json', ...flags])
  if (stderr !== '') throw new Error(stderr)
  const problems = JSON.parse(stdout)
  return { code, problems, lines: problems.map(({ template, line, message }) => `${template}:${line}: ${message}`) }
}
