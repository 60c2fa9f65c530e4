// Watches a folder of templates, edits one of them, and tells how long that takes to serve.
import { appendFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import { answer } from '../child.js'
import { median } from '../report.js'

const EDITS = 9
const DEADLINE_MS = 30_000
// Whatever the last edit has left to do does not count towards the next.
const PAUSE_MS = 500

const app = Fastify({ pluginTimeout: 0 })
await app.register(parserPlugin, { root: process.argv[2], watch: true })
await app.ready()
const name = 'part-0/page-1.html'
const path = app.templates.info(name)?.path as string

async function timeEdit (mark: string): Promise<number> {
  await sleep(PAUSE_MS)
  const began = performance.now()
  appendFileSync(path, mark)
  while (!(await app.renderRequest(name, { title: '', items: [] })).endsWith(mark)) {
    if (performance.now() - began > DEADLINE_MS) throw new Error(`An edit of "${name}" did not serve`)
    await sleep(2)
  }
  return performance.now() - began
}

// This one waits for the scan with which watching begins.
await timeEdit('warm-up')
const times: number[] = []
for (let i = 0; i < EDITS; i++) times.push(await timeEdit(`edit ${i}`))
answer({ ms: median(times) })
