import { execFileSync } from 'node:child_process'
import t from 'tap'
import { redisLoader } from 'fastify-render-request/redis'
import { eventually } from '../helper.js'
import { BROKEN, failedStart, get, serves, start } from '../store/loaders/helper.js'
import { startRedis } from './helper.js'

const SOURCES = 'render-request:v1:sources'

const redis = await startRedis(t)
t.beforeEach(() => redis.client.flushall())

function connect (t, options) {
  const client = redis.client.duplicate(options).on('error', () => {})
  t.teardown(() => client.disconnect())
  return client
}

t.test('the main entry loads no Redis package', async (t) => {
  const loadsRedis = (entry) => execFileSync(process.execPath, ['-p', `
    require('${entry}')
    Object.keys(require.cache).some((path) => /node_modules.(@fastify.|@|io)?redis/.test(path))
  `], { cwd: new URL('.', import.meta.url), env: { ...process.env, NODE_OPTIONS: '' }, encoding: 'utf8' }).trim()
  t.same(['fastify-render-request', 'fastify-render-request/redis', 'ioredis'].map(loadsRedis), ['false', 'false', 'true'])
})

t.test('a wrong option is named', async (t) => {
  t.throws(() => redisLoader({ client: undefined }), { code: 'FST_RENDER_INVALID_CONFIG', message: /"redisLoader.client" must be an ioredis client/ })
  t.throws(() => redisLoader({ client: redis.client, prefix: 1 }), /"redisLoader.prefix"/)
})

t.test('its methods work on their own', async (t) => {
  const loader = redisLoader({ client: redis.client })
  await loader.save('a', 'A')
  t.same([await loader.list(), await loader.load('a')], [['a'], 'A'])
  await loader.remove('a')
  await t.rejects(loader.load('a'), { code: 'FST_RENDER_TEMPLATE_NOT_FOUND' })
  t.throws(() => loader.watch(() => {}, AbortSignal.abort()), { code: 'FST_RENDER_WATCHER_CLOSED' })
})

t.test('a copy reads all with one command, unless it replaces load', async (t) => {
  await redis.client.hset(SOURCES, 'a', 'stored')
  const client = Object.assign(connect(t), { hget: () => t.fail('read one by one') })
  t.equal(await get(await start(t, { loader: { ...redisLoader({ client }) } }), 'a'), 'stored')

  const loader = redisLoader({ client: connect(t) })
  const load = async (name) => (await loader.load(name)).toUpperCase()
  t.equal(await get(await start(t, { loader: { ...loader, load } }), 'a'), 'STORED')
})

const CLIENT_OPTIONS = [
  { lazyConnect: false },
  { keyPrefix: 'app:', db: 2 },
  { enableOfflineQueue: false },
  { enableAutoPipelining: true },
  { protocol: 2, stringNumbers: true }
]
for (const options of CLIENT_OPTIONS) {
  t.test(`updates spread between clients with ${JSON.stringify(options)}`, async (t) => {
    const replica = () => start(t, { loader: redisLoader({ client: connect(t, options) }) })
    const [one, two] = await Promise.all([replica(), replica()])
    await one.templates.update('a', 'A')
    await serves(t, two, 'a', 'A')
  })
}

t.test("close ends the loader's own connection and leaves the app's open", async (t) => {
  const subscribers = async () => (await redis.client.pubsub('NUMSUB', 'own:v1:changes'))[1]
  const client = connect(t)
  const app = await start(t, { loader: redisLoader({ client, prefix: 'own' }) })
  await eventually(async () => await subscribers() === 1)
  await app.close()
  await eventually(async () => await subscribers() === 0)
  t.equal(await client.ping(), 'PONG')
})

t.test('a write that is held up past its failure is not carried out', async (t) => {
  const client = connect(t)
  const app = await start(t, { loader: redisLoader({ client }) })
  await app.templates.update('a', 'old')
  // Redis stops at the last moment, just as the source is sent.
  const { sendCommand } = client
  client.sendCommand = function (command, ...rest) {
    if (command.args.includes('late')) redis.signal('SIGSTOP')
    return sendCommand.call(this, command, ...rest)
  }
  await t.rejects(app.templates.update('a', 'late'), { statusCode: 503, message: /did not answer within 1000 ms/ })
  redis.signal('SIGCONT')
  t.same([await client.hget(SOURCES, 'a'), await get(app, 'a')], ['old', 'old'])
})

t.test("an update that Redis rejects fails with Redis's reason", async (t) => {
  const app = await start(t, { loader: redisLoader({ client: connect(t) }) })
  await redis.client.config('SET', 'maxmemory', 1)
  await t.rejects(app.templates.update('a', 'A'), /OOM/)
  await redis.client.config('SET', 'maxmemory', 0)
  t.same([app.templates.has('a'), await redis.client.keys('*')], [false, []])
})

t.test('a broken source in Redis stops a start', async (t) => {
  await redis.client.hset(SOURCES, 'a', BROKEN)
  t.match((await failedStart(t, { loader: redisLoader({ client: connect(t) }) })).message, '"a" does not compile at line 2')
})

t.test('a start without Redis fails clearly', async (t) => {
  const client = connect(t)
  await client.quit()
  t.match((await failedStart(t, { loader: redisLoader({ client }) })).message, /^Redis is unavailable/)
})
