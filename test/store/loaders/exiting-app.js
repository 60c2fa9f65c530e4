// Runs one app to its end and never calls process.exit, so whatever is left open shows as a hang.
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import { eventually } from '../../helper.js'

const { root, watch, ending } = JSON.parse(process.argv[2])
const host = '127.0.0.1'
const rival = createServer().listen(0, host).unref()
await once(rival, 'listening')

const app = Fastify()
app.register(parserPlugin, {
  root,
  watch,
  i18n: { root: join(root, 'locales'), defaultLocale: 'en' },
  templates: ending === 'a broken template' ? { broken: '<% ) %>' } : {},
  loader: { list: () => [], load: () => '', save () {} }
})
app.register(async () => {
  if (ending === 'a later plugin that throws') throw Object.assign(new Error('no'), { code: 'LATER_PLUGIN' })
})

try {
  await app.listen({ host, port: ending === 'a port in use' ? rival.address().port : 0 })
  writeFileSync(join(root, 'a.txt'), 'new')
  await eventually(async () => await app.renderRequest('a') === 'new')
  writeFileSync(join(root, 'a.txt'), 'a reload is under way at close')
  await app.close()
  console.log('closed')
} catch (error) {
  console.log(error.code)
}
