// The key layout is a stored format: docs/replicas.md describes it, and a change needs a new version.
import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Loader } from '../../types/core.js'
import type { RedisClient, RedisLoaderOptions } from '../../types/redis.js'
import { checkOptions, isString, rule } from '../base/option-rules.js'
import { errors } from '../base/errors.js'
import { ownFeeds } from './feed.js'

const COMMAND_TIMEOUT = 1000
const CONNECT_TIMEOUT = 3000
// Pub/sub delivers at most once, so the revision is also compared this often.
const CHECK_INTERVAL = 500

// A command that has timed out is still on its way: a frozen Redis runs it when it wakes, and ioredis sends it again
// after a reconnect. So a write carries a deadline by Redis's own clock, which passes before the caller hears of a failure.
const WRITE_WINDOW = COMMAND_TIMEOUT - 100
const NOW = "local time = redis.call('TIME') local now = time[1] * 1000 + math.floor(time[2] / 1000)"
const WRITE = `${NOW}
  if now > tonumber(ARGV[1]) then return 0 end
  redis.call(ARGV[4], KEYS[1], unpack(ARGV, 5))
  redis.call('SET', KEYS[2], ARGV[2])
  redis.pcall('PUBLISH', ARGV[3], '')
  return 1`
const READ = 'return redis.call(ARGV[1], KEYS[1], unpack(ARGV, 2))'

const isClient = rule('an ioredis client', (value) => typeof (value as RedisClient | null)?.duplicate === 'function' && 'status' in (value as object))

/**
 * Keeps `templates.update` in Redis, so that every replica serves it. Whoever can
 * write to these keys can run code on every replica.
 *
 * @example await app.register(parserPlugin, { root: './templates', loader: redisLoader({ client: app.redis }) })
 */
export function redisLoader (options: RedisLoaderOptions): Loader {
  checkOptions('redisLoader', options, { client: isClient, prefix: isString }, ['client'])
  const { client, prefix = 'render-request' } = options
  const [sources, revision, changes] = ['sources', 'revision', 'changes'].map((name) => `${prefix}:v1:${name}`)
  const reader = client.isCluster === true ? primaryOf(client) : client

  async function write (...command: string[]): Promise<void> {
    // The key takes this to the node of a cluster whose clock will judge the deadline.
    const now = Number(await send(client, () => client.eval(`${NOW} return now`, 1, sources)))
    // The revision is random, not a counter, which would repeat itself after Redis lost its data.
    const stored = await send(client, () => client.eval(WRITE, 2, sources, revision, `${now + WRITE_WINDOW}`, randomUUID(), changes, ...command))
    if (Number(stored) !== 1) throw unavailable(`the change did not reach it within ${WRITE_WINDOW} ms`)
  }

  async function read<Result> (command: () => Promise<Result>): Promise<Result> {
    await connected(client)
    return await send(client, command)
  }

  const loader: Loader = {
    list: () => read(() => reader.hkeys(sources)),
    async load (name) {
      const source = await read(() => reader.hget(sources, name))
      if (source === null) throw new errors.FST_RENDER_TEMPLATE_NOT_FOUND(`Template "${name}" was not found in Redis`)
      return source
    },
    save: (name, source) => write('HSET', name, source),
    remove: (name) => write('HDEL', name),
    watch (onChange, signal) {
      if (signal.aborted) throw new errors.FST_RENDER_WATCHER_CLOSED('Redis')
      let announced: string | null | undefined
      const check = (): void => {
        send(client, () => reader.get(revision)).then((current) => {
          if (current !== announced) onChange()
          announced = current
        }, () => { announced = undefined }) // Redis may come back with other data. The client reports its own errors.
      }
      const timer = setInterval(check, CHECK_INTERVAL).unref()
      const subscriber = subscribe(client, changes, check)
      signal.addEventListener('abort', () => {
        clearInterval(timer)
        subscriber.disconnect()
      }, { once: true })
    }
  }
  // One command reads all, so a reload never sees half of a transaction, or lists a name that is gone when it is loaded.
  ownFeeds.set(loader, () => async () => {
    const all = await read(() => reader.hgetall(sources))
    return { snapshot: Object.entries(all).map(([label, source]) => [label, { label, source }]), faults: [] }
  })
  return loader
}

/**
 * With `scaleReads`, a cluster client sends each read to a node of its choice. A new revision from one node and old
 * sources from a replica that lags would leave the app stale for good. A script always goes to the key's primary.
 */
function primaryOf (cluster: RedisClient): Pick<RedisClient, 'get' | 'hget' | 'hgetall' | 'hkeys'> {
  const call = async <Result>(command: string, key: string, ...args: string[]): Promise<Result> => {
    return await cluster.eval(READ, 1, key, command, ...args) as Result
  }
  return {
    get: (key) => call('GET', key),
    hget: (key, field) => call('HGET', key, field),
    hkeys: (key) => call('HKEYS', key),
    async hgetall (key) {
      const flat = await call<string[]>('HGETALL', key)
      return Object.fromEntries(flat.flatMap((field, i) => i % 2 === 0 ? [[field, flat[i + 1]]] : []))
    }
  }
}

/** Fails at once where ioredis would queue the command until Redis is back. */
async function send<Result> (client: RedisClient, command: () => Promise<Result>): Promise<Result> {
  if (client.status !== 'ready') throw unavailable('the client is not connected')
  const timer = new AbortController()
  const timeout = sleep(COMMAND_TIMEOUT, undefined, { signal: timer.signal }).then(() => {
    throw unavailable(`it did not answer within ${COMMAND_TIMEOUT} ms`)
  })
  return await Promise.race([command(), timeout]).finally(() => timer.abort())
}

/** A subscribed connection can run no other command, so this opens a second one. */
function subscribe (client: RedisClient, channel: string, onMessage: () => void): RedisClient {
  const subscriber = client.duplicate()
  subscriber.on('connect', () => subscriber.stream?.unref())
  subscriber.on('ready', () => { subscriber.subscribe(channel).catch(() => {}) })
  subscriber.on('message', onMessage)
  subscriber.on('error', () => {})
  if (subscriber.status === 'wait') subscriber.connect().catch(() => {})
  return subscriber
}

/** At start, the client may still be on its way. */
async function connected (client: RedisClient): Promise<void> {
  if (client.status === 'wait') client.connect().catch(() => {})
  for (const deadline = Date.now() + CONNECT_TIMEOUT; client.status.startsWith('connect') && Date.now() < deadline;) await sleep(10)
}

function unavailable (reason: string): Error {
  return Object.assign(new Error(`Redis is unavailable: ${reason}`), { statusCode: 503 })
}
