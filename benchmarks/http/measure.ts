import assert from 'node:assert/strict'
import autocannon from 'autocannon'
import { Child } from '../child.js'
import type { Case } from './loads.js'

export interface Sample {
  perSecond: number
  p99: number
  /** Microseconds of the server's user and system time for one request. */
  cpu: number
}

export interface Plan {
  /** How many times every server is started afresh. V8 settles differently in each process. */
  starts: number
  rounds: number
  /** A server's warm-up ends at `WARM_UP_REQUESTS` or `WARM_UP_BYTES`, or after this long. */
  warmUpMs: number
  /** A shared machine changes speed from moment to moment, and only short turns meet the same speed. */
  roundMs: number
}

interface Running extends Case {
  child: Child
  origin: string
}

const CONNECTIONS = 10
const LEAST_AMOUNT = CONNECTIONS * 2
// V8 optimises by the count of calls, so on a busy machine a fixed time would leave it compiling during the rounds.
const WARM_UP_REQUESTS = 25_000
const WARM_UP_BYTES = 30_000_000

/** Gives each case's samples. Those at one index are from the same round. */
export async function measure (cases: readonly Case[], plan: Plan): Promise<Sample[][]> {
  const samples = cases.map((): Sample[] => [])
  for (let start = 0; start < plan.starts; start++) {
    const children = cases.map(({ contender }) => new Child(new URL('./server.ts', import.meta.url), [contender]))
    try {
      const servers = await Promise.all(cases.map(async (item, i): Promise<Running> => {
        return { ...item, child: children[i], origin: `http://127.0.0.1:${await children[i].next<number>()}` }
      }))
      await assertSameAnswers(servers)
      const amount = await warmUp(servers, plan)

      for (let round = 0; round < plan.rounds; round++) {
        // The order turns, so that no case always follows the same other.
        for (const offset of servers.keys()) {
          const i = (round + offset) % servers.length
          samples[i].push(await fire(servers[i], amount))
        }
      }
    } finally {
      await Promise.all(children.map((child) => child.stop()))
    }
  }
  return samples
}

async function assertSameAnswers (servers: readonly Running[]): Promise<void> {
  const answers = await Promise.all(servers.map(async ({ origin, shot: { url, ...init } }) => {
    const response = await fetch(origin + url, init)
    return [response.status, response.headers.get('content-type'), response.headers.get('content-language'), await response.text()]
  }))
  answers.forEach((answer, i) => assert.deepEqual(answer, answers[0], `${servers[i].name} answers differently`))
}

/** Gives the number of requests for one round. The servers take turns, because V8 shrinks the young generation of one that waits. */
async function warmUp (servers: readonly Running[], { warmUpMs, roundMs }: Plan): Promise<number> {
  const deadline = Date.now() + warmUpMs * servers.length
  const enough = Math.min(WARM_UP_REQUESTS, WARM_UP_BYTES / (servers[0].shot.body?.length ?? 1))
  let amount = LEAST_AMOUNT
  for (let sent = 0; sent < enough && Date.now() < deadline;) {
    const rates = []
    for (const server of servers) rates.push((await fire(server, amount)).perSecond)
    sent += amount
    amount = Math.max(Math.round(Math.max(...rates) * roundMs / 1000), LEAST_AMOUNT)
  }
  return amount
}

async function fire ({ child, origin, shot, name }: Running, amount: number): Promise<Sample> {
  const latencies: number[] = []
  const before = await child.next<number>('cpu')
  const began = performance.now()
  let ended = began
  const result = await new Promise<autocannon.Result>((resolve, reject) => {
    const options = { ...shot, url: origin + shot.url, connections: CONNECTIONS, amount, sampleInt: 10 }
    // autocannon's own histogram counts whole milliseconds.
    autocannon(options, (error, result) => error ? reject(error) : resolve(result)).on('response', (_client, _status, _bytes, time) => {
      latencies.push(time)
      ended = performance.now()
    })
  })
  const cpu = await child.next<number>('cpu') - before
  assert.equal(result.statusCodeStats?.[`${shot.status ?? 200}`]?.count, amount, `${name} failed some requests`)
  latencies.sort((a, b) => a - b)
  return { perSecond: amount / (ended - began) * 1000, p99: latencies[Math.floor(amount * 0.99)], cpu: cpu / amount }
}
