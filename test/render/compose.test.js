import { test } from 'tap'
import { build, failure } from '../helper.js'

test('an include gets the data, the request and the helpers, and may be relative', async (t) => {
  const app = await build(t, {
    templates: {
      'a/b/page': '<% it.own = 1 %><%~ include("./near", { n: 2 }) %> <%~ include("../up.eta") %> <%~ include("/top") %> <%~ ["x"].map(query) %>',
      'a/b/near': '<%= it.own + it.n %><% it.own = 9 %>',
      'a/up': '<%= it.own %>',
      top: '<%= upper(query("x")) %>'
    }
  })
  t.equal((await app.inject('/render/a/b/page?x=y')).body, '3 1 Y ["y"]')
})

test('layouts wrap html replies, innermost first, and blocks reach every one of them', async (t) => {
  const app = await build(t, {
    layouts: ['app', 'base'],
    templates: {
      'page.html': '---\ntitle: Page\n---\n<% block("head", () => { %>H<% }); block("side", () => { %>S<% }) %>page',
      'bare.html': 'bare',
      'own.html': '<% layout("card", { n: 1 }) %>own',
      'card.html': 'card<%= it.n %>(<%~ it.body %>)',
      'app.html': 'app(<%~ block("side", () => { %>none<% }) %>,<%~ it.body %>)',
      'base.html': '---\nsite: Site\n---\nbase(<%= meta.site %>,<%= meta.title %>,<%~ block("head") %>,<%~ it.body %>)',
      'plain.txt': 'plain'
    }
  })
  app.get('/off', (request, reply) => reply.renderRequest('bare', {}, { layouts: [] }))
  const get = async (url) => (await app.inject(url)).body
  t.equal(await get('/render/page'), 'base(Site,Page,H,app(S,page))')
  t.equal(await get('/render/bare'), 'base(Site,,,app(none,bare))')
  t.equal(await get('/render/own'), 'base(Site,,,app(none,card1(own)))')
  t.equal(await get('/render/plain'), 'plain')
  t.equal(await get('/off'), 'bare')
  t.equal(await app.renderRequest('bare'), 'bare')
  t.equal(await app.renderRequest('bare', {}, { layouts: ['card'] }), 'card(bare)')

  await app.templates.update('app.html', 'new(<%~ it.body %>)')
  t.equal(await get('/render/bare'), 'base(Site,,,new(bare))')
})

test('a partial may have a layout of its own', async (t) => {
  const app = await build(t, { templates: { 'page.html': 'a<%~ include("part") %>b', part: '<% layout("box") %>part', box: '[<%~ it.body %>]' } })
  t.equal(await app.renderRequest('page'), 'a[part]b')
})

test('pages, partials, blocks and layouts may await', async (t) => {
  const app = await build(t, {
    templates: {
      page: '<% layout("base"); await blockAsync("b", async () => { %><%= await it.v %><% }) %>' +
        '<%~ await includeAsync("slow", { n: 0 }) %><%= await Promise.all([2, 1].map((n) => includeAsync("slow", { n }))) %>' +
        '<%= await captureAsync(async () => { await null %>c<% }) %>',
      slow: '<% for (let i = 0; i < it.n; i++) await null %><%= it.n %>',
      base: '<%~ await blockAsync("b") %>:<%~ it.body %>',
      sync: '<% layout("base") %>s',
      wrong: '\n<%~ include("slow") %>',
      overlaps: '<% await Promise.all([1, 2].map((n) => captureAsync(async () => { await null %><%= n %><% }))) %>',
      forgets: '<% includeAsync("throws") %>ok',
      throws: '<% await null; throw new Error("late") %>'
    }
  })
  t.equal(await app.renderRequest('page', { v: Promise.resolve('v') }), 'v:0["2","1"]c')
  t.equal(await app.renderRequest('sync'), ':s')
  t.match(await failure(app.renderRequest('wrong')), { code: 'FST_RENDER_EXECUTION_FAILED', template: 'wrong', line: 2, message: /await includeAsync/ })
  t.match(await failure(app.renderRequest('overlaps')), { message: /await each in turn/ })
  t.equal(await app.renderRequest('forgets'), 'ok')
})

test('recursion that ends is fine, and a cycle shows its chain', async (t) => {
  const app = await build(t, {
    templates: {
      tree: '<% if (it.n) { %>.<%~ include("tree", { n: it.n - 1 }) %><% } %>',
      page: '<%~ include("a") %>',
      a: '<%~ include("b") %>',
      b: '<%= include("a") %>',
      self: '<% layout("self") %>',
      later: '<%~ await includeAsync("later") %>'
    }
  })
  t.equal(await app.renderRequest('tree', { n: 300 }), '.'.repeat(300))
  for (const [name, message] of [['page', /: page -> a -> b -> a$/], ['self', /: self -> self$/], ['later', /: later -> later$/]]) {
    t.match(await failure(app.renderRequest(name)), { code: 'FST_RENDER_EXECUTION_FAILED', message }, name)
  }
})

test('a throw in a partial names that partial and its line, and the next request works', async (t) => {
  const app = await build(t, { templates: { page: '<%~ include("part") %>', part: 'a\nb\n<% if (it.fail) throw new Error("boom") %>', lost: '\n<%~ include("prt") %>' } })
  t.match(await failure(app.renderRequest('page', { fail: true })), {
    code: 'FST_RENDER_EXECUTION_FAILED', template: 'part', line: 3, excerpt: />\s+3 \| <% if/, cause: { message: 'boom' }
  })
  t.equal(await app.renderRequest('page'), 'a\nb\n')
  t.match(await failure(app.renderRequest('lost')), { code: 'FST_RENDER_TEMPLATE_NOT_FOUND', template: 'lost', line: 2, message: /"part"/ })
})

test('a missing layout earns a warning at the start, and may still come', async (t) => {
  const app = await build(t, { layouts: ['app', 'base'], templates: { 'page.html': 'page', 'app.html': '(<%~ it.body %>)' } })
  await app.ready()
  t.strictSame(app.logs.map(({ layout }) => layout), ['base'])
  await app.templates.update('base.html', '[<%~ it.body %>]')
  t.equal((await app.inject('/render/page')).body, '[(page)]')
})

test('a capture or block that awaits must be the async kind, and the includes of one must be awaited', async (t) => {
  const app = await build(t, {
    templates: {
      sync: '<%~ capture(async () => { await 1 }) %>',
      held: '<% const text = includeAsync("part") %><%~ await text %>',
      part: '<% await 1 %>part'
    }
  })
  t.match(await failure(app.renderRequest('sync')), { code: 'FST_RENDER_EXECUTION_FAILED', message: /captureAsync/ })
  t.equal(await app.renderRequest('held'), 'part')
})

test('a transform that throws, or passes the limit, fails the render', async (t) => {
  const app = await build(t, { templates: { 'a.txt': 'a', 'a.md': 'a' }, limits: { outputBytes: 3 }, transform: { txt () { throw new Error('no') }, md: (text) => text.repeat(4) } })
  t.match(await failure(app.renderRequest('a.txt')), { code: 'FST_RENDER_EXECUTION_FAILED', message: /transform\.txt failed.*no$/ })
  t.match(await failure(app.renderRequest('a.md')), { code: 'FST_RENDER_INVALID_OUTPUT', message: /after its transform/ })
})
