// Templates with one slip in each pair of ‹right|wrong›. The right one must pass, and the wrong one must be named.
export const PUSH = {
  ref: 'refs/heads/main',
  forced: false,
  size: 2,
  base_ref: null,
  labels: [],
  extra: {},
  'x-trace': 'a',
  größe: 1,
  repository: { name: 'shop', full_name: 'example/shop', owner: { login: 'example' } },
  pusher: { name: 'a', email: 'a@example.com' },
  commits: [
    { id: 'a1', message: 'Fix', author: { name: 'a', email: 'a@example.com', username: 'a' }, added: ['a.js'] },
    { id: 'b2', message: 'Add', author: { name: 'b', email: 'b@example.com' }, added: [], signature: { key: 'k' } }
  ],
  prices: { tea: { amount: 1 }, mug: { amount: 2 } },
  head_commit: null
}

/** A second sample, which has what the first lacks. */
export const TAG = { ref: 'refs/tags/v1', created: true, size: 'large', head_commit: { id: 'a1', url: '/a1' } }

/** Each follows `const push = request.json`. */
export const OVER_SAMPLES = {
  'a printed field': '<%= request.json.repository.‹name|nmae› %> <%= push.‹ref|branch› %>',
  'a branch that does not run': '<% if (false) { %><%= push.‹ref|rfe› %><% } else if (push.‹forced|forcd›) { %>!<% } %>',
  'an argument of a helper': '<%= escapeSlack(push.‹ref|reff›) %><%= formatNumber(push.prices.tea.‹amount|amout›) %>',
  'a key in brackets': "<%= push['‹x-trace|x-trac›'] %><%= push.‹größe|gröse› %><%= push.commits[0].‹id|di› %>",
  'a loop': '<% for (const commit of push.‹commits|comits›) { %><%= commit.author.‹email|mail› %><% } %>',
  'a loop with an index': '<% for (let i = 0; i < push.commits.‹length|lenght›; i++) { %><%= push.commits[i].‹id|sha› %><% } %>',
  'a loop over entries': '<% for (const [i, { ‹id|idd›: key }] of push.commits.entries()) { %><%= i + key %><% } %>',
  'a loop over an object': '<% for (const [k, price] of Object.entries(push.prices)) { %><%= k + price.‹amount|amont› %><% } %>',
  'a loop over a literal': '<% for (const [k, who] of [["p", push.pusher]]) { %><%= k + who.‹email|emial› %><% } %>',
  destructuring: '<% const { ‹ref|rev›: a, repository: { owner: { ‹login|logn›: b } }, ...rest } = push %><%= a + b + rest.‹size|sise› %>',
  'destructuring a list': '<% const [first, , ...more] = push.commits %><%= first.‹id|idd› + more[0].‹message|mesage› %>',
  'a default in a pattern': '<% const { note = "", ‹forced|forcd›: f = false } = push %><%= note + f %>',
  callbacks: '<%= push.commits.filter((c) => c.‹added|addd›.length).map((c) => c.author).map((a) => a.‹name|nam›) %>',
  'a pattern as a parameter': '<%= push.commits.map(({ ‹id|ids›: k, author }, i) => ({ k, i, by: author.‹name|nane› })) %>',
  'a callback that writes': '<% push.commits.forEach(function ({ author }) { %><%= author.‹name|Name› %><% }) %>',
  'an object that the template makes': '<%= push.commits.map((c) => ({ key: c.id })).map((row) => row.‹key|id›) %>',
  reduce: '<%= push.commits.reduce((all, c) => ({ n: all.n + c.‹added|add›.length }), JSON.parse("{}")).n %>',
  'sort and find': '<%= push.commits.toSorted((a, b) => a.‹id|idd› < b.id).find((c) => c.id).‹message|msg› %>',
  flatMap: '<%= push.commits.flatMap((c) => c.added).map((file) => file.‹toUpperCase|toUppercase›()) %>',
  spread: '<% const all = { ...push.pusher, n: 1 } %><%= all.‹email|mail› + [...push.commits][0].‹id|idd› %>',
  required: '<%= required(push.repository, "it").‹name|nme› %>',
  defaultTo: '<%= defaultTo(push.commits, []).map((c) => c.‹id|idd›) %><%= defaultTo(push.note, push.‹ref|reff›) %>',
  tern: '<%= tern(push.forced, push.pusher, push.repository).‹owner|ownr›.login %>',
  safeField: '<%= safeField(push, "repository.‹name|nmae›") + safeField(push, "a.b") + safeField(push, "commits[0].id") %>',
  'either of two': '<%= (push.pusher ?? push.commits[0].author).‹username|usrname› + (push.size ? push.pusher : push.commits[0].author).username %>',
  'an empty fallback': '<%= (push.repository || {}).‹name|nam› %><%= (push.commits ?? []).map((c) => c.‹id|idd›) %>',
  'lists of two kinds': '<%= [push.pusher].concat(push.commits).map((x) => x.‹message|mesage›) + [push.pusher, push.commits[0].author][1].username %>',
  "the template's own function": '<% const by = (c) => c.author.‹name|nmae› %><%= by(push.commits[0]) + push.commits.map(by) %>',
  'a function for two kinds': '<% function show (x) { %><%= x.‹email|emial› || x.‹login|logn› %><% } %><% show(push.pusher); show(push.repository.owner) %>',
  'a function that calls another': '<% const a = (x) => x.‹name|nme›; const b = (c) => a(c.author) %><%= b(push.commits[0]) %>',
  'a function with two results': '<% const by = (c) => { if (c.‹id|idd›) return c.author; return push.pusher } %><%= by(push.commits[0]).username %>',
  'comments for tsc': '<% /** @type {Object} */ const a = push %><% // @ts-ignore %><%= a.‹ref|rev› %>',
  'a method that passes this': '<% const get = (x) => x.added; const o = { m () { return get(this) } } %><%= o.m() + push.‹ref|rev› %>',
  'a function that calls itself': '<% const walk = (x) => x.next ? walk(x.next) : push.‹ref|rev› %><%= walk(push) %>',
  'a name that is shadowed': '<% const f = () => push.‹ref|rev› %><%= push.commits.map((push) => f() + push.id) %>',
  await: '<% const c = await Promise.resolve(push.commits[0]) %><%= c.‹id|idd› %>',
  'a template literal': '<%= `${push.repository.‹full_name|fullName›}` %>', // eslint-disable-line no-template-curly-in-string
  'a block': '<%~ capture(() => { %><%= push.‹ref|rev› %><% }) %>',
  'a field of one item': '<%= push.commits.map((c) => c.‹signature|signatur›.‹key|kye›) %>',
  'a field of one sample': '<%= push.‹created|creatd› + push.head_commit.‹url|ulr› + push.size.‹toFixed|tofixed›() + push.size.trim() %>',
  'below null, [] and {}': '<%= push.base_ref.a.b + push.labels[0].a + push.labels.map((l) => l.a) + push.extra.a.b + push.labels.‹length|lenght› %>',
  'a field that may be missing': '<%= push?.note + push.other?.a.b + (push.third ?? push.fourth ?? 1) + push.ref?.label + push?.‹forced|forcd› + (push.‹size|sise› ?? 1) %>',
  'a field behind its guard': '<% if (push?.note && "memo" in push) { %><%= push.note + push.memo + push.‹ref|notes› %><% } %>',
  'the owner of an optional field': '<%= push.‹repository|project›.name ?? "" %>',
  'a variable that changes': '<% let x = push.pusher; x = push.repository; let n = 0; n++ %><%= x.full_name + n + push.‹ref|rev› %>',
  'containers that are filled': `<% const o = { a: 1 }, l = [push.pusher], m = new Map([['a', push.pusher]]), p = { a: 1 } %>
    <% o[push.ref] = 2; l.push(push.repository); m.set('b', push); Object.assign(p, push); push.mine = 1 %>
    <%= o.b + l[1].owner + m.get('b').ref + p.ref + push.mine + push.‹ref|rev› %>`,
  'errors and classes': `<% class A { #p = 1; constructor () { this.q = this.#p } get r () { return this.q } } %>
    <% try { new Intl.‹ListFormat|Listformat›() } catch (e) { if (e instanceof Error) { %><%= e.code + new A().‹r|s› %><% } } %>`,
  'other type errors': '<% const n = push.ref * 2; upper(1, 2, 3); push.size(); const [a] = push.size %><%= n + a + push.commits.nope?.() + push.‹ref|rev› %>',
  'a sample against a literal': '<%= push.ref === "x" && push.size === "y" && push.commits.length == "2" && push.forced === ‹true|"true"› %>',
  typeof: '<%= typeof push.ref === "‹string|strng›" %>',
  'results of helpers': '<%= split(push.ref, "/").‹at|att›(-1) + upper(push.ref).‹length|lenght› + parseDate(1).‹getTime|gettime›() + query("a").‹trim|trm›() + parseJson("1").any %>',
  'results of XML helpers': '<%= xmlTextArray(request.xml, "a").‹join|jion›() + xmlElements(request.xml, "a")[0].any + xmlAttrs(request.xml, "a").any %>',
  'request and response': '<% response.status(201).‹header|heder›("a", request.files[0].‹filename|filenme›) %><%= request.query.any + request.params.any %>',
  "the app's helpers": '<%= site.any.thing + lower(1).any + meta.any?.thing + push.‹ref|rev› %>',
  'lines without semicolons': `<% const f = (x) => x.‹ref|rev›
    const one = 1
    f(push)
    push.commits.forEach(String)
    one ? f(push) : push.size %>`
}

/** Each has `expects` and a template. */
export const OVER_PACKAGES = {
  'a pull request': ["json: import('@octokit/webhooks-types').PullRequestEvent", `<% const { action, pull_request: pr, sender } = request.json %>
    <% if (action === '‹opened|opend›' && !pr.‹draft|drat›) { %><%= escapeSlack(pr.‹title|titel›) %> <%= sender.‹login|name_› %>
    <% } else if (['closed', '‹reopened|reopen›'].includes(action)) { %><%= pr.merged_by?.‹login|handle› ?? pr.‹body|description› ?? '' %>
    <% } %><%= pr.labels.map((label) => label.‹name|nme›) %><%= pr.requested_reviewers.map((r) => r.‹login|logn› ?? r.‹slug|slg›) %>
    <%= request.json.‹label|lable›.name %><%= pr.state != '‹open|opened›' %><%= pr.head.repo.‹full_name|fullname› %>`],
  'any event of GitHub': ["json: import('@octokit/webhooks-types').WebhookEvent", `<% const event = request.json %>
    <%= event.‹pull_request|pullRequest›.‹title|titel› %><%= event.commits.map((c) => c.‹message|mesage›) %>
    <%= event.issue.labels.filter((l) => l.‹color|colour›) %><%= event.issue.state === '‹closed|close›' %>`],
  'any event of Stripe': ["json: import('stripe').Stripe.Event", `<% const { type, data: { object } } = request.json %>
    <% switch (type) { case '‹invoice.paid|invoice.payed›': %><%= formatNumber(object.‹amount_paid|amount_payed› / 100) %>
    <%= object.lines.data.map((line) => line.‹description|descripton›) %>
    <% break; case '‹charge.failed|charge.faild›': %><%= object.‹failure_message|failure_mesage› + object.metadata.any %><% } %>`],
  'an invoice': ["json: import('stripe').Stripe.InvoicePaidEvent", `<% const invoice = request.json.data.object %>
    <%= invoice.customer.‹email|mail› + invoice.‹hosted_invoice_url|hosted_url› + request.bytes.‹length|lenght› %>`],
  "the project's own type": ["it: import('../src/model.js').Account", `<%= it.‹name|nmae› + it.plan.‹seats|seat› + it?.‹nick|alias› + it.body %>
    <%= it.role === '‹admin|admn›' && it.state === '‹open|opn›' && it.id === 'a' && it.level === ‹2|4› && it.since.‹getTime|time›() %>
    <%= it.tags.any + it.‹greet|gret›() + request.json.any %>`],
  'an import of package.json': ["it: import('#src/model.js').Account", '<%= it.plan.‹seats|seat› %>'],
  'a type that is written out': ["it: '{ count: number, rows: Array<{ sku: string }> }'", '<%= it.‹count|cont› + it.rows[0].‹sku|skew› %>'],
  'fields of it': ["it:\n    push: ../samples/push.json\n    note?: string\n    by: import('../src/model').Account",
    '<%= it.‹push|psh›.‹ref|rev› + it.note.‹length|size› + it.by.‹name|nam› %>']
}

export const MODEL = {
  'package.json': '{ "type": "module", "imports": { "#src/*": "./src/*" } }',
  'tsconfig.json': `{
    // As projects have it: with comments, paths, and options that write files.
    "compilerOptions": {
      "module": "nodenext", "rootDir": "src", "outDir": "out", "composite": true, "tsBuildInfoFile": "out/info",
      "strict": false, "noImplicitAny": false, "noUnusedLocals": true, "paths": { "@/*": ["./src/*"] }
    },
    "include": ["src"]
  }`,
  'src/plan.ts': 'export interface Plan { seats: number }',
  'src/model.ts': `import type { Plan } from '@/plan.js'
    enum State { Open = 'open', Closed = 'closed' }
    export const ignored: number = 'an error of the project'
    export interface Account {
      id: string & { brand: 'id' }, name: string, nick?: string, role: 'admin' | 'member', state: State, level: 1 | 2,
      plan: Plan | null, since: Date, tags: Record<string, string>, greet (): string
    }`
}

const SLIP = /‹(.*?)\|(.*?)›/g

/** The right template, and one for each slip, with the wrong word and its line in the body. */
export function variantsOf (source) {
  const right = (text) => text.replace(SLIP, '$1')
  const slips = [...source.matchAll(SLIP)].map(({ 0: pair, 2: wrong, index }) => ({
    source: right(source.slice(0, index)) + wrong + right(source.slice(index + pair.length)),
    word: wrong.replaceAll('"', ''),
    line: source.slice(0, index).split('\n').length
  }))
  return { right: right(source), slips }
}
