import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { askOnce } from '../child.js'
import { round, type Table } from '../report.js'
import { KINDS } from './kinds.js'
import { smallPage, withPages } from './pages.js'

interface Taken {
  ms: number
  bytes?: number
}

const BIN = fileURLToPath(new URL('../../dist/lib/cli/bin.js', import.meta.url))

async function measureFolder (count: number): Promise<Record<string, Taken>> {
  return await withPages(count, smallPage, async (root) => {
    const taken = await askOnce<Taken & { count: number }>(new URL('./start.ts', import.meta.url), [root])
    assert.equal(taken.count, count)
    const began = performance.now()
    execFileSync(process.execPath, [BIN, 'check', root])
    const check = { ms: performance.now() - began }
    const edit = await askOnce<Taken>(new URL('./edit.ts', import.meta.url), [root])
    return { start: taken, 'check, as a process': check, 'an edit, until it serves': edit }
  })
}

function growth (small: Taken, large: Taken): Record<string, string | number> {
  return {
    ms: `${round(small.ms)} → ${round(large.ms)}`,
    'time ×': round(large.ms / small.ms),
    ...small.bytes !== undefined && large.bytes !== undefined && {
      MB: `${round(small.bytes / 1e6)} → ${round(large.bytes / 1e6)}`,
      'memory ×': round(large.bytes / small.bytes)
    }
  }
}

export async function measureScaling (): Promise<Table[]> {
  const bodies: Table['rows'] = []
  for (const body of Object.keys(KINDS)) {
    const [small, large] = await askOnce<Taken[]>(new URL('./body.ts', import.meta.url), [body, '100000', '1000000'])
    bodies.push({ body, ...growth(small, large) })
  }
  const [few, many] = [await measureFolder(1000), await measureFolder(10_000)]
  const folders = Object.keys(few).map((step) => ({ step, ...growth(few[step], many[step]) }))
  return [
    { title: 'From 1,000 to 10,000 templates', rows: folders },
    { title: 'From 100 KB to 1 MB', rows: bodies }
  ]
}
