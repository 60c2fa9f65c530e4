// Writes the headline ratios into docs/performance.md, the one place where they are kept.
import { readFile, writeFile } from 'node:fs/promises'
import { drawChart } from './chart.js'
import type { Table } from './report.js'

const PAGE = new URL('../docs/performance.md', import.meta.url)
const CHART = new URL('../docs/performance.svg', import.meta.url)

/** Rewrites the chart, and the figures in the page's tables. A row's first cell names its load, and a column's heading its contender. */
export async function save (table: Table): Promise<void> {
  let columns: string[] = []
  const page = (await readFile(PAGE, 'utf8')).replace(/^\| (.*) \|$/gm, (row, inner: string) => {
    const cells = inner.split(' | ')
    if (cells[0] === 'load') columns = cells
    if (cells[0] === 'load' || cells[0] === '---') return row
    const ratios = columns.slice(1).map((of) => table.rows.find((found) => found.load === cells[0] && found.of === of && found.over === 'hand-written')?.ratio)
    return `| ${[cells[0], ...ratios.map((ratio) => ratio === undefined ? '' : Number(ratio).toFixed(2))].join(' | ')} |`
  })
  await writeFile(PAGE, page)
  await writeFile(CHART, drawChart(table))
}
