// Writes the headline ratios into docs/reference/performance.md, and draws its chart.
import { readFile, writeFile } from 'node:fs/promises'
import { drawChart } from './chart.js'
import { ratioToHandWritten, toMarkdown, type Table } from './report.js'

const DOCS = new URL('../docs/', import.meta.url)
const MARKDOWN_TABLE = /^\|.*(?:\n\|.*)*/gm

function cellsOf (line: string): string[] {
  return line.split('|').slice(1, -1).map((cell) => cell.trim())
}

/** A table of figures has a load in each row and a contender in each column. Any other table is left as it is. */
function refill (markdown: string, ratios: Table): string {
  const [[firstHeading, ...contenders], , ...body] = markdown.split('\n').map(cellsOf)
  if (firstHeading !== 'load') return markdown

  const rows = body.map(([load]) => {
    const figures = contenders.map((contender) => [contender, ratioToHandWritten(ratios, load, contender).toFixed(2)])
    return { load, ...Object.fromEntries(figures) }
  })
  return toMarkdown({ ...ratios, rows })
}

/** It writes nothing unless every figure of the page and the chart was measured. */
export async function save (ratios: Table, folder = DOCS): Promise<void> {
  const pageFile = new URL('reference/performance.md', folder)
  const page = (await readFile(pageFile, 'utf8')).replace(MARKDOWN_TABLE, (table) => refill(table, ratios))
  const chart = drawChart(ratios)
  await writeFile(pageFile, page)
  await writeFile(new URL('images/performance.svg', folder), chart)
}
