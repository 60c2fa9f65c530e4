// How long an app takes to start on 1,000 templates, in a fresh process. With BASELINE, the two builds take turns.
import { askOnce } from '../child.js'
import { median, round, type Table } from '../report.js'
import { fullPage, smallPage, withPages } from './pages.js'

const STARTS = 7

async function timeStart (root: string, ...build: string[]): Promise<number> {
  return (await askOnce<{ ms: number }>(new URL('./start.ts', import.meta.url), [root, ...build])).ms
}

async function compareStarts (root: string): Promise<Record<string, number>> {
  const { BASELINE } = process.env
  const own: number[] = []
  const baseline: number[] = []
  for (let i = 0; i < STARTS; i++) {
    own.push(await timeStart(root))
    if (BASELINE !== undefined) baseline.push(await timeStart(root, BASELINE))
  }
  const ms = round(median(own))
  if (BASELINE === undefined) return { ms }
  return { ms, baseline: round(median(baseline)), ratio: round(median(own.map((time, i) => time / baseline[i]))) }
}

export async function measureStart (): Promise<Table[]> {
  const rows: Table['rows'] = []
  for (const page of [smallPage, fullPage]) {
    rows.push({ 'bytes of a page': page(1).length, ...await withPages(1000, page, compareStarts) })
  }
  return [{ title: 'A start with 1,000 templates', rows }]
}
