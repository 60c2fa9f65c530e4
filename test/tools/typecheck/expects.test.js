// All of `expects` that needs no real tsc, and one run with it. The `.tsc.js` files have the slow cases.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'tap'
import { launch, PROJECT, run } from '../cli/command.js'
import { eventually, standalone } from '../../helper.js'
import { folder } from '../../store/loaders/helper.js'
import { variantsOf } from './cases.js'
import { check, expecting, project } from './project.js'

const ORDER = `<s:Envelope xmlns:s="urn:s"><s:Body><Order id="7" xml:lang="de">
  <Customer>Zoë</Customer><Gift/><Line sku="a"><Qty>2</Qty></Line><Line sku="b" rush="1"/>
</Order></s:Body></s:Envelope>`
const XML_SAMPLES = { 'order.xml': ORDER, 'fault.xml': '<Fault><faultcode>Client</faultcode></Fault>' }
const TYPED = { 'a.json': '{"name": "shop"}', 'templates/a.txt': expecting('json: ../a.json', '<%= request.json.nmae %>') }

const XML_CASES = [
  "<%= xmlText(request.xml, 'Envelope/s:Body/Order/‹Customer|Custmer›') + xmlValue(request.xml, 'Fault/‹faultcode|faultCode›/#text') %>",
  "<%= xmlAttr(order, '‹Line|Item›', '‹sku|skew›') + hasXMLAttr(order, '', '@‹lang|lng›') + xmlText(order, 'Line/@‹rush|rash›') %>",
  "<% if (hasXMLElement(order, '‹Gift|Present›')) { %><%= xmlElements(order, 'Line').map((line) => xmlText(line, '‹Qty|Qtx›')) %><% } %>",
  "<% const path = '‹Line|Lines›/Qty' %><%= xmlTextArray(order, path) + xmlText(order, query('path')) + xmlText(order) %>",
  "<%= xpath(request.xml, 'sum(//‹Line|Lne›[@‹sku|ku› = \"Any\"]/s:‹Qty|Qt›/text()) + count(//*/@*)') + xpathAll(request.xml, '//‹Gift|Gft›') %>",
  "<%= xpath(request.xml, '//Note') ?? xpath(request.xml, '//‹Gift|Gif›') ?? '' %>",
  "<%= request.xml.Envelope.‹Body|Bdy›.Order['@‹id|di›'] + order.Customer.trim().length + order.Line.length + order?.Note %>",
  "<% for (const line of order.‹Line|Lin›) { %><%= line.‹Qty|Quantity› %><% } %><%= [order.Line].flat().map((l) => l['@‹sku|sk›']) %>",
  "<% const { ‹Customer|Client›: who, Note = '' } = order %><%= who + Note + xmlElements(order, 'Line').map(() => ({ a: 1 }))[0].a %>",
  "<% const inner = parseXml(form('a')) %><%= xmlText(inner, 'Other/‹Line|Lin›') + xmlText(it.upstream.xml, 'Quote') + inner.Any + xmlText(order, '‹Gift|Other›') %>"
]

test('each name in a path, an XPath or the tree must be in an XML sample, and that needs no TypeScript', async (t) => {
  const head = expecting('xml: [../order.xml, ../fault.xml]', "<% const [order] = xmlElements(request.xml, 'Envelope/Body/Order') %>")
  const cases = XML_CASES.map((body) => variantsOf(head + body))
  const slips = cases.flatMap(({ slips }) => slips)
  const { code, problems } = await check(folder(t, {
    ...XML_SAMPLES,
    ...Object.fromEntries(cases.map(({ right }, i) => [`templates/right-${i}.txt`, right])),
    ...Object.fromEntries(slips.map(({ source }, i) => [`templates/wrong-${100 + i}.txt`, source]))
  }))
  t.equal(code, 1)
  t.strictSame(
    problems.map(({ template, line, rule, message }) => [template, line, rule, message.split('"')[1]]),
    slips.map(({ word, line }, i) => [`wrong-${100 + i}.txt`, line, 'expected-xml-name', word])
  )
})

test('an XML finding gives the way out, also for the only document of a gateway', async (t) => {
  const body = "<%= xmlText(it.upstream.xml, 'Custmer') %>\n<%= xmlText(it.upstream.xml, 'sku') %>\n<%= xmlAttr(it.doc, '', 'colour') %>"
  const { lines } = await check(folder(t, { ...XML_SAMPLES, 'templates/a.txt': expecting('xml: ../order.xml', body) }))
  t.strictSame(lines, [
    'a.txt:5: no sample has the element "Custmer". Did you mean "Customer"?',
    'a.txt:6: no sample has the element "sku". It is an attribute',
    'a.txt:7: no sample has the attribute "colour"'
  ])
})

test('check prints a misspelt field with its line, the nearest name and its rule', async (t) => {
  t.strictSame(await run(project(t, TYPED), ['check']), {
    code: 1,
    stderr: '',
    stdout: `templates/a.txt:5: request.json has no field "nmae". Did you mean "name"?
    3 |   json: ../a.json
    4 | ---
>   5 | <%= request.json.nmae %>
      |                  ^^^^
      = error: expected-field
      = help: ${join(PROJECT, 'docs/reference/rules.md')}#expected-field

Checked 1 template: 1 error.
`
  })
})

test('allow turns these findings off, and the strictness decides which fail', async (t) => {
  const slip = "<%= xmlText(request.xml, 'Nope') %>\n"
  const cwd = folder(t, {
    ...XML_SAMPLES,
    'templates/file.txt': expecting('xml: ../order.xml\nallow: [expected-xml-name]', slip),
    'templates/line.txt': expecting('xml: ../order.xml', `<% /* allow expected-xml-name */ %>\n${slip}${slip}`),
    'warned/a.txt': expecting('xlm: ../order.xml', '')
  })
  t.match(await check(cwd), { code: 1, problems: [{ template: 'line.txt', line: 7, severity: 'error' }], lines: { length: 1 } })
  t.match(await check(cwd, '--no-strict'), { code: 0, problems: [{ severity: 'warning' }] })
  t.match(await check(cwd, 'warned'), { code: 0, problems: [{ severity: 'warning', rule: 'expects-shape' }] })
  t.match(await check(cwd, 'warned', '--strict-all'), { code: 1, problems: [{ severity: 'error', rule: 'expects-shape' }] })
})

const SAVED_AS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()
}

test('samples and templates work as people save them', async (t) => {
  for (const [title, save] of Object.entries(SAVED_AS)) {
    const template = expecting('it: ../a.json\n  xml: ../a.xml', "<%= xmlText(request.xml, 'Größe/Stück') + xmlText(request.xml, 'Stuck') %>")
    const files = { 'a.json': save('{\n"größe": 1\n}\n'), 'a.xml': save('<Größe>\n<Stück/></Größe>\n') }
    const savedTemplate = typeof save('') === 'string' ? save(template) : template
    const cwd = folder(t, { ...files, 'templates/a.txt': savedTemplate, 'xml/a.txt': savedTemplate.replace('it: ../a.json', '') })
    t.match((await run(cwd, ['types'])).stdout, '"a": { "größe": number }', title)
    t.strictSame((await check(cwd, 'xml')).lines, ['a.txt:6: no sample has the element "Stuck". Did you mean "Stück"?'], title)
  }
})

test('a missing or malformed sample is an error at its line, and causes no finding', async (t) => {
  const files = { 'good.xml': '<a/>', 'bad.xml': '<a>\n<b></a>', 'bad.json': '{\n"a": }', 'empty.json': '', 'latin.json': Buffer.from('"\xe9"', 'latin1') }
  const list = (key, names) => `${key}:\n${names.map((name) => `    - ../${name}`).join('\n')}`
  const cwd = folder(t, {
    ...files,
    'templates/a.txt': expecting(list('xml', ['good.xml', 'gone.xml', 'bad.xml', 'templates']), "<%= xmlText(request.xml, 'b') %>"),
    'json/a.txt': expecting(list('it', ['bad.json', 'empty.json', 'latin.json']), '')
  })
  const { code, lines } = await check(cwd, '--no-strict')
  t.equal(code, 1)
  t.match(lines, [
    'a.txt:5: the sample "../gone.xml" does not exist',
    /^a\.txt:6: the sample "\.\.\/bad\.xml" cannot be read as XML: .*line 2/,
    'a.txt:7: the sample "../templates" is a folder'
  ])
  t.equal(lines.length, 3)

  const declared = await run(cwd, ['types', 'json'])
  t.match(declared, { code: 1, stdout: /^$/ })
  t.match(declared.stderr.match(/^json.*/gm), [/:4: .*bad\.json.* as JSON/, /:5: .*empty\.json.* as JSON/, /:6: .*not valid UTF-8/])
})

test('an expects that means something else keeps working, and one that is nearly right is a warning', async (t) => {
  const others = ['200', 'a signed order', '[json, xml]', '{ status: 200 }', '{ method: POST, json: an order }', '']
  const templates = Object.fromEntries(others.map((value, i) => [`templates/${i}.txt`, `---\nexpects: ${value}\n---\n`]))
  templates['templates/read.txt'] = expecting('json: an order', '<%= meta.expects.json %>')
  t.strictSame(await run(folder(t, templates), ['check', '--strict-all']), { code: 0, stdout: 'Checked 7 templates: no problems.\n', stderr: '' })

  const near = ['./a.json', '{ jsno: ./a.json }', '{ json: true }', '{ json: { id: 1 } }', '{ json: [./a.json, b.json] }', '{ xml: a.xml }']
  const warned = await check(folder(t, Object.fromEntries(near.map((value, i) => [`templates/${i}.txt`, `---\nexpects: ${value}\n---\n`]))))
  t.equal(warned.code, 0)
  t.match(warned.lines, [/^0\.txt:2: .*under one of its keys/, /Did you mean "json"/, /type in quotes/, /type in quotes/, /a list of samples/, /order\.xml/])
})

test('a server reads no sample, and never loads the type check', async (t) => {
  const templates = { a: expecting('json: ./gone.json\n  it: Array<', 'ok') }
  const renderer = await standalone(t, { templates, strict: 'all' })
  t.equal(await renderer.renderRequest('a'), 'ok')

  const sources = readdirSync(join(PROJECT, 'lib'), { recursive: true }).filter((path) => path.endsWith('.ts'))
    .filter((path) => !path.startsWith(join('tools', 'lsp')))
  const statements = sources.flatMap((path) => readFileSync(join(PROJECT, 'lib', path), 'utf8').match(/.*\/(?:typecheck|lsp)\/.*\.js'/g) ?? [])
  const fromOutside = statements.filter((statement) => /\.\.\/(?:typecheck|lsp)\//.test(statement))
  t.ok(fromOutside.length > 0)
  t.strictSame(fromOutside.filter((statement) => !statement.includes('await import(')), [])
})

test('without TypeScript, check says how to install it and exits 2', async (t) => {
  t.match(await run(folder(t, TYPED), ['check']), { code: 2, stdout: /^$/, stderr: /^error: .*npm install --save-dev typescript\n$/ })
})

/** Starts `check` with `script` for tsc, and a folder of its own for temporary files. */
function checkWithTsc (t, script) {
  const temporary = folder(t)
  const cwd = folder(t, {
    ...TYPED,
    'templates/b.txt': expecting('it: string', ''),
    'node_modules/typescript/package.json': '{ "bin": { "tsc": "tsc.js" } }',
    'node_modules/typescript/tsc.js': `require('fs').appendFileSync('runs', process.pid + '\\n'); ${script}`
  })
  const runs = () => readdirSync(cwd).includes('runs') ? readFileSync(join(cwd, 'runs'), 'utf8').match(/\d+/g) ?? [] : []
  const leftOver = () => [...readdirSync(temporary), ...readdirSync(cwd).filter((name) => name.startsWith('.'))]
  return { running: launch(cwd, ['check'], { TMPDIR: temporary }), runs, leftOver }
}

test('a tsc that checks nothing is no success, and leaves no file', async (t) => {
  const { running, runs, leftOver } = checkWithTsc(t, 'console.log("out of memory")')
  t.strictSame(await running.closed, [1, null])
  t.equal(running.stderr, 'error: tsc could not check "expects": out of memory\n')
  t.equal(runs().length, 1, 'one run is for all templates')
  t.strictSame(leftOver(), [])
})

for (const [signal, code] of [['SIGINT', 130], ['SIGTERM', 143]]) {
  test(`${signal} ends tsc, and leaves no file`, async (t) => {
    const script = "process.on('SIGTERM', () => { require('fs').appendFileSync('runs', '0'); process.exit() }); setTimeout(() => {}, 60000)"
    const { running, runs, leftOver } = checkWithTsc(t, `${script}; require('fs').appendFileSync('runs', '1\\n')`)
    await eventually(() => runs().length === 2, 'tsc to start', 60_000)
    t.equal(leftOver().length, 2, 'the folder, and the file of one type')
    running.child.kill(signal)
    t.strictSame(await running.closed, [code, null])
    t.strictSame(leftOver(), [])
    await eventually(() => runs().length === 3, 'tsc to end')
  })
}

test('types prints each name with its data, and needs no TypeScript', async (t) => {
  const cwd = folder(t, {
    'a.json': '{"id": 9007199254740993, "tags": [], "note": null, "rows": [{"n": 1}, {"n": null, "m": true}]}',
    'views/mail/welcome.html.eta': expecting("it: import('../../src/model.js').Account", '<%= notAHelper %>'),
    'views/mail/welcome.txt': expecting("it: import('stripe').Stripe.Invoice", ''),
    'views/plain.eta': '',
    'views/rows.json': expecting('it: ../a.json', '1')
  })
  const { code, stdout } = await run(cwd, ['types', 'views', '--locals', 'user, nonce'])
  const rows = '{ "id": bigint | number, "tags": ReadonlyArray<unknown>, "note": unknown, "rows": ReadonlyArray<{ "n": number | null, "m"?: boolean }> }'
  t.equal(code, 0)
  t.strictSame(stdout.match(/"[\w./]+": .*|locals: .*"/g), [
    '"mail/welcome": (import("./src/model.js").Account) & (import(\'stripe\').Stripe.Invoice)',
    '"mail/welcome.html": import("./src/model.js").Account',
    '"mail/welcome.txt": import(\'stripe\').Stripe.Invoice',
    '"plain": object',
    `"rows": ${rows}`,
    `"rows.json": ${rows}`,
    'locals: "user" | "nonce"'
  ])
})
