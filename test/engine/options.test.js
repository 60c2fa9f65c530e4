import Fastify from 'fastify'
import parserPlugin, * as exported from 'fastify-render-request'
import { test } from 'tap'
import { failure } from '../helper.js'

test('with no options the store is empty', async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  await app.register(parserPlugin)
  t.strictSame(app.templates.list(), [])
})

test("register's own options and undefined values pass", async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  const unset = { root: undefined, limits: { depth: undefined } }
  await app.register(parserPlugin, { prefix: '/a', logLevel: 'warn', ...unset, templates: { a: 'a' } })
  t.equal(await app.renderRequest('a'), 'a')
})

test('an unknown or ill-typed option fails with its name', async (t) => {
  const cases = {
    template: { template: {} },
    templates: { templates: ['a'] },
    'templates.a': { templates: { a: 1 } },
    root: { root: new URL('https://a.example') },
    loader: { loader: [{ list () {} }] },
    watch: { watch: 'yes' },
    maxCacheSize: { maxCacheSize: -1 },
    'helpers.a-b': { helpers: { 'a-b': 1 } },
    'helpers.request': { helpers: { request: 1 } },
    defaultFormat: { defaultFormat: 'pdf' },
    layouts: { layouts: 'base' },
    'i18n.defaultLocale': { i18n: {} },
    'i18n.translations.hello': { i18n: { defaultLocale: 'en', translations: { hello: {} } } },
    'transform.pdf': { transform: { pdf () {} } },
    checkJson: { checkJson: 1 },
    'parsers.yaml': { parsers: { yaml: true } },
    currentRequest: { currentRequest: null },
    'limits.depth': { limits: { depth: 0 } }
  }
  for (const [name, options] of Object.entries(cases)) {
    const error = await failure(Fastify().register(parserPlugin, options).ready())
    t.match(error, { code: 'FST_RENDER_INVALID_CONFIG', message: `"${name}"` }, name)
  }
})

test('the package exports the public names and no others', async (t) => {
  const core = ['createRenderer', 'errors', 'fileLoader', 'memoryLoader', 'readMessage']
  t.strictSame(Object.keys(exported), [...core, 'default', 'parserPlugin'].sort())
  t.strictSame(Object.keys(await import('fastify-render-request/core')), core)
  t.strictSame(Object.keys(await import('fastify-render-request/redis')), ['redisLoader'])
  t.equal(exported.parserPlugin, parserPlugin)
})
