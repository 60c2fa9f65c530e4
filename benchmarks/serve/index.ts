// What `serve` adds to the plugin. Each contender is a process of its own, with its output going to a file.
import assert from 'node:assert/strict'
import { fork, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import autocannon from 'autocannon'
import { median, medianInterval, round, type Table } from '../report.js'

interface Contender {
  name: string
  /** The flags of `serve`. The plugin alone has none. */
  flags?: string[]
}

interface Running extends Contender {
  child: ChildProcess
  log: string
  /** Microseconds of CPU time for one request, in each round. */
  samples: number[]
}

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url))

const BIN = pathOf('../../dist/lib/cli/bin.js')
const ROOT = pathOf('../http/templates/routes')
const GREETING = '/greeting?name=Ada'
const CONTENDERS: Contender[] = [
  { name: 'the plugin' },
  { name: 'serve', flags: [] },
  { name: 'serve --log none', flags: ['--log', 'none'] },
  { name: 'serve --log json', flags: ['--log', 'json'] },
  { name: 'serve --journal', flags: ['--journal'] }
]
const WARM_UP_REQUESTS = 20_000
const ROUNDS = 30
const TURN_REQUESTS = 1000

export async function measureServe (): Promise<Table[]> {
  const folder = mkdtempSync(join(tmpdir(), 'render-request-'))
  const servers = CONTENDERS.map((contender, i) => start(contender, join(folder, `${i}.log`)))
  try {
    const ports = await Promise.all(servers.map(({ child }) => nextMessage(child)))
    for (const [i, server] of servers.entries()) await fire(server, ports[i], WARM_UP_REQUESTS)
    for (let turn = 0; turn < ROUNDS * servers.length; turn++) {
      // The order turns, so that no contender is always the first.
      const i = (turn + Math.floor(turn / servers.length)) % servers.length
      servers[i].samples.push(await fire(servers[i], ports[i], TURN_REQUESTS))
    }
  } finally {
    await Promise.all(servers.map(({ child }) => child.kill() && once(child, 'exit')))
  }

  const rows = servers.map((server) => toRow(server, servers[0]))
  rmSync(folder, { recursive: true })
  return [{ title: 'The cost of serve on the greeting, with its log going to a file', rows }]
}

function start (contender: Contender, log: string): Running {
  const { flags } = contender
  const script = flags === undefined ? pathOf('plugin.ts') : BIN
  const args = flags === undefined ? [ROOT] : ['serve', ROOT, '--port', '0', ...flags]
  const execArgv = [...process.execArgv, '--import', new URL('probe.ts', import.meta.url).href]
  const file = openSync(log, 'w')
  const child = fork(script, args, { execArgv, stdio: ['ignore', file, 'inherit', 'ipc'] })
  closeSync(file)
  return { ...contender, child, log, samples: [] }
}

async function nextMessage (child: ChildProcess): Promise<number> {
  const [message] = await once(child, 'message', { signal: AbortSignal.timeout(60_000) })
  return message as number
}

async function cpuOf (child: ChildProcess): Promise<number> {
  child.send('cpu')
  return await nextMessage(child)
}

/** Gives the CPU time for one request. */
async function fire ({ child, name }: Running, port: number, amount: number): Promise<number> {
  const before = await cpuOf(child)
  const result = await autocannon({ url: `http://127.0.0.1:${port}${GREETING}`, connections: 10, amount, sampleInt: 10 })
  assert.equal(result['2xx'], amount, `${name} failed some requests`)
  return (await cpuOf(child) - before) / amount
}

function toRow ({ name, samples, log }: Running, plugin: Running): Table['rows'][number] {
  const ratios = samples.map((cpu, i) => cpu / plugin.samples[i])
  return {
    contender: name,
    'CPU µs/request': round(median(samples)),
    'times the plugin': round(median(ratios)),
    '95% interval': medianInterval(ratios).map((end) => end.toFixed(2)).join(' to '),
    'requests logged': readFileSync(log, 'utf8').split(GREETING).length - 1
  }
}
