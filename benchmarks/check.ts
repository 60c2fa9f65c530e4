// What `check` takes beyond its run of tsc, and without `expects` against the build that BASELINE names.
import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { median, round, type Table } from './report.js'

type Files = Record<string, string>

const ROUNDS = 5
const PROJECT = fileURLToPath(new URL('..', import.meta.url))
const TSC = createRequire(import.meta.url).resolve('typescript/lib/tsc.js')

/** A process's own CPU time leaves out that of its children. */
const PRINT_CPU = 'data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.cpuUsage())))'

/** The real tsc, behind a script that notes how long each run takes. */
const TIMED_TYPESCRIPT: Files = {
  'node_modules/typescript/package.json': '{ "bin": { "tsc": "tsc.js" } }',
  'node_modules/typescript/tsc.js': `
    process.on('exit', () => require('node:fs').appendFileSync('tsc-runs', performance.now() + '\\n'))
    require(${JSON.stringify(TSC)})`
}

const SAMPLE = JSON.stringify({
  ref: 'main',
  forced: false,
  repository: { name: 'shop', owner: { login: 'example' } },
  commits: [{ id: 'a1', message: 'Fix', author: { name: 'Example' } }]
})

function template (number: number): string {
  return `<% const { repository, commits, forced } = request.json %>
{
  "text": "${number}: <%= len(commits) %> new in <%= upper(repository.name) %> of <%= repository.owner.login %>",
  "lines": [
<% for (const commit of commits) { %>
    "<%= substr(commit.id, 0, 7) %> <%= commit.message %>",
<% } %>
  ],
  "authors": <%= commits.map(({ author }) => author.name) %>,
<% if (forced) { %>
  "warning": "<%= request.json.ref %> was rewritten",
<% } %>
}
`
}

function templates (count: number, frontMatter = ''): Files {
  const numbers = Array.from({ length: count }, (_, i) => i)
  return Object.fromEntries(numbers.map((i) => [`templates/${i}.json.eta`, frontMatter + template(i)]))
}

function inFolder<Result> (files: Files, use: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), 'check-benchmark-'))
  try {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true })
      writeFileSync(join(folder, name), content)
    }
    return use(folder)
  } finally {
    rmSync(folder, { recursive: true })
  }
}

function check (checkout: string, cwd: string): { ms: number, cpuMs: number } {
  const args = ['--import', PRINT_CPU, resolve(checkout, 'dist/lib/cli/bin.js'), 'check']
  const began = performance.now()
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })
  const ms = performance.now() - began
  if (status !== 0 || !stdout.includes('no problems')) throw new Error(`check failed: ${stdout}${stderr}`)
  const { user, system } = JSON.parse(stderr) as NodeJS.CpuUsage
  return { ms, cpuMs: (user + system) / 1000 }
}

function withExpects (): Table {
  const typed = templates(100, '---\nexpects:\n  json: ../push.json\n---\n')
  const rounds = inFolder({ ...typed, ...TIMED_TYPESCRIPT, 'push.json': SAMPLE }, (folder) => {
    return Array.from({ length: ROUNDS }, () => {
      writeFileSync(join(folder, 'tsc-runs'), '')
      const { ms, cpuMs } = check(PROJECT, folder)
      const runs = readFileSync(join(folder, 'tsc-runs'), 'utf8').trim().split('\n').map(Number)
      return { runs: runs.length, tscMs: runs[0], moreMs: ms - runs[0], cpuMs }
    })
  })
  const typical = (key: keyof typeof rounds[0]): number => round(median(rounds.map((each) => each[key])))
  const row = {
    'runs of tsc': typical('runs'),
    'tsc, ms': typical('tscMs'),
    'the rest, ms': typical('moreMs'),
    'the rest, CPU ms': typical('cpuMs')
  }
  return { title: 'check of 100 templates with expects', rows: [row] }
}

function withoutExpects (baseline: string | undefined): Table {
  const checkouts = baseline === undefined ? [PROJECT] : [PROJECT, baseline]
  const rounds = inFolder(templates(1000), (folder) => {
    return Array.from({ length: ROUNDS }, () => checkouts.map((checkout) => check(checkout, folder).cpuMs))
  })
  const [ours, theirs] = checkouts.map((_, i) => median(rounds.map((each) => each[i])))
  const comparison = baseline !== undefined && { 'baseline, CPU ms': round(theirs), ratio: round(ours / theirs) }
  return { title: 'check of 1,000 templates without expects', rows: [{ 'CPU ms': round(ours), ...comparison }] }
}

export async function measureCheck (): Promise<Table[]> {
  return [withExpects(), withoutExpects(process.env.BASELINE)]
}
