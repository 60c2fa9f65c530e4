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
  /** For each server and start, the most time that the warm-up takes, and the time that the rounds take. */
  warmUpMs: number
  measureMs: number
}

interface Running extends Case {
  child: Child
  origin: string
}

const CONNECTIONS = 10
// A shared machine changes speed from moment to moment, and only short turns meet the same speed.
const TURN = { requests: 500, bytes: 2_000_000 }
// V8 optimises by the count of calls, so on a busy machine a fixed time would leave it compiling during the rounds.
const WARM_UP = { requests: 25_000, bytes: 30_000_000 }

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
      await takeTurns(servers, plan.warmUpMs, amountOf(WARM_UP, cases[0]))
      const rounds = await takeTurns(servers, plan.measureMs, Infinity)
      rounds.forEach((round) => round.forEach((sample, i) => samples[i].push(sample)))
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

function amountOf ({ requests, bytes }: typeof TURN, { shot }: Case): number {
  return Math.min(requests, Math.ceil(bytes / (shot.body?.length ?? 1)))
}

/** Runs rounds until each server has had about `ms`, or `requests`. */
async function takeTurns (servers: readonly Running[], ms: number, requests: number): Promise<Sample[][]> {
  const deadline = Date.now() + ms * servers.length
  const amount = amountOf(TURN, servers[0])
  const rounds: Sample[][] = []
  while (rounds.length * amount < requests && Date.now() < deadline) {
    const round: Sample[] = []
    // The order turns, so that no case is always the first.
    for (const offset of servers.keys()) {
      const i = (rounds.length + offset) % servers.length
      round[i] = await fire(servers[i], amount)
    }
    rounds.push(round)
  }
  return rounds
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
