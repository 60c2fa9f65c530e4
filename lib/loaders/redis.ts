// The key layout is a stored format: docs/replicas.md describes it, and a change needs a new version.
import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Loader } from '../../types/index.js'
import type { RedisClient, RedisLoaderOptions } from '../../types/redis.js'
import { checkOptions, isString, rule } from '../check.js'
import { errors } from '../errors.js'

export type { RedisClient, RedisLoaderOptions }

const COMMAND_TIMEOUT = 1000
const CONNECT_TIMEOUT = 3000
// Pub/sub delivers at most once, so the revision is also compared this often.
const CHECK_INTERVAL = 500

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
  /** A watcher asks for another reload whenever this has grown. */
  let failedReads = 0

  // ioredis would queue a command until Redis is back, and so store an update long after it was reported as failed.
  async function send<Result> (command: () => Promise<Result>): Promise<Result> {
    if (client.status !== 'ready') throw unavailable(`the connection is "${client.status}"`)
    const timer = new AbortController()
    const timeout = sleep(COMMAND_TIMEOUT, undefined, { signal: timer.signal }).then(() => {
      throw unavailable(`it did not answer within ${COMMAND_TIMEOUT} ms, and may still carry the command out`)
    })
    return await Promise.race([command(), timeout]).finally(() => timer.abort())
  }

  async function read<Result> (command: () => Promise<Result>): Promise<Result> {
    return await send(command).catch((error: unknown) => {
      failedReads++
      throw error
    })
  }

  async function write (change: ReturnType<RedisClient['multi']>): Promise<void> {
    // The revision is random, not a counter, which would repeat itself after Redis lost its data.
    const results = await send(() => change.set(revision, randomUUID()).exec())
    const failure = results?.find(([error]) => error !== null)?.[0]
    if (failure) throw failure
    client.publish(changes, '').catch(() => {}) // The periodic check makes up for it.
  }

  return {
    async list () {
      await connected(client)
      return await read(() => client.hkeys(sources))
    },
    async load (name) {
      const source = await read(() => client.hget(sources, name))
      if (source === null) throw new errors.FST_RENDER_TEMPLATE_NOT_FOUND(`Template "${name}" was not found in Redis`)
      return source
    },
    save: (name, source) => write(client.multi().hset(sources, name, source)),
    remove: (name) => write(client.multi().hdel(sources, name)),
    watch (onChange, signal) {
      if (signal.aborted) throw new errors.FST_RENDER_WATCHER_CLOSED('Redis')
      let announced = ''
      const check = (): void => {
        send(() => client.get(revision)).then((current) => {
          const state = `${current} ${failedReads}`
          if (state !== announced) onChange()
          announced = state
        }, () => {}) // The client reports its own connection errors.
      }
      const timer = setInterval(check, CHECK_INTERVAL).unref()
      const subscriber = subscribe(client, changes, check)
      signal.addEventListener('abort', () => {
        clearInterval(timer)
        subscriber.disconnect()
      }, { once: true })
    }
  }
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
