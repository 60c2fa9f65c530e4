import { Cluster } from 'ioredis'
import t from 'tap'
import { redisLoader } from 'fastify-render-request/redis'
import { eventually } from '../helper.js'
import { get, reloadLogs, serves, start } from '../store/loaders/helper.js'
import { startCluster } from './helper.js'

const { replica, nodes } = await startCluster(t)

/** The replica answers reads meanwhile, but applies nothing that its primary sends. */
async function whileLagging (run) {
  await replica.client.client('PAUSE', 60_000, 'WRITE')
  await run().finally(() => replica.client.client('UNPAUSE'))
}

for (const scaleReads of ['all', 'slave', 'master']) {
  const prefix = `{${scaleReads}}`
  const onReplica = (name) => replica.client.hget(`${prefix}:v1:sources`, name)

  function connect (t) {
    const client = new Cluster(nodes, { scaleReads })
    t.teardown(() => client.disconnect())
    return redisLoader({ client, prefix })
  }

  t.test(`every app serves each update while a replica lags, and after it has caught up (scaleReads: ${scaleReads})`, async (t) => {
    const apps = await Promise.all([1, 2, 3].map(() => start(t, { loader: connect(t) })))
    const outputs = () => Promise.all(apps.map((app) => get(app, 'page')))
    for (let n = 0; n < 10; n++) {
      await whileLagging(async () => {
        await apps[n % apps.length].templates.update('page', `v${n}`)
        for (const app of apps) await serves(t, app, 'page', `v${n}`)
        t.not(await onReplica('page'), `v${n}`, 'the replica is behind')
      })
      await eventually(async () => await onReplica('page') === `v${n}`)
      t.same(await outputs(), apps.map(() => `v${n}`))
    }
    await whileLagging(async () => {
      await apps[0].templates.remove('page')
      for (const app of apps) await serves(t, app, 'page', 'FST_RENDER_TEMPLATE_NOT_FOUND')
    })
    t.same(apps.flatMap(reloadLogs), [])
  })

  t.test(`a start, list and load see what a lagging replica lacks (scaleReads: ${scaleReads})`, async (t) => {
    const loader = connect(t)
    t.same(await loader.list(), [])
    await whileLagging(async () => {
      await loader.save('__proto__', 'Zoë')
      await loader.save('empty', '')
      const app = await start(t, { loader: connect(t) })
      t.same([await get(app, '__proto__'), await get(app, 'empty')], ['Zoë', ''])
      t.same([(await loader.list()).sort(), await loader.load('empty')], [['__proto__', 'empty'], ''])
      await t.rejects(loader.load('absent'), { code: 'FST_RENDER_TEMPLATE_NOT_FOUND' })
    })
  })
}
