import { renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { eventually } from '../../helper.js'
import { BROKEN, folder, logged, start } from './helper.js'

const REWRITES = 200
const FILLER = '.'.repeat(20_000)
// The page outlasts a turn of the event loop, so a reload can fall between its two includes.
const PAGE = '<%~ include("part") %><% await new Promise((resolve) => setTimeout(resolve, 1)) %> <%~ include("part") %>'

const isBroken = (n) => n % 10 === 5
const part = (n) => `${n}${FILLER}${n}`

for (const watch of [true, 'poll', 'render']) {
  t.test(`${REWRITES} rewrites cause no failed request and no mix of versions (watch: ${watch})`, async (t) => {
    const root = folder(t, { 'page.txt': PAGE, 'part.txt': part(0) })
    const path = join(root, 'part.txt')
    const app = await start(t, { root, watch })
    const url = `${await app.listen({ host: '127.0.0.1', port: 0 })}/render/page`
    const served = new Set()
    const wrong = []
    const done = new AbortController()

    async function client () {
      for (let last = 0; !done.signal.aborted;) {
        const response = await fetch(url)
        const body = await response.text()
        const n = parseInt(body)
        if (response.status !== 200 || body !== `${part(n)} ${part(n)}` || isBroken(n) || n < last) wrong.push(body.replaceAll(FILLER, '…'))
        served.add(last = n)
      }
    }

    async function rewrite () {
      for (let n = 1; n <= REWRITES; n++) {
        const target = n % 3 === 0 ? `${path}.tmp` : path
        writeFileSync(target, isBroken(n) ? part(n) + BROKEN : part(n))
        renameSync(target, path)
        if (n % 20 === 0) await eventually(() => served.has(n), `version ${n}`)
        else if (n % 50 === 5) await logged(app, /does not compile/).then(() => { app.logs.length = 0 })
        else await sleep(n % 7)
      }
    }

    await Promise.all([client(), client(), rewrite().finally(() => done.abort())])
    t.same(wrong, [])
    t.ok(served.size >= 10, `${served.size} versions served`)
    t.equal(await (await fetch(url)).text(), `${part(REWRITES)} ${part(REWRITES)}`)
  })
}
