import { median, medianInterval, round, type Table } from '../report.js'
import type { Load, Shot } from './loads.js'
import { measure, type Plan, type Sample } from './measure.js'

export const RATIOS = 'Throughput per CPU second'

function figures (samples: readonly Sample[]): Record<string, number> {
  const of = (key: keyof Sample): number => round(median(samples.map((sample) => sample[key])))
  return { 'requests/s': of('perSecond'), 'p99 ms': of('p99'), 'CPU µs/request': of('cpu') }
}

export async function compareOverHttp (loads: readonly Load[], plan: Plan, only: RegExp): Promise<Table[]> {
  const absolute: Table = { title: 'Over HTTP', rows: [] }
  const ratios: Table = { title: RATIOS, rows: [] }

  for (const { name: load, cases, ratios: pairs } of loads.filter(({ name }) => only.test(name))) {
    console.error(`measuring ${load}`)
    const samples = await measure(cases, plan)
    const samplesOf = (wanted: string): Sample[] => samples[cases.findIndex(({ name }) => name === wanted)]
    absolute.rows.push(...cases.map(({ name }) => ({ load, contender: name, ...figures(samplesOf(name)) })))

    for (const [of, over] of pairs) {
      const perRound = samplesOf(of).map(({ cpu }, i) => samplesOf(over)[i].cpu / cpu)
      ratios.rows.push({ load, of, over, ratio: round(median(perRound)), '95% interval': medianInterval(perRound).map((end) => end.toFixed(2)).join(' to ') })
    }
  }
  return [ratios, absolute]
}

export async function driveExample (plan: Plan): Promise<Table[]> {
  const { useCases } = await import('../../example/use-cases.js')
  const rows: Table['rows'] = []
  for (const { id, request, status } of useCases) {
    const [samples] = await measure([{ name: id, contender: 'example', shot: { ...request, status } as Shot }], { ...plan, starts: 1 })
    rows.push({ 'use case': id, route: `${request.method} ${request.url.split('?', 1)[0]}`, ...figures(samples) })
  }
  return [{ title: 'The example server', rows }]
}
