// What the Redis loader needs from an ioredis client, with a limit on every wait.
import { setTimeout as sleep } from 'node:timers/promises'
import type { RedisClient } from '../../../types/redis.js'

export const COMMAND_TIMEOUT = 1000
const CONNECT_TIMEOUT = 3000

const READ_SCRIPT = 'return redis.call(ARGV[1], KEYS[1], unpack(ARGV, 2))'

type Reader = Pick<RedisClient, 'get' | 'hget' | 'hgetall' | 'hkeys'>

/**
 * With `scaleReads`, a cluster client sends each read to a node of its choice. A new revision from one node and old
 * sources from a replica that lags would leave the app stale for good. A script always goes to the key's primary.
 */
export function primaryReader (client: RedisClient): Reader {
  if (client.isCluster !== true) return client

  async function call<Result> (command: string, key: string, ...args: string[]): Promise<Result> {
    return await client.eval(READ_SCRIPT, 1, key, command, ...args) as Result
  }
  return {
    get: (key) => call('GET', key),
    hget: (key, field) => call('HGET', key, field),
    hkeys: (key) => call('HKEYS', key),
    async hgetall (key) {
      // A script gives a hash as one list: a field, its value, the next field, and so on.
      const list = await call<string[]>('HGETALL', key)
      return Object.fromEntries(list.flatMap((field, i) => i % 2 === 0 ? [[field, list[i + 1]]] : []))
    }
  }
}

/** Fails at once where ioredis would queue the command until Redis is back. */
export async function send<Result> (client: RedisClient, command: () => Promise<Result>): Promise<Result> {
  if (client.status !== 'ready') throw unavailable('the client is not connected')
  const timer = new AbortController()
  const timeout = sleep(COMMAND_TIMEOUT, undefined, { signal: timer.signal }).then(() => {
    throw unavailable(`it did not answer within ${COMMAND_TIMEOUT} ms`)
  })
  return await Promise.race([command(), timeout]).finally(() => timer.abort())
}

/** A subscribed connection can run no other command, so this opens a second one. */
export function subscribe (client: RedisClient, channel: string, onMessage: () => void): RedisClient {
  const subscriber = client.duplicate()
  subscriber.on('connect', () => subscriber.stream?.unref())
  // Its failures are ignored: the first client reports the same ones, and the loader polls as well.
  subscriber.on('ready', () => { subscriber.subscribe(channel).catch(() => {}) })
  subscriber.on('error', () => {})
  subscriber.on('message', onMessage)
  connectIfLazy(subscriber)
  return subscriber
}

/** When the app starts, the client may still be connecting. */
export async function waitForConnection (client: RedisClient): Promise<void> {
  connectIfLazy(client)
  const deadline = Date.now() + CONNECT_TIMEOUT
  const isConnecting = (): boolean => client.status === 'connecting' || client.status === 'connect'
  while (isConnecting() && Date.now() < deadline) await sleep(10)
}

export function unavailable (reason: string): Error {
  return Object.assign(new Error(`Redis is unavailable: ${reason}`), { statusCode: 503 })
}

function connectIfLazy (client: RedisClient): void {
  if (client.status === 'wait') client.connect().catch(() => {})
}
