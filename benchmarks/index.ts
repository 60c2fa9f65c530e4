// npm run bench [-- http example in-process scaling] [--only <pattern>] [--quick] [--save]
// BASELINE=<a built checkout> npm run bench -- change
import { parseArgs } from 'node:util'
import { compareOverHttp, driveExample, RATIOS } from './http/index.js'
import { CHANGE_LOADS, LOADS } from './http/loads.js'
import { measureInProcess } from './in-process/index.js'
import { toMarkdown, type Table } from './report.js'
import { save } from './save.js'
import { measureScaling } from './scaling/index.js'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', default: '' }, quick: { type: 'boolean' }, save: { type: 'boolean' } }
})
if (values.save === true && (values.quick === true || values.only !== '')) throw new Error('--save takes only whole suites at full length')
const only = new RegExp(values.only, 'i')
const plan = values.quick === true ? { starts: 1, warmUpMs: 8000, measureMs: 5000 } : { starts: 3, warmUpMs: 8000, measureMs: 4000 }

const SUITES: Record<string, () => Promise<Table[]>> = {
  http: () => compareOverHttp(LOADS, plan, only),
  example: () => driveExample(plan),
  'in-process': () => measureInProcess(only),
  scaling: measureScaling,
  ...process.env.BASELINE !== undefined && { change: () => compareOverHttp(CHANGE_LOADS, plan, only) }
}

for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
  if (!Object.hasOwn(SUITES, name)) throw new Error(`There is no suite "${name}". The suites are ${Object.keys(SUITES).join(', ')}`)
  for (const table of await SUITES[name]()) {
    console.log(`\n${table.title}\n\n${toMarkdown(table)}`)
    if (values.save === true && name === 'http' && table.title === RATIOS) await save(table)
  }
}
