// What a test pays for a mock, in a process that has started one before.
import assert from 'node:assert/strict'
import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { startMock } from 'fastify-render-request/mock'
import { median, round, type Table } from './report.js'

const TEMPLATES = 20
const WARM_UP = 3
const STARTS = 21
const CALLS_BEFORE_RESET = 50

function sourceOf (index: number): string {
  return `---\nroute: POST /things-${index}/:id\nstatus: 201\n---\n` +
    '{"id": <%= request.params.id %>, "name": <%= required(request.json.name, "name") %>, "tags": [\n' +
    '<% for (const tag of request.json.tags ?? []) { %><%= upper(tag) %>,<% } %>\n]}'
}

async function call (origin: string): Promise<void> {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"name": "Ada"}' }
  const response = await fetch(`${origin}/things-7/1`, init)
  assert.deepEqual(await response.json(), { id: '1', name: 'Ada', tags: [] })
}

async function timeOneMock (root: string): Promise<[firstAnswer: number, reset: number]> {
  const began = performance.now()
  const mock = await startMock(root)
  await call(mock.url)
  const answered = performance.now()

  mock.stubs.add('GET /other', { status: 503 })
  for (let i = 0; i < CALLS_BEFORE_RESET; i++) await call(mock.url)
  const resetting = performance.now()
  await mock.reset()
  const reset = performance.now()
  await mock.close()
  return [answered - began, reset - resetting]
}

export async function measureMock (): Promise<Table[]> {
  const root = await mkdtemp(join(tmpdir(), 'render-request-'))
  const times: number[][] = []
  try {
    for (let i = 0; i < TEMPLATES; i++) await writeFile(join(root, `thing-${i}.json.eta`), sourceOf(i))
    for (let i = 0; i < WARM_UP + STARTS; i++) times.push(await timeOneMock(root))
  } finally {
    await rm(root, { recursive: true })
  }
  const steps = ['start, until the first answer', `reset, after ${CALLS_BEFORE_RESET} calls`]
  const rows = steps.map((step, i) => ({ step, ms: round(median(times.slice(WARM_UP).map((pair) => pair[i]))) }))
  return [{ title: `A mock of ${TEMPLATES} templates`, rows }]
}
