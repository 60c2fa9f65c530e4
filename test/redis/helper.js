import { fork, spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { Redis } from 'ioredis'
import { eventually } from '../helper.js'
import { folder } from '../store/loaders/helper.js'

const host = '127.0.0.1'

async function freePort () {
  const server = createServer().listen(0, host)
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

async function kill (child) {
  if (child.kill('SIGKILL')) await once(child, 'exit')
}

/** A real redis-server, ended with the test. `client` is a connection for raw commands. */
export async function startRedis (t, args = []) {
  const [port, dir] = [await freePort(), folder(t)]
  const client = new Redis({ host, port, lazyConnect: true, retryStrategy: () => 20, maxRetriesPerRequest: null }).on('error', () => {})
  let child
  const redis = {
    port,
    client,
    signal: (name) => child.kill(name),
    kill: () => kill(child),
    loseData: () => rmSync(join(dir, 'dump.rdb'), { force: true }),
    async start () {
      child = spawn('redis-server', ['--bind', host, '--port', port, '--dir', dir, '--save', '', ...args], { stdio: 'ignore' })
      await once(child, 'spawn')
      await client.ping()
    }
  }
  t.teardown(async () => {
    client.disconnect()
    await kill(child)
  })
  await redis.start()
  return redis
}

/** A cluster of one primary, which has every slot, and its replica. */
export async function startCluster (t) {
  async function startNode () {
    const busPort = await freePort()
    return { busPort, ...await startRedis(t, ['--cluster-enabled', 'yes', '--cluster-port', busPort, '--repl-diskless-sync-delay', 0]) }
  }
  const [primary, replica] = [await startNode(), await startNode()]
  await primary.client.cluster('ADDSLOTSRANGE', 0, 16383)
  await replica.client.cluster('MEET', host, primary.port, primary.busPort)
  const id = await primary.client.cluster('MYID')
  await eventually(() => replica.client.cluster('REPLICATE', id).catch(() => false), 'the nodes to meet')
  for (const { client } of [primary, replica]) await eventually(async () => (await client.cluster('INFO')).includes('cluster_state:ok'))
  // Clients are told of a replica only once it has copied something.
  await eventually(async () => await primary.client.incr('written') && (await primary.client.cluster('SLOTS'))[0].length === 4, 'the replica to be listed', 30_000)
  await replica.client.readonly()
  return { primary, replica, nodes: [{ host, port: primary.port }] }
}

/** An app in a process of its own, ended with the test. */
export async function startReplica (t, redis, ...args) {
  const child = fork(new URL('replica.js', import.meta.url), [redis.port, ...args], { execArgv: [], env: { ...process.env, NODE_OPTIONS: '' } })
  t.teardown(() => kill(child))
  const exited = once(child, 'exit')
  const [url] = await Promise.race([once(child, 'message'), exited.then(() => { throw new Error('the replica did not start') })])

  async function call (method, path, body) {
    const response = await fetch(url + path, { method, body })
    const isJson = response.headers.get('content-type').includes('json')
    return { status: response.status, body: await (isJson ? response.json() : response.text()) }
  }
  return {
    render: (name) => call('GET', `/templates/${name}`).then(({ body }) => body.code ?? body),
    get: (path) => call('GET', path),
    update: (name, source) => call('PUT', `/templates/${name}`, source),
    remove: (name) => call('DELETE', `/templates/${name}`),
    logs: async () => (await call('GET', '/logs')).body,
    reaches: (isConnected) => eventually(async () => ((await call('GET', '/status')).body === 'ready') === isConnected),
    kill: () => kill(child),
    /** Closes the app, and gives the exit code once the process has ended by itself. */
    async close () {
      child.disconnect()
      await eventually(() => child.exitCode !== null, 'the process to exit')
      return child.exitCode
    }
  }
}
