// npm run bench [-- <suite>...] [--only <pattern>] [--quick] [--save]
// BASELINE=<a built checkout> npm run bench -- change
//
// Run it under `taskset -c 1`, which keeps the client and the server on one core. On a busy host, waking another core
// costs the server much, and unevenly.
import { parseArgs } from 'node:util'
import { measureCheck } from './check.js'
import { measureDates } from './dates.js'
import { measureEditor } from './editor.js'
import { compareOverHttp, driveExample, RATIOS } from './http/index.js'
import { CHANGE_LOADS, LOADS } from './http/loads.js'
import { measureRouteStart } from './http/route-start.js'
import { measureAttrs, measureInProcess } from './in-process/index.js'
import { measureMock } from './mock.js'
import { toMarkdown, type Table } from './report.js'
import { save } from './save.js'
import { measureScaling } from './scaling/index.js'
import { measureStart } from './scaling/start-time.js'
import { measureServe } from './serve/index.js'
import { measureXPath } from './xpath/index.js'

const FULL_PLAN = { starts: 3, warmUpMs: 8000, measureMs: 4000 }
const QUICK_PLAN = { starts: 1, warmUpMs: 8000, measureMs: 5000 }

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', default: '' }, quick: { type: 'boolean' }, save: { type: 'boolean' } }
})
const isPartial = values.quick === true || values.only !== ''
if (values.save === true && isPartial) throw new Error('--save takes only whole suites at full length')
const only = new RegExp(values.only, 'i')
const plan = values.quick === true ? QUICK_PLAN : FULL_PLAN

const SUITES: Record<string, () => Promise<Table[]>> = {
  http: () => compareOverHttp(LOADS, plan, only),
  example: () => driveExample(plan),
  'in-process': () => measureInProcess(only),
  attrs: measureAttrs,
  scaling: measureScaling,
  start: measureStart,
  routes: measureRouteStart,
  serve: measureServe,
  mock: measureMock,
  check: measureCheck,
  editor: measureEditor,
  xpath: measureXPath,
  dates: measureDates,
  ...process.env.BASELINE !== undefined && { change: () => compareOverHttp(CHANGE_LOADS, plan, only) }
}

const suiteNames = Object.keys(SUITES)
const unknown = positionals.find((name) => !suiteNames.includes(name))
if (unknown !== undefined) throw new Error(`There is no suite "${unknown}". The suites are ${suiteNames.join(', ')}`)

for (const name of positionals.length > 0 ? positionals : suiteNames) {
  for (const table of await SUITES[name]()) {
    console.log(`\n${table.title}\n\n${toMarkdown(table)}`)
    if (values.save === true && name === 'http' && table.title === RATIOS) await save(table)
  }
}
