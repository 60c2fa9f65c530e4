import { readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { test } from 'tap'
import { tsImport } from 'tsx/esm/api'
import { read } from '../docs/pages.js'

const { save } = await tsImport('../../benchmarks/save.ts', import.meta.url)
const { LOADS } = await tsImport('../../benchmarks/http/loads.ts', import.meta.url)

const PAGE = read('docs/reference/performance.md')

/** The ratios of a whole run of the http suite. */
function run (ratioOf) {
  const rows = LOADS.flatMap(({ name: load, ratios }) => {
    return ratios.map(([of, over]) => ({ load, of, over, ratio: ratioOf(load, of) }))
  })
  return { title: '', rows }
}

const pathOf = (name) => `${name.endsWith('.svg') ? 'images' : 'reference'}/${name}`

function docsWith (t, page) {
  const folder = pathToFileURL(`${t.testdir({ reference: { 'performance.md': page }, images: { 'performance.svg': 'old' } })}/`)
  return { folder, textOf: (name) => readFileSync(new URL(pathOf(name), folder), 'utf8') }
}

test('saving changes every figure in the tables of the page, and nothing else', async (t) => {
  const { folder, textOf } = docsWith(t, PAGE)
  await save(run(() => 7.777), folder)
  t.equal(textOf('performance.md'), PAGE.replace(/(?<=\| )\d+\.\d\d(?= \|)/g, '7.78'))
  t.match(textOf('performance.md'), /^\| hand-written \| \w/m, 'the contenders are still described')
  t.match(textOf('performance.svg'), '>7.78<')
})

test('each figure goes to its own load and contender', async (t) => {
  const tableOf = (...rows) => ['| load | @fastify/view | plugin |', '| --- | --- | --- |', ...rows, ''].join('\n')
  const { folder, textOf } = docsWith(t, tableOf('| page | | |', '| form | 9 | 9 |'))
  await save(run((load, of) => (load === 'page' ? 1 : 2) + (of === 'plugin' ? 0.5 : 0)), folder)
  t.equal(textOf('performance.md'), tableOf('| page | 1.00 | 1.50 |', '| form | 2.00 | 2.50 |'))
})

test('a figure that was not measured is an error, and nothing is written', async (t) => {
  const { folder, textOf } = docsWith(t, PAGE)
  const rows = run(() => 1).rows.filter(({ load }) => load !== 'form')
  await t.rejects(save({ title: '', rows }, folder), /did not measure "plugin" under the load "form"/)
  t.strictSame([textOf('performance.md'), textOf('performance.svg')], [PAGE, 'old'])
})
