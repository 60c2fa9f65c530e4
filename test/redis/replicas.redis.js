import t from 'tap'
import { eventually } from '../helper.js'
import { BROKEN } from '../store/loaders/helper.js'
import { startRedis, startReplica } from './helper.js'

const SOURCES = 'render-request:v1:sources'
const REVISION = 'render-request:v1:revision'
const CHANGES = 'render-request:v1:changes'

const redis = await startRedis(t)
const { client } = redis
const replicas = await Promise.all([1, 2, 3].map(() => startReplica(t, redis)))

const onAll = (call) => Promise.all(replicas.map(call))

async function allServe (t, name, expected) {
  await eventually(async () => (await onAll((replica) => replica.render(name))).every((output) => output === expected), `"${expected}" everywhere`)
  t.pass(`all serve "${expected}"`)
}

async function spread (t, name, source) {
  await onAll((replica) => replica.reaches(true))
  t.equal((await replicas[0].update(name, source)).status, 200)
  await allServe(t, name, source)
}

async function refusesChanges (t, expected) {
  for (const answer of await Promise.all([replicas[0].update('page', 'refused'), replicas[1].remove('page')])) {
    t.match(answer, { status: 503, body: { message: /^Redis is unavailable: / } })
  }
  t.same(await onAll((replica) => replica.render('page')), [expected, expected, expected])
}

/** A connection keeps its order, so once each replica has written again, all that it sent before has arrived. */
async function drain () {
  await onAll((replica) => eventually(async () => (await replica.update('marker', '')).status === 200))
}

t.test('an update on any replica serves there at once, and then on all', async (t) => {
  for (const [i, replica] of replicas.entries()) {
    t.match(await replica.update('page', `Zoë <%= ${i} %>`), { status: 200, body: { changed: true } })
    t.equal(await replica.render('page'), `Zoë ${i}`)
    await allServe(t, 'page', `Zoë ${i}`)
  }
})

t.test('remove takes an update back everywhere', async (t) => {
  await spread(t, 'page', 'updated')
  await spread(t, '__proto__', 'an ordinary name')
  for (const name of ['page', '__proto__']) t.same(await replicas[1].remove(name), { status: 200, body: true })
  await allServe(t, 'page', 'built in')
  await allServe(t, '__proto__', 'FST_RENDER_TEMPLATE_NOT_FOUND')
})

t.test('concurrent updates and removes end the same everywhere, with no fault logged', async (t) => {
  for (let round = 0; round < 5; round++) {
    const answers = await onAll((replica, i) => Promise.all(Array.from({ length: 10 }, (_, n) => {
      return n % 3 === 1 ? replica.remove('page') : replica.update('page', `${round} ${i} ${n}`)
    })))
    t.same(answers.flat().filter(({ status }) => status !== 200), [])
    await allServe(t, 'page', await client.hget(SOURCES, 'page') ?? 'built in')
  }
  t.same(await onAll((replica) => replica.logs()), [[], [], []])
})

t.test('version 1 of the key layout is read as raw commands write it', async (t) => {
  await client.multi().hset(SOURCES, 'page', 'by <%= "hand" %>').set(REVISION, 'by-hand-1').publish(CHANGES, '').exec()
  await allServe(t, 'page', 'by hand')
})

t.test('version 1 of the key layout is what an update writes', async (t) => {
  const subscriber = client.duplicate()
  t.teardown(() => subscriber.disconnect())
  const channels = []
  await subscriber.on('message', (channel) => channels.push(channel)).subscribe(CHANGES)
  await client.flushall()
  await replicas[0].update('Mail.TXT.eta', 'source')
  t.same((await client.keys('*')).sort(), [REVISION, SOURCES])
  t.same(await client.hgetall(SOURCES), { 'Mail.txt': 'source' })
  t.same(await eventually(() => channels[0]), CHANGES)
  const first = await client.get(REVISION)
  await replicas[0].remove('Mail.txt')
  t.not(await client.get(REVISION), first)
})

t.test('replicas catch up on a change whose message they missed', async (t) => {
  await client.multi().hset(SOURCES, 'page', 'unannounced').set(REVISION, 'by-hand-2').exec()
  await allServe(t, 'page', 'unannounced')
  await client.client('KILL', 'TYPE', 'pubsub')
  await spread(t, 'page', 'while unsubscribed')
  await eventually(async () => (await client.pubsub('NUMSUB', CHANGES))[1] === 3, 'all to subscribe again')
})

t.test('a broken source is refused by update, and logged if it is in Redis, while the last good version serves', async (t) => {
  await spread(t, 'page', 'good')
  t.equal((await replicas[0].update('page', BROKEN)).body.code, 'FST_RENDER_COMPILE_FAILED')
  t.equal(await client.hget(SOURCES, 'page'), 'good')

  await client.multi().hset(SOURCES, 'page', BROKEN, 'other', 'fine').set(REVISION, 'by-hand-3').exec()
  await allServe(t, 'other', 'fine')
  for (const replica of replicas) {
    t.match((await replica.logs()).at(-1), { err: { template: 'page', line: 2 } })
    t.equal(await replica.render('page'), 'good')
  }
  await spread(t, 'page', 'mended')
})

t.test('a replica that is killed and restarted has all updates from its first request', async (t) => {
  await spread(t, 'page', 'before')
  await replicas[2].kill()
  await replicas[0].update('other', 'meanwhile')
  replicas[2] = await startReplica(t.parent, redis)
  t.same([await replicas[2].render('page'), await replicas[2].render('other')], ['before', 'meanwhile'])
})

t.test('while Redis is killed renders go on and changes are refused, also after it returns with its data', async (t) => {
  await spread(t, 'page', 'saved')
  await client.save()
  await redis.kill()
  await refusesChanges(t, 'saved')
  await redis.start()
  await drain()
  t.equal(await client.hget(SOURCES, 'page'), 'saved')
  await spread(t, 'page', 'after the restart')
})

t.test('while Redis is frozen renders go on, and a refused change does not land when it wakes', async (t) => {
  await spread(t, 'page', 'before the freeze')
  redis.signal('SIGSTOP')
  await refusesChanges(t, 'before the freeze')
  redis.signal('SIGCONT')
  await drain()
  t.equal(await client.hget(SOURCES, 'page'), 'before the freeze')
  await spread(t, 'page', 'after the freeze')
})

t.test('a change sent to a frozen Redis is not sent again to its successor', async (t) => {
  await spread(t, 'page', 'saved')
  await client.save()
  redis.signal('SIGSTOP')
  await refusesChanges(t, 'saved')
  await redis.kill()
  await redis.start()
  await drain()
  t.equal(await client.hget(SOURCES, 'page'), 'saved')
})

t.test('replicas follow a Redis that returns with older data, or with none', async (t) => {
  await spread(t, 'page', 'saved')
  await client.save()
  await spread(t, 'page', 'not saved')
  await redis.kill()
  await redis.start()
  await allServe(t, 'page', 'saved')

  await redis.kill()
  redis.loseData()
  await redis.start()
  await allServe(t, 'page', 'built in')
  await spread(t, 'page', 'anew')
})

t.test('another prefix has other templates', async (t) => {
  const stranger = await startReplica(t, redis, '{shop}')
  t.equal(await stranger.render('page'), 'built in')
  await stranger.update('page', 'of the shop')
  t.same([await client.hget('{shop}:v1:sources', 'page'), await client.hget(SOURCES, 'page')], ['of the shop', 'anew'])
})

t.test('each process exits by itself after close', async (t) => {
  t.same(await onAll((replica) => replica.close()), [0, 0, 0])
})

t.test('a route that is added on one replica answers on all, until it is removed', async (t) => {
  const [one, other] = await Promise.all([1, 2].map(() => startReplica(t, redis, 'routes')))
  const statusOn = async (replica) => (await replica.get('/users/7')).status
  t.equal(await statusOn(other), 404)

  await one.update('user.json', '---\nroute: GET /users/:id\n---\n[<%= request.params.id %>]')
  await eventually(async () => await statusOn(other) === 200)
  t.strictSame((await other.get('/users/7')).body, ['7'])
  t.match((await other.update('rival', '---\nroute: GET /users/:name\n---\n')).body, { message: /both "rival" and "user\.json"/ })

  await other.remove('user.json')
  t.ok(await eventually(async () => await statusOn(one) === 404))
})
