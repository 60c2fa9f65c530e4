// npm run soak [-- <requests>]: mixed requests with reloads, bad bodies, dropped connections and abandoned
// streams, on a server that keeps a journal. Large responses and calls that never end fill that journal's 32 MiB.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { mkdtemp, rename, rm, writeFile } from 'node:fs/promises'
import { Agent, request } from 'node:http'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { Child } from '../child.js'
import { median, round } from '../report.js'
import { LARGE, probeFor } from './mix.js'

const TOTAL = Number(process.argv[2] ?? 1_000_000)
const STAGES = 20
const CONNECTIONS = 16
const DEADLINE = Date.now() + 30 * 60_000
// Over a million requests, a leak of 8 bytes in each would exceed this.
const MAX_GROWTH = 4_000_000
const JOURNAL_BYTES = 32 * 2 ** 20
const MEASURING_ERROR = 500_000

const root = await mkdtemp(join(tmpdir(), 'render-request-'))
const agent = new Agent({ keepAlive: true, maxSockets: CONNECTIONS })
const counts = { requests: 0, wrong: 0, rewrites: 0, dropped: 0, abandoned: 0, large: 0, stuck: 0 }
const served = new Set<string>()

async function rewrite (): Promise<void> {
  const version = counts.rewrites++
  const source = version % 4 === 3 ? '<% broken {' : `${version} <%= query("id") %> ${version}`
  await writeFile(join(root, `.${version}`), source)
  await rename(join(root, `.${version}`), join(root, 'watched.txt'))
}

function drop (port: number): void {
  const type = ['application/json', 'text/xml', 'text/plain'][counts.dropped++ % 3]
  const socket = connect(port, '127.0.0.1').on('error', () => {})
  const head = `POST /xml HTTP/1.1\r\nHost: localhost\r\nContent-Type: ${type}\r\nContent-Length: 16000\r\n\r\n`
  socket.write(head + 'x'.repeat(8000), () => socket.destroy())
}

/** Leaves after the first bytes of a stream, whose source either never waits or waits for ever. */
async function abandon (port: number, id: number): Promise<void> {
  const template = ['endless', 'waiting'][counts.abandoned++ % 2]
  const socket = connect(port, '127.0.0.1')
  socket.write(`GET /${template}?id=${id} HTTP/1.1\r\nHost: localhost\r\n\r\n`)
  const [first] = await once(socket, 'data')
  socket.destroy()
  if (!String(first).startsWith('HTTP/1.1 200')) counts.wrong++
}

/** Leaves a large call running for a moment, behind a stub's delay. */
function leaveRunning (port: number): void {
  counts.stuck++
  const socket = connect(port, '127.0.0.1').on('error', () => {})
  const head = `POST /stuck HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/plain\r\nContent-Length: ${LARGE}\r\n\r\n`
  socket.write(head + 'x'.repeat(LARGE), () => setTimeout(() => socket.destroy(), 100))
}

async function fetchLarge (port: number): Promise<void> {
  counts.large++
  const response = await fetch(`http://127.0.0.1:${port}/large`)
  if ((await response.text()).length !== LARGE) counts.wrong++
}

async function send (port: number, id: number): Promise<void> {
  const { path, headers, body, status, expected } = probeFor(id)
  const method = body === undefined ? 'GET' : 'POST'
  const [actualStatus, actual] = await new Promise<[number | undefined, string]>((resolve, reject) => {
    request({ host: '127.0.0.1', port, agent, path, headers, method }, (response) => {
      text(response).then((answer) => resolve([response.statusCode, answer]), reject)
    }).on('error', reject).end(body)
  })
  if (path.startsWith('/watched')) served.add(actual.split(' ', 1)[0])
  if (actualStatus === status && (typeof expected === 'string' ? actual === expected : expected.test(actual))) return
  if (counts.wrong++ < 10) console.error(`${path}: expected ${status} ${expected}, got ${actualStatus} ${actual}`)
}

async function sendUpTo (port: number, last: number): Promise<void> {
  while (counts.requests < last) {
    assert.ok(Date.now() < DEADLINE, 'the soak ran out of time')
    const id = ++counts.requests
    if (id % 100 === 0) drop(port)
    if (id % 200 === 50) await abandon(port, id)
    if (id % 200 === 100) await fetchLarge(port)
    if (id % 200 === 150) leaveRunning(port)
    if (id % 2000 === 0) await rewrite()
    await send(port, id)
  }
}

await rewrite()
const server = new Child(new URL('./server.ts', import.meta.url), [root])
const held: number[] = []
const ofJournal: number[] = []
try {
  const port = await server.next<number>()
  for (let stage = 1; stage <= STAGES; stage++) {
    await Promise.all(Array.from({ length: CONNECTIONS }, () => sendUpTo(port, TOTAL * stage / STAGES)))
    // The calls that were left running end meanwhile. So does Node's timer for the Date header, which lasts
    // up to a second. Through its async context, it holds the request that started it, with that one's body.
    await sleep(1500)
    const { rest, journal } = await server.next<{ rest: number, journal: number }>('memory')
    held.push(rest)
    ofJournal.push(journal)
    console.log(`${counts.requests} requests, ${round(rest / 1e6)} MB held, ${round(journal / 1e6)} in the journal`)
  }
  const left = await (await fetch(`http://127.0.0.1:${port}/held`)).json()
  assert.deepEqual(left, { streams: 0, running: 0 }, 'a stream or a call was not let go')
} finally {
  agent.destroy()
  await server.stop()
  await rm(root, { recursive: true })
}

// The first quarter is warm-up. The bounded caches fill and empty, so each end is a median.
const [early, late] = [median(held.slice(STAGES / 4, STAGES / 2)), median(held.slice(-STAGES / 4))]
console.log({ ...counts, versionsServed: served.size, heldMB: `${round(early / 1e6)} → ${round(late / 1e6)}` })
assert.equal(counts.wrong, 0, 'some answers were wrong')
assert.ok(served.size > 1, 'no reload took effect')
assert.ok(late - early < MAX_GROWTH, 'the heap grew')
assert.ok(Math.max(...ofJournal) > JOURNAL_BYTES * 0.8, 'the soak did not fill the journal')
assert.ok(Math.max(...ofJournal) < JOURNAL_BYTES + MEASURING_ERROR, 'the journal held too much')
