import { Child } from '../child.js'
import type { Cost } from '../cost.js'
import { median, round, type Table } from '../report.js'
import { ETA_FILE, ETA_INLINE, OPERATIONS, OURS, WITH_ATTRS, WRITTEN_OUT } from './operations.js'

const WARM_UP_ROUNDS = 3
const ROUNDS = 7

/** Measures operations in turn, each in its own process. */
async function measure (names: readonly string[]): Promise<Cost[][]> {
  const children = names.map((name) => new Child(new URL('./worker.ts', import.meta.url), [name]))
  const costs = names.map((): Cost[] => [])
  try {
    await Promise.all(children.map((child) => child.next()))
    for (let i = 0; i < WARM_UP_ROUNDS + ROUNDS; i++) {
      for (const [at, child] of children.entries()) costs[at].push(await child.next<Cost>('round'))
    }
  } finally {
    await Promise.all(children.map((child) => child.stop()))
  }
  return costs.map((rounds) => rounds.slice(WARM_UP_ROUNDS))
}

export async function measureAttrs (): Promise<Table[]> {
  const [withAttrs, writtenOut] = await measure([WITH_ATTRS, WRITTEN_OUT])
  const ratio = median(withAttrs.map(({ nanoseconds }, at) => nanoseconds / writtenOut[at].nanoseconds))
  const title = 'The time of attrs, against the same attributes written out'
  return [{ title, rows: [{ rows: 200, ratio: round(ratio) }] }]
}

export async function measureInProcess (only: RegExp): Promise<Table[]> {
  const compared = [OURS, ETA_FILE, ETA_INLINE]
  const costs = await measure(compared)
  const ratios = [ETA_FILE, ETA_INLINE].map((over, i) => {
    const ratio = median(costs[0].map(({ nanoseconds }, at) => costs[i + 1][at].nanoseconds / nanoseconds))
    return { over, ratio: round(ratio) }
  })

  const others = Object.keys(OPERATIONS).filter((name) => !compared.includes(name) && only.test(name))
  for (const name of others) costs.push(...await measure([name]))
  const rows = [...compared, ...others].map((operation, i) => ({
    operation,
    'ns/operation': round(median(costs[i].map((cost) => cost.nanoseconds))),
    'bytes/operation': round(median(costs[i].map((cost) => cost.bytes)))
  }))
  return [{ title: 'A cached greeting against Eta', rows: ratios }, { title: 'In process', rows }]
}
