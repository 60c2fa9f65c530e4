// How long an app takes to start on many templates that have routes.
import Fastify from 'fastify'
import { round, type Table } from '../report.js'
import { setUpRoutes } from './plugin.js'

async function startWith (routes: number, build?: string): Promise<number> {
  const app = Fastify({ pluginTimeout: 0 })
  const began = performance.now()
  await setUpRoutes(app, routes - 2, build)
  await app.inject('/greeting?name=Ada')
  const taken = performance.now() - began
  await app.close()
  return round(taken)
}

export async function measureRouteStart (): Promise<Table[]> {
  const { BASELINE } = process.env
  const rows: Table['rows'] = []
  for (const routes of [1000, 10_000]) {
    const ms = await startWith(routes)
    rows.push(BASELINE === undefined ? { routes, ms } : { routes, ms, baseline: await startWith(routes, BASELINE) })
  }
  return [{ title: 'From the registration to the first answer', rows }]
}
