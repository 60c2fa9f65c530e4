/* eslint-disable no-template-curly-in-string */
import { test } from 'tap'
import { standalone } from '../../helper.js'
import { check, expecting, project } from '../../tools/typecheck/project.js'

const logger = { warn () {}, error () {} }

async function notesOf (t, rule, templates, options) {
  const renderer = await standalone(t, { templates, logger, ...options })
  return renderer.templates.check({ notes: true }).filter((finding) => finding.rule === rule)
}

/** Each case is a format and a source, with the note's words if it is wrong. */
function rule (name, cases) {
  test(name, async (t) => {
    for (const [format, source, message] of cases) {
      const notes = await notesOf(t, name, { [`a.${format}`]: source })
      t.match(notes, message === undefined ? { length: 0 } : { length: 1, 0: { message, severity: 'note' } }, source)
    }
  })
}

rule('double-encoded', [
  ['html', '<script>const a = <%= toJson(it.a) %></script>', 'arrives as a string'],
  ['html', '<script type="application/json"><%= JSON.stringify(it.a) %></script>', 'arrives as a string'],
  ['html', '<a onclick="go(<%= toJson(it.a) %>)">', 'arrives as a string'],
  ['js', 'JSON.parse(<%= it.b %>); go(<%= toJson(it.a) %>)', 'arrives as a string'],
  ['xml', '<a><%= toXml(it.a) %></a>', 'Write <%~ %>'],
  ['html', '<script>const a = <%= it.a %>, b = JSON.parse( <%= toJson(it.a) %>), c = "<%= toJson(it.a) %>"</script>'],
  ['html', '<pre><%= toJson(it.a) %></pre><a data-a="<%= toJson(it.a) %>" x-data="<%= toJson(it.a) %>"><%= toXml(it.a) %>'],
  ['html', '<% const toJson = (a) => a %><script>go(<%= toJson(it.a) %>)</script>'],
  ['html', '<script>JSON.parse(<% if (it.a) { %><%= toJson(it.b) %><% } else { %>"1"<% } %>)</script>'],
  ['xml', '<a><![CDATA[<% if (it.a) { %><%= toXml(it.a) %><% } %>]]></a>'],
  ['json', '{"payload": <%= toJson(it.a) %>}'],
  ['xml', '<a b="<%= toXml(it.a) %>"><%~ toXml(it.a) %><![CDATA[ <%= toXml(it.a) %> ]]></a>']
])

rule('foreign-tag', [
  ['html', '<h1>{{ it.title }}</h1>', 'Write it as <%= it.title %>'],
  ['html', '<a href="/${request.params.id}">', 'Write it as <%= request.params.id %>'],
  ['md', '{{{ it.body }}}', '"{{{ it.body }}}" is printed as text'],
  ['txt', '{{ it.name | upper }}', 'Write it as <%= … %>'],
  ['txt', '{% if it.a %}', 'Write it as <% … %>'],
  ['txt', '{{ it.name }}'],
  ['html', '{{ item.name }} {{ unit.a }} {{ a.it.b }} <code>{{ it.a }}</code><script>`${it.a}`</script>'],
  ['html', '<li v-for="it in items">{{ it.name }}</li>'],
  ['html', '<template x-for="it in items"><a :href="`/${it.id}`"></a></template>'],
  ['md', '`{{ it.a }}`\n```\n{{ it.b }}\n```'],
  ['html', '<script><% if (it.a) { %>go((it) => `${it.id}`)<% } %></script><a onclick="go((it) => `${it.id}`)">{{ IT.a }}'],
  ['js', '`${it.a}`']
])

const define = (name = 'a') => `<% block('${name}', () => { %>x<% }) %>`
rule('lost-block', [
  ['html', `${define()}\n${define()}`, 'replaces the block "a" of line 1'],
  ['html', `<% if (it.a) { %>${define()}<% } %>${define()}`, 'replaces the block'],
  ['html', define() + define('b')],
  ['html', `<% if (it.a) { %>${define()}<% } else { %>${define()}<% } %>`],
  ['html', `${define()}<% if (it.a) { %>${define()}<% } %>`],
  ['html', `${define()}<% if (it.a) return %>${define()}`],
  ['html', "<%~ block('a', () => {}) %><%~ block('a', () => {}) %><% addToBlock('a', () => {}); addToBlock('a', () => {}) %>"]
])

test('lost-block in a partial', async (t) => {
  const found = async (part, page = "<%~ include('part') %>") => {
    return (await notesOf(t, 'lost-block', { 'page.html': page, 'part.html': part, 'box.html': '' })).map(({ message }) => message)
  }
  t.match(await found(define()), ['To add to it, use addToBlock'])
  t.strictSame(await found(`<% layout('box') %>${define()}`), [])
  t.strictSame(await found(define(), "<% layout('part') %>"), [])
  t.strictSame(await found("<%~ block('a', () => { %>default<% }) %>"), [])
})

test('untranslated', async (t) => {
  const translations = {
    en: { all: 'a', some: 'b', items: { one: 'c', other: 'd' } },
    'en-GB': {},
    de: { all: 'a', some: 'b', items: { other: 'c' } },
    'de-AT': {},
    fr: { all: 'a', items: 'c' }
  }
  const templates = { 'a.txt': "<%= T('all') %><%= T('some') %><%= T('items', { count: 1 }) %><%= T('none') %>" }
  const notes = await notesOf(t, 'untranslated', templates, { i18n: { defaultLocale: 'en', translations } })
  t.strictSame(notes.map(({ message }) => message), ['"some" has no translation in fr'])
})

test("no note stops a start under strict: 'all'", async (t) => {
  const templates = { 'a.html': `{{ it.a }}<script>go(<%= toJson(1) %>)</script>${define()}${define()}`, 'b.html': "<%~ block('a') %>" }
  const renderer = await standalone(t, { templates, logger, strict: 'all' })
  t.strictSame([renderer.templates.check().length, renderer.templates.check({ notes: true }).length], [0, 3])
})

test('expected-xml-path', async (t) => {
  const lines = [
    "xmlText(request.xml, 'Order/Qty')", "xpath(request.xml, '//Order/@sku')", 'request.xml.Order.Qty', "xmlText(it.a, 'Line/Order')",
    "xmlText(request.xml, 'Order/Line/Qty')", "xpath(request.xml, '/Order//Qty | Order/*/Qty | Qty/../Qty | Qty/ancestor::Order')",
    "xpath(request.xml, 'Order/Line[Qty > 1]/@sku')", "xmlText(request.xml, 'Order/Qty') ?? 1", 'request.xml.Order.Line[0].Qty'
  ]
  const cwd = project(t, {
    'order.xml': '<Order><Line sku="a"><Qty>1</Qty></Line></Order>',
    'templates/a.txt.eta': expecting('xml: ../order.xml', lines.slice(0, 3).map((line) => `<%= ${line} %>\n`).join('')),
    'templates/b.txt.eta': expecting('xml: ../order.xml', `<%= ${lines[3]} %>`),
    'templates/c.txt.eta': expecting('xml: ../order.xml', lines.slice(4).map((line) => `<%= ${line} %>`).join(''))
  })
  const { code, problems } = await check(cwd)
  t.strictSame([code, ...problems.filter(({ rule }) => rule.startsWith('expected')).map(({ message }) => message)], [
    0,
    'no sample has the element "Qty" directly in "Order". It is in "Line"',
    'no sample has the attribute "sku" directly in "Order". It is in "Line"',
    'no sample has the element "Qty" directly in "Order". It is in "Line"',
    'no sample has the element "Order" directly in "Line". It is the root'
  ])
})
