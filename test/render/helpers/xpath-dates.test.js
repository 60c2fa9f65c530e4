import t from 'tap'
import { evaluator } from './xml-support.js'

const run = await evaluator(t)
const query = (expression, text) => run('xpath(x, it.expression)', `<d>${text}</d>`, { expression })
const IN_NEW_YORK = 'formatDate(xpath(x, it.expression), "yyyy-MM-dd HH:mm", { timeZone: "America/New_York" })'

t.test('a date is the same day in every zone, and a dateTime is an instant', async (t) => {
  for (const [expression, text, expected] of [
    ['xs:date(/d)', '2026-03-01', '2026-03-01 00:00'],
    ['xs:date(/d)', ' 2026-03-01+10:00 ', '2026-03-01 00:00'],
    ['xs:date(/d) + xs:dayTimeDuration("P1D")', '2026-02-28', '2026-03-01 00:00'],
    ['xs:date(xs:dateTime(/d))', '2026-02-28T24:00:00', '2026-03-01 00:00'],
    ['xs:gYearMonth(/d)', '2026-03', '2026-03-01 00:00'],
    ['xs:gYear(/d)', '2026-05:00', '2026-01-01 00:00'],
    ['xs:gMonthDay(/d)', '--02-29', '1972-02-29 00:00'],
    ['xs:gMonth(/d)', '--03', '1972-03-01 00:00'],
    ['xs:gDay(/d)', '---31', '1972-12-31 00:00'],
    ['xs:dateTime(/d)', '2026-03-01T00:00:00', '2026-02-28 19:00'],
    ['xs:dateTimeStamp(/d)', '2026-03-01T01:00:00+02:00', '2026-02-28 18:00'],
    ['xs:time(/d)', '10:00:00Z', '1972-12-31 05:00']
  ]) t.equal(await run(IN_NEW_YORK, `<d>${text}</d>`, { expression }), expected, `${expression} of ${text}`)
})

t.test('a year stays as it was written', async (t) => {
  for (const [expression, text, expected] of [
    ['xs:date(/d)', '0050-01-01', '0050-01-01T00:00:00.000Z'],
    ['xs:date(/d)', '-0050-01-01', '-000050-01-01T00:00:00.000Z'],
    ['xs:gYear(/d)', '12026', '+012026-01-01T00:00:00.000Z'],
    ['xs:dateTime(/d)', '0050-01-01T01:00:00.5+02:00', '0049-12-31T23:00:00.500Z']
  ]) t.equal((await query(expression, text)).toISOString(), expected, text)
})

t.test('a day that does not exist gives 400, however it is cast', async (t) => {
  const casts = ['xs:date(/d)', '/d cast as xs:date', '/d => string() => xs:date()', 'string(/d/xs:date(.))', 'xs:date(xs:date(/d))']
  for (const expression of casts) {
    t.match(await query(expression, '2026-02-30'), { status: 400, message: /2026-02-30/ }, expression)
    t.notOk((await query(expression, '2024-02-29')).status, expression)
  }
  t.match(await query('xs:dateTime(/d)', '2026-04-31T10:00:00Z'), { status: 400 })
  t.match(await query('xs:gMonthDay(/d)', '--02-30'), { status: 400 })
  t.equal(await query('/d castable as xs:date', '2026-02-30'), false)
  t.equal(await query('/d castable as xs:date', '2026-02-28'), true)
  t.equal(await query('xs:date(/none)', ''), undefined)
})

t.test('a value out of range gives 400', async (t) => {
  for (const [expression, text] of [
    ['xs:integer(/d)', '1'.repeat(20)],
    ['xs:integer(number(/d))', '1e30'],
    ['1 idiv /d', '0'],
    ['xs:date(/d)', '999999-01-01'],
    ['xs:date(/d)', '-271821-01-01'],
    ['year-from-date(/d)', '999999-01-01'],
    ['xs:date(/d) + xs:yearMonthDuration("P2000Y")', '273860-12-01'],
    ['string(xs:dayTimeDuration(/d))', `P${'9'.repeat(20)}D`]
  ]) t.match(await query(expression, text), { status: 400 }, `${expression} of ${text}`)
})
