// XPath against the path helpers, against the build that BASELINE names, and past limits.xpathNodes.
import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { createRenderer } from 'fastify-render-request/core'
import { soapBody } from '../bodies.js'
import { cpuMicroseconds } from '../child.js'
import { median, round, type Table } from '../report.js'

const SIZES = { '1 KB': 1000, '100 KB': 100_000 }
const WARM_UP_ROUNDS = 3
const ROUNDS = 7
const ROUND_MICROSECONDS = 25_000

const ORDER = 'Envelope/Body/Order'
const LINES = `xmlElements(doc, '${ORDER}/Line')`

/** Each downward query, and the same value by the path helpers. */
const DOWNWARD = [
  ["xpath(doc, '//Queue')", `xmlText(doc, '${ORDER}/Queue')`],
  ["xpath(doc, '//Trace')", "xmlText(doc, 'Envelope/Header/Trace')"],
  ["xpath(doc, '/s:Envelope/s:Body/o:Order/o:Queue/text()')", `xmlText(doc, '${ORDER}/Queue')`],
  ["xpath(doc, '//Order/@id')", `xmlText(doc, '${ORDER}/@id')`],
  ["xpath(doc, '//Line[3]/Name')", `xmlText(${LINES}[2], 'Name')`],
  [
    "xpath(doc, '//Line[@sku = $sku]/Qty', { variables: { sku: it.lastSku } })",
    `xmlText(${LINES}.find((line) => xmlText(line, '@sku') === it.lastSku), 'Qty')`
  ],
  ["xpathAll(doc, '//Line').map((line) => xpath(line, 'Qty')).join()", `xmlTextArray(doc, '${ORDER}/Line/Qty').join()`]
]

const OTHERS = [
  "xpath(doc, 'sum(//Qty)')",
  "xpath(doc, 'count(//Line/@sku)')",
  "xpath(doc, '//Line[last()]/Name')",
  "xpath(doc, '//*[local-name() = \"Queue\"]')",
  "xpathAll(doc, '//Name | //Qty').length",
  "xpathAll(doc, '//Line[Qty > 3]/self::Line').length",
  "xpathAll(doc, '//Line').map((line) => xpath(line, 'concat(@sku, ../@id)')).join()",
  `xpathAll(doc, '//Line').map((line) => xpath(line, '/${ORDER}/Queue')).join()`,
  `xpathAll(doc, '//Line').map((line) => xpath(line, '/${ORDER}/Line[1]/Gift')).join()`
]

type Render = () => Promise<unknown>

/** Every render parses the document anew, as a request does. */
async function prepare (create: typeof createRenderer, expression: string, bytes: number): Promise<Render> {
  const xml = soapBody(bytes).text
  const data = { xml, lastSku: xml.match(/SKU-\d+/g)?.at(-1) }
  const template = `<% const doc = parseXml(it.xml) %><%= ${expression} %>`
  const renderer = await create({ templates: { 'value.txt': template } })
  return async () => await renderer.renderRequest('value.txt', data)
}

/** CPU microseconds for one render. */
async function timeRound (render: Render): Promise<number> {
  const began = cpuMicroseconds()
  for (let done = 0, batch = 1; ; batch *= 2) {
    for (let i = 0; i < batch; i++) await render()
    done += batch
    const spent = cpuMicroseconds() - began
    if (spent >= ROUND_MICROSECONDS) return spent / done
  }
}

/** Times the two in turn. */
async function compare (ours: Render, other: Render): Promise<Record<string, number>> {
  assert.equal(await ours(), await other())
  const rounds: Array<[ours: number, other: number]> = []
  for (let i = 0; i < WARM_UP_ROUNDS + ROUNDS; i++) rounds.push([await timeRound(ours), await timeRound(other)])
  const measured = rounds.slice(WARM_UP_ROUNDS)
  return {
    µs: round(median(measured.map(([ours]) => ours))),
    'µs of the other': round(median(measured.map(([, other]) => other))),
    ratio: round(median(measured.map(([ours, other]) => ours / other)))
  }
}

async function compareAll (title: string, pairs: string[][], createOther: typeof createRenderer): Promise<Table> {
  const rows: Table['rows'] = []
  for (const [query, otherQuery] of pairs) {
    for (const [size, bytes] of Object.entries(SIZES)) {
      const ours = await prepare(createRenderer, query, bytes)
      const other = await prepare(createOther, otherQuery, bytes)
      rows.push({ query: query.replaceAll('|', '\\|'), size, ...await compare(ours, other) })
    }
  }
  return { title, rows }
}

async function measureFlood (): Promise<Table> {
  const script = fileURLToPath(new URL('./flood.ts', import.meta.url))
  const flags = [...process.execArgv, '--max-old-space-size=1024']
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, script])
  return { title: 'XPath over many small elements, with a heap of 1 GB', rows: JSON.parse(stdout) as Table['rows'] }
}

export async function measureXPath (): Promise<Table[]> {
  const tables = [await compareAll('Downward XPath against the path helpers', DOWNWARD, createRenderer)]
  if (process.env.BASELINE !== undefined) {
    const core = pathToFileURL(resolve(process.env.BASELINE, 'dist/lib/core.js'))
    const baseline = await import(core.href) as { createRenderer: typeof createRenderer }
    const pairs = OTHERS.map((query) => [query, query])
    tables.push(await compareAll('Other XPath against the baseline', pairs, baseline.createRenderer))
  }
  return [...tables, await measureFlood()]
}
