// What `formatDate` costs for each value, against an Intl.DateTimeFormat that a handler has made once.
import { createRenderer } from 'fastify-render-request'
import { median, round, type Table } from './report.js'

const COUNT = 2000
const ROUNDS = 25
const WARM_UP_ROUNDS = 5
const timeZone = 'Europe/Berlin'

// They are days apart and cover many changes of the clocks, so that no cache of offsets could flatter the result.
const instants = Array.from({ length: COUNT }, (_, i) => new Date(Date.UTC(2000, 0) + i * 400_000_123).toISOString())

const NUMERIC = { year: 'numeric', month: '2-digit', day: '2-digit', hour: '2-digit', minute: '2-digit' } as const

const CASES: Array<{ pattern: string, intl: Intl.DateTimeFormat }> = [
  { pattern: 'yyyy-MM-dd HH:mm', intl: new Intl.DateTimeFormat('sv', { ...NUMERIC, timeZone }) },
  { pattern: 'd MMMM y', intl: new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone }) }
]

const TEMPLATE = `<% for (const instant of it.instants) { -%>
<%= formatDate(instant, it.pattern, { timeZone: it.timeZone }) %>
<% } %>`

async function microsecondsEach (work: () => unknown): Promise<number> {
  const before = process.cpuUsage()
  await work()
  const { user, system } = process.cpuUsage(before)
  return (user + system) / COUNT
}

export async function measureDates (): Promise<Table[]> {
  const renderer = await createRenderer({ templates: { 'dates.txt': TEMPLATE } })
  const rows: Table['rows'] = []
  for (const { pattern, intl } of CASES) {
    const byHand = (): string => instants.map((instant) => `${intl.format(new Date(instant))}\n`).join('')
    const byTemplate = (): Promise<string> => renderer.renderRequest('dates', { instants, pattern, timeZone })
    if (await byTemplate() !== byHand()) throw new Error(`The template and Intl disagree on ${pattern}`)

    const pairs = []
    for (let i = 0; i < WARM_UP_ROUNDS + ROUNDS; i++) {
      pairs.push({ hand: await microsecondsEach(byHand), template: await microsecondsEach(byTemplate) })
    }
    const measured = pairs.slice(WARM_UP_ROUNDS)
    rows.push({
      pattern,
      'Intl, µs': round(median(measured.map(({ hand }) => hand))),
      'formatDate, µs': round(median(measured.map(({ template }) => template))),
      ratio: round(median(measured.map(({ hand, template }) => template / hand)))
    })
  }
  await renderer.close()
  return [{ title: `A date pattern in ${timeZone}, in CPU time for each value`, rows }]
}
