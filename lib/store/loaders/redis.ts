// The key layout is a stored format: docs/guides/replicas.md describes it, and a change needs a new version.
import { randomUUID } from 'node:crypto'
import type { Loader, Snapshot } from '../../../types/core.js'
import type { RedisClient, RedisLoaderOptions } from '../../../types/redis.js'
import { errors } from '../../base/errors.js'
import { checkOptions, isString, validator } from '../../base/validators.js'
import { COMMAND_TIMEOUT, primaryReader, send, subscribe, unavailable, waitForConnection } from './redis-client.js'
import { snapshotLoader } from './snapshot-loader.js'

// Pub/sub may lose a message, so the revision is also compared this often.
const CHECK_INTERVAL = 500

// A command that has timed out is still on its way: a frozen Redis runs it when it wakes, and ioredis sends it again
// after a reconnect. So a write has a deadline by Redis's own clock, which passes before the caller hears of a failure.
const WRITE_WINDOW = COMMAND_TIMEOUT - 100

const SET_NOW = `
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)`

const TIME_SCRIPT = `${SET_NOW}
  return now`

const WRITE_SCRIPT = `${SET_NOW}
  local sourcesKey, revisionKey = unpack(KEYS)
  local deadline, revision, channel, command = unpack(ARGV)
  if now > tonumber(deadline) then return 0 end
  redis.call(command, sourcesKey, unpack(ARGV, 5))
  redis.call('SET', revisionKey, revision)
  redis.pcall('PUBLISH', channel, '')
  return 1`

const isClient = validator('an ioredis client', (value) => {
  return typeof (value as RedisClient | null)?.duplicate === 'function' && 'status' in (value as object)
})

/**
 * Keeps `templates.update` in Redis, so that every replica serves it. Whoever can
 * write to these keys can run code on every replica.
 *
 * @example await app.register(parserPlugin, { root: './templates', loader: redisLoader({ client: app.redis }) })
 */
export function redisLoader (options: RedisLoaderOptions): Loader {
  checkOptions('redisLoader', options, { client: isClient, prefix: isString }, ['client'])
  const { client, prefix = 'render-request' } = options
  const sourcesKey = `${prefix}:v1:sources`
  const revisionKey = `${prefix}:v1:revision`
  const channel = `${prefix}:v1:changes`
  const reader = primaryReader(client)

  async function write (...command: string[]): Promise<void> {
    // The script needs no key, but in a cluster the key routes it to the node that will check the deadline.
    const now = Number(await send(client, () => client.eval(TIME_SCRIPT, 1, sourcesKey)))
    // The revision is random, because a counter would repeat itself after Redis lost its data.
    const args = [String(now + WRITE_WINDOW), randomUUID(), channel, ...command]
    const stored = await send(client, () => client.eval(WRITE_SCRIPT, 2, sourcesKey, revisionKey, ...args))
    if (Number(stored) !== 1) throw unavailable(`the change did not reach it within ${WRITE_WINDOW} ms`)
  }

  async function read<Result> (command: () => Promise<Result>): Promise<Result> {
    await waitForConnection(client)
    return await send(client, command)
  }

  async function load (name: string): Promise<string> {
    const source = await read(() => reader.hget(sourcesKey, name))
    if (source === null) throw new errors.FST_RENDER_TEMPLATE_NOT_FOUND(`Template "${name}" was not found in Redis`)
    return source
  }

  // One command reads all, so a reload never sees half of a transaction, or lists a name that is then gone.
  async function takeSnapshot (): Promise<Snapshot> {
    const sources = await read(() => reader.hgetall(sourcesKey))
    return { entries: new Map(Object.entries(sources).map(([name, source]) => [name, { source }])) }
  }

  function watch (onChange: () => void, signal: AbortSignal): void {
    if (signal.aborted) throw new errors.FST_RENDER_WATCHER_CLOSED('Redis')
    let lastRevision: string | null | undefined

    function checkRevision (): void {
      send(client, () => reader.get(revisionKey)).then((revision) => {
        if (revision !== lastRevision) onChange()
        lastRevision = revision
      }, () => {
        // Redis may come back with other data. The client reports its own errors.
        lastRevision = undefined
      })
    }

    const timer = setInterval(checkRevision, CHECK_INTERVAL).unref()
    const subscriber = subscribe(client, channel, checkRevision)
    signal.addEventListener('abort', () => {
      clearInterval(timer)
      subscriber.disconnect()
    }, { once: true })
  }

  return snapshotLoader({
    list: () => read(() => reader.hkeys(sourcesKey)),
    load,
    takeSnapshot,
    save: (name, source) => write('HSET', name, source),
    remove: (name) => write('HDEL', name),
    watch
  })
}
