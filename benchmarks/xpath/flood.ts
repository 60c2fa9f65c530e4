// Posts documents of tiny elements, above and just below limits.xpathNodes, and prints what each request cost.
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import { cpuMicroseconds } from '../child.js'
import { round, type Table } from '../report.js'

const DOCUMENTS = {
  '10 MB of <b/>': () => '<b/>'.repeat(2_500_000),
  '10 MB of <b/>, by tens': () => `<a>${'<b/>'.repeat(10)}</a>`.repeat(210_000),
  '10 MB of <b k="">x</b>': () => '<b k="">x</b>'.repeat(770_000),
  '999,000 of <b/>': () => '<b/>'.repeat(999_000)
}
const QUERIES = ["xpath(doc, '//b')", "xpathAll(doc, '//b').length", "xpath(doc, 'count(//b)')"]

const templates = QUERIES.map((query, i) => [`${i}.txt`, `<% const doc = request.xml %><%= ${query} %>`])
const app = Fastify({ bodyLimit: 11_000_000 })
await app.register(parserPlugin, { templates: Object.fromEntries(templates) })
app.post<{ Params: { name: string } }>('/:name', (request, reply) => reply.renderRequest(request.params.name))

const rows: Table['rows'] = []
for (const [document, content] of Object.entries(DOCUMENTS)) {
  const post = { method: 'POST', headers: { 'content-type': 'text/xml' }, payload: `<r>${content()}</r>` } as const
  for (const [i, query] of QUERIES.entries()) {
    const began = cpuMicroseconds()
    const { statusCode } = await app.inject({ ...post, url: `/${i}` })
    rows.push({ document, query, status: statusCode, 'CPU ms': round((cpuMicroseconds() - began) / 1000) })
  }
}
console.log(JSON.stringify(rows))
await app.close()
