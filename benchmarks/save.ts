// Writes results into docs/performance.md, the one place where they are kept.
import { readFile, writeFile } from 'node:fs/promises'
import { drawChart } from './chart.js'
import { RATIOS } from './http/index.js'
import { toMarkdown, type Table } from './report.js'

const PAGE = new URL('../docs/performance.md', import.meta.url)
const CHART = new URL('../docs/performance.svg', import.meta.url)

/** Replaces the first table under the heading that has this table's title. */
export async function save (table: Table): Promise<void> {
  const page = await readFile(PAGE, 'utf8')
  const heading = page.indexOf(`# ${table.title}\n`)
  if (heading === -1) throw new Error(`docs/performance.md has no heading "${table.title}"`)
  await writeFile(PAGE, page.slice(0, heading) + page.slice(heading).replace(/(?:^\|.*\n)+/m, () => `${toMarkdown(table)}\n`))
  if (table.title === RATIOS) await writeFile(CHART, drawChart(table))
}
