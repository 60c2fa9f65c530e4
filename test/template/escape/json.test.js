import assert from 'node:assert/strict'
import fc from 'fast-check'
import { test } from 'tap'
import { jsonStart } from '../../../dist/lib/template/escape/json.js'
import { build, failure, renderer } from '../../helper.js'
import { check, hostile } from './strings.js'

test('a value is string content inside quotes, and a whole value outside', async (t) => {
  const render = await renderer(t, 'json')
  const s = 'a "quote", a \\ and a\nline'
  t.strictSame(JSON.parse(await render('{"m":"Hi <%= it.s %>","v":<%= it.s %>}', { s })), { m: `Hi ${s}`, v: s })
  t.equal(
    await render('[<%= it.none %>,<%= NaN %>,<%= new Date(0) %>,<%= { id: 2n ** 64n } %>,"<%= null %><%= [1] %>"]'),
    '[null,null,"1970-01-01T00:00:00.000Z",{"id":18446744073709551616},"[1]"]'
  )
})

test('the request goes through unchanged', async (t) => {
  const app = await build(t, { templates: { 'echo.json': '<%= request.json %>', 'ref.json': '{"ref":<%= request.json.id %>}' } })
  const post = async (name, payload) => (await app.inject({ method: 'POST', url: `/render/${name}`, headers: { 'content-type': 'application/json' }, payload })).body
  t.equal(await post('echo', '[{"memo":null}]'), '[{"memo":null}]')
  t.equal(await post('ref', '{"id":9007199254740993}'), '{"ref":9007199254740993}')
})

test('any string stays one value under any control flow', async (t) => {
  const app = await build(t, {
    templates: {
      'flow.json': `{"<%= it.s %>k": [<% for (const [i, quoted] of it.flags.entries()) { %><% if (i) { %>,<% } %>
        <% if (quoted) { %>"<% } %><%= it.s %><% if (quoted) { %>"<% } %>
      <% } %>], "txt": "<%~ include('note.txt') %>", "html": <%~ include('note.html') %>, "own": "<%~ include('bare') %>"}`,
      'note.txt': '"<%= it.s %>"',
      'note.html': '<b class="a">',
      bare: '<%= it.s %>'
    }
  })
  await t.resolves(check([hostile, fc.array(fc.boolean())], async (s, flags) => {
    const output = JSON.parse(await app.renderRequest('flow', { s, flags }))
    assert.deepEqual(output, { [`${s}k`]: flags.map(() => s), txt: `"${s}"`, html: '<b class="a">', own: s })
  }))
})

test('an output that does not parse is an error with the template and the position', async (t) => {
  const render = await renderer(t, 'json')
  const cases = [['{"a":1,,}', 7], ['[,]', 1], ['{"secret": nope}', 12], ['', 0], ['<%= 1 %> <%= 2 %>', 2], ['"a\nb"', 2], ['[<%~ "1," %>]', 3]]
  for (const [source, position] of cases) {
    const error = await failure(render(source))
    t.match(error, { code: 'FST_RENDER_INVALID_OUTPUT', template: 'test.json', position, message: `position ${position}` }, source)
    t.notMatch(error.message, 'secret')
  }
  t.equal(await render('[<%= 1 %>.<%= 5 %>, {<%= "k" %>: -<%= 2 %>}]'), '[1.5, {"k": -2}]', 'what is valid only as a whole passes')
})

test('checkJson: false sends what does not parse', async (t) => {
  const render = await renderer(t, 'json', { checkJson: false })
  t.equal(await render('{"a":"<%= it.s %>";}', { s: '"' }), '{"a":"\\"";}')
})

test('a choice between a comma and nothing is punctuation', async (t) => {
  const render = await renderer(t, 'json')
  t.equal(await render('[<% ["a", "b"].forEach((x, i) => { %><%= i ? "," : "" %><%= i ? x : "" %><% }) %>]'), '["","b"]')
})

test('a reply that needs no body may be empty', async (t) => {
  const templates = { 'gone.json': '---\nstatus: 204\n---\n', 'moved.json': '<% response.status(302).header("location", "/"); return %>{}', 'empty.json': '' }
  const app = await build(t, { templates })
  t.strictSame(await Promise.all(Object.keys(templates).map(async (name) => (await app.inject(`/render/${name}`)).statusCode)), [204, 302, 500])
})

test('a value after a backslash is refused', async (t) => {
  const render = await renderer(t, 'json')
  t.match(await failure(render('"\\<%= it.s %>"', { s: '"' })), { code: 'FST_RENDER_INVALID_OUTPUT', line: 1, message: /backslash/ })
})

test('what is proven without parsing does parse', async (t) => {
  const pieces = fc.constantFrom(...'{}[],:" \n\\-.e01', '"a"', '"a":', '\\"', '\\u00', '\\u0041', 'true', 'nul', 'null', '1.5', '\t')
  const edits = fc.tuple(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(1), fc.array(pieces, { maxLength: 2 }))
  const mutated = edits.map(([json, at, removed, added]) => {
    const index = at % (json.length + 1)
    return [json.slice(0, index), ...added, json.slice(index + removed)]
  })
  let proven = 0
  await check([fc.oneof(mutated, fc.array(pieces, { maxLength: 7 }))], async (chunks) => {
    if (!chunks.reduce((place, chunk) => place.step(chunk).context, jsonStart).isProven) return
    proven++
    JSON.parse(chunks.join(''))
  }, 10_000)
  t.ok(proven > 500, `${proven} were proven`)
  await t.resolves(check([fc.json()], async (json) => assert.ok(jsonStart.step(json).context.isProven)))
})

test('a number prints as JavaScript prints it', async (t) => {
  const app = await build(t, { templates: { 'n.json': '[<%= it.n %>,"<%= it.n %>"]' } })
  const edges = [0, -0, 0.01, 0.005, 0.1 + 0.2, 19.99 * 3, 1.005, 9_999_999.99, 10_000_000, -12.5, 1e21, 5e-324]
  const wholes = fc.integer({ min: -100, max: 2e9 })
  const prices = fc.tuple(wholes, fc.constantFrom(1, 10, 100, 1000)).map(([n, scale]) => n / scale)
  const doubles = fc.double({ noNaN: true, noDefaultInfinity: true })
  const numbers = [...edges, ...fc.sample(fc.oneof(prices, doubles), { seed: 1, numRuns: 5000 })]
  const printed = await Promise.all(numbers.map((n) => app.renderRequest('n', { n })))
  t.strictSame(printed, numbers.map((n) => JSON.stringify([n, String(n)])))
})

test('each character is escaped alike in a short and a long string', async (t) => {
  const app = await build(t, { templates: { 's.json': '[<% for (const s of it.all) { %><%= s %>,"<%= s %>",<% } %>0]' } })
  const codes = [...Array(0x100).keys(), 0x2028, 0xd7ff, 0xd800, 0xdfff, 0xe000, 0xffff, 0x1f600]
  const chars = codes.map((code) => String.fromCodePoint(code))
  const all = chars.flatMap((char) => [char, char.padStart(16, 'x'), char.padStart(17, 'x')])
  t.equal(await app.renderRequest('s', { all }), JSON.stringify([...all.flatMap((s) => [s, s]), 0]))
})
