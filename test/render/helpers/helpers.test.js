// The ordinary use of each helper is run from docs/reference/helpers.md. These are the edges.
import { test } from 'tap'
import { build, failure, renderer } from '../../helper.js'

async function evaluator (t) {
  const render = await renderer(t, 'json')
  return (expression, it) => render(`<%= ${expression} %>`, it, { as: 'json' })
}

test('string helpers count a missing value as empty, and code points as characters', async (t) => {
  const evaluate = await evaluator(t)
  const cases = [
    ['[upper(), lower(null), title(), trim(), trimPrefix(), trimSuffix(), replace(), join(), repeat(), substr()].join("")', ''],
    ['[hasPrefix(null, "a"), hasSuffix(), contains(undefined, "a"), contains(["ab"], "a"), contains(123, 2)]', [false, true, false, false, true]],
    ['title("élan o\'neil-x ßa mcDonald")', "Élan O'neil-X SSa McDonald"],
    ['[replace("a.b.", ".", "$&"), replace("ab", "", "-"), trimSuffix("ab", "")]', ['a$&b$&', 'ab', 'ab']],
    ['[split("", ","), split("a😀", ""), split("a,", ",")]', [[], ['a', '😀'], ['a', '']]],
    ['[substr("a😀b", 1, 1), substr("ab", 2, 1), substr("ab", -1, 1), substr("ab", 1, 9), substr("abc", "1")]', ['😀', '', '', 'b', 'bc']],
    ['[repeat("a", -1), repeat("a", "2"), join([1, null, { a: 1 }], "|")]', ['', 'aa', '1||{"a":1}']]
  ]
  for (const [expression, expected] of cases) t.strictSame(await evaluate(expression), expected, expression)
  t.match(await failure(evaluate('repeat("a", "many")')), { message: /count must be a number/ })
})

test('value helpers keep 0 and false, and reach no prototype', async (t) => {
  const evaluate = await evaluator(t)
  const cases = [
    ['[0, false, "", null, undefined].map((value) => defaultTo(value, "d"))', [0, false, 'd', 'd', 'd']],
    ['[null, "a😀", [1], { a: 1, b: 2 }, new Set([1]), Buffer.alloc(3)].map(len)', [0, 2, 1, 2, 1, 3]],
    ['["a.0.b", "a.length", "a.1.b", "constructor", "__proto__", "a.map"].map((path) => safeField({ a: [{ b: 0 }] }, path, "d"))', [0, 1, 'd', 'd', 'd', 'd']],
    ['[toJson(parseJson("[9007199254740993]")), toJson(), parseJson("")]', ['[9007199254740993]', 'null', null]],
    ['[base64Encode(Buffer.from([255])), base64Decode("w6k"), base64Decode("Pz8_")]', ['/w==', 'é', '???']],
    ['uuid() !== uuid() && uuid().length', 36]
  ]
  for (const [expression, expected] of cases) t.strictSame(await evaluate(expression), expected, expression)
})

test('what a helper cannot read is a 400, never a guess', async (t) => {
  const evaluate = await evaluator(t)
  for (const expression of [
    'parseJson("{")', 'base64Decode("a b!")', 'base64Decode("/w==")', 'formatNumber("12abc")', 'formatNumber(NaN)',
    'formatDate("01/02/2024")', 'formatDate("2024-02-30")', 'formatDate(new Date(NaN))'
  ]) t.match(await failure(evaluate(expression)), { code: 'FST_RENDER_INVALID_BODY', statusCode: 400, template: 'test.json', line: 1, message: expression.split('(')[0] }, expression)
})

test('dates are in UTC unless told, and numbers keep their digits', async (t) => {
  process.env.TZ = 'Asia/Tokyo'
  const evaluate = await evaluator(t)
  const time = (value, more = '') => evaluate(`formatDate(${value}, { timeStyle: "short", hourCycle: "h23", ${more} })`)
  for (const value of ['"2024-01-02T23:30"', '"2024-01-03 00:30+01:00"', '"Tue, 02 Jan 2024 23:30:00 GMT"', '84_600_000']) t.equal(await time(value), '23:30', value)
  t.equal(await time('"2024-01-02T23:30Z"', 'timeZone: "Europe/Berlin"'), '00:30')
  t.strictSame(await evaluate('[formatDate(null), formatNumber(""), formatNumber("9007199254740993")]'), ['', '', '9,007,199,254,740,993'])
})

test('request helpers give the first value, or an empty string', async (t) => {
  const names = '["a", "constructor"]'
  const app = await build(t, { templates: { 'a.json': `<%= [header("X-A"), header("constructor"), ...${names}.flatMap((name) => [query(name), form(name), cookie(name)])] %>` } })
  const headers = { 'x-a': 'h', cookie: 'a=c%20d', 'content-type': 'application/x-www-form-urlencoded' }
  t.strictSame((await app.inject({ method: 'POST', url: '/render/a?a=q&a=r', headers, payload: 'a=f' })).json(), ['h', '', 'q', 'f', 'c d', '', '', ''])
})

test('an XML path runs through repeated elements, from any node', async (t) => {
  const evaluate = await evaluator(t)
  const x = { O: { '@id': '7', L: [{ T: ['a', { '@k': 'v', '@n:k': 'w', '#text': ' b ' }] }, { T: 'c' }, ''], E: '' } }
  const cases = [
    ['xmlValueArray(it.x, "/p:O/L/q:T")', ['a', ' b ', 'c']],
    ['[xmlText(it.x.O.L, "T"), xmlText(it.x.O.L[1].T), xmlValue(it.x, "O"), xmlText(undefined, "a"), xmlText(it.x, "O/constructor")]', ['a', 'c', '', '', '']],
    ['["O/E", "O/L", "O/X", ""].map((path) => [hasXMLElement(it.x, path), isXMLArray(it.x, path), xmlArrayLen(it.x, path)].join())', ['true,false,1', 'true,true,3', 'false,false,0', 'true,false,1']],
    ['["k", "n:k", "other:k", "@k", "none"].map((name) => xmlAttr(it.x, "O/L/T", name))', ['v', 'w', 'v', 'v', '']],
    ['[xmlAttrs(it.x.O), xmlAttrs(it.x, "O/E"), xmlAttr(it.x.O, "", "id"), xmlAttrArray(it.x, "O/L", "k")]', [{ id: '7' }, {}, '7', []]]
  ]
  for (const [expression, expected] of cases) t.strictSame(await evaluate(expression, { x }), expected, expression)
})
