import fc from 'fast-check'
import { DateTime } from 'luxon'
import { test } from 'tap'
import { failure } from '../../helper.js'
import { expressions } from './evaluate.js'

// No result may depend on the server's zone.
process.env.TZ = 'Pacific/Auckland'

const NY = '{ timeZone: "America/New_York" }'
const TEN_FIFTEEN = '2026-03-01T10:15:00.000Z'

test('the basic, week and ordinal forms of ISO 8601 are read', async (t) => {
  const { give } = await expressions(t)
  await give([
    '20260301T101500Z', '20260301T1115+0100', '20260301 051500-05', '2026-W09-7T10:15Z', '2026W097T1015Z',
    '2026-060T10:15Z', '2026060t1015z', '+002026-03-01T10:15Z', '2026-03-01T10:15:00,0Z',
    '2026-03-01T11:15+01:00[Europe/Berlin]', '2026-03-01T11:15[Europe/Berlin]', '20260301T0515'
  ].map((text) => [`[parseDate("${text}", ${NY}), parseDate("${text}", "iso", ${NY})]`, [TEN_FIFTEEN, TEN_FIFTEEN]]))
  await give([
    ['parseDate("2026-03-01T10:15:00,5Z")', '2026-03-01T10:15:00.500Z'],
    ['parseDate("2026-03-01T10")', '2026-03-01T10:00:00.000Z'],
    ['parseDate("2016-12-31T23:59:60Z")', '2016-12-31T23:59:59.000Z'],
    [`parseDate("20261101T0130", ${NY})`, '2026-11-01T05:30:00.000Z']
  ])
})

test('a day, a week or a month is its first day in every zone', async (t) => {
  const { give } = await expressions(t)
  const days = { 20260301: '3/1', '2026-03': '3/1', '2026-W09-7': '3/1', '2026-060': '3/1', '2026-W10': '3/2' }
  await give(Object.entries(days).map(([text, day]) => [`formatDate("${text}", ${NY})`, `${day}/2026`]))
})

test('the dates of emails are read', async (t) => {
  const { give } = await expressions(t)
  await give([
    'Sun, 1 Mar 2026 05:15:00 EST', 'Sun, 01 Mar 2026 10:15:00 +0000 (UTC)', '1 Mar 26 03:15 PDT',
    'Sun,  1 Mar 2026\\r\\n 10:15:00 UT', 'Sun, 1 Mar 2026 11:15:00 +0100 (W. Europe Standard Time)'
  ].map((text) => [`[parseDate("${text}", ${NY}), parseDate("${text}", "http")]`, [TEN_FIFTEEN, TEN_FIFTEEN]]))
})

test('what would take a guess, or does not exist, is a 400', async (t) => {
  const { areBadRequests } = await expressions(t)
  await areBadRequests([
    '10:15', '10:15:00,5Z', '1015', '101500', '202603', '2026-03T10:15', '20260230', '2026-13', '2025-W53-1', '2026-366',
    '0001-13-01', '2026-00-10', '20260301T2500', '20260301T1015+9900', '20260301T105960Z', '2026-03-01T10:15[Mars/Olympus]',
    '30 Feb 2026 10:15 EST', '1 Mar 126 10:15 EST', '1 Mar 2026 10:15 CET', '1 Mar 2026 10:15 +9900 (x)'
  ].map((text) => `parseDate("${text}")`))
})

test('a number as text is refused with the ways to read it', async (t) => {
  const { evaluate } = await expressions(t)
  for (const text of ['1772359200000', '1772359200', '1772359200.5']) {
    t.match(await failure(evaluate(`formatDate("${text}")`)), { statusCode: 400, message: /Number\(…\).*'unix'/ })
  }
  t.notMatch((await failure(evaluate('formatDate("soon")'))).message, /Number\(/)
})

test('addTime lands on the first of a time that occurs twice, from either side', async (t) => {
  const { give } = await expressions(t)
  const [first, second] = ['2026-11-01T05:30:00.000Z', '2026-11-01T06:30:00.000Z']
  await give([
    [`addTime("2026-10-31T01:30-04:00", { days: 1 }, ${NY})`, first],
    [`addTime("2026-11-02T01:30-05:00", { days: -1 }, ${NY})`, first],
    [`addTime("2026-01-01T01:30-05:00", { months: 10 }, ${NY})`, first],
    // Hours are time that passes.
    [`addTime("2026-11-02T01:30-05:00", { days: -1, hours: 1 }, ${NY})`, second],
    [`addTime("${first}", { hours: 1 }, ${NY})`, second],
    [`addTime("${second}", { days: 0 }, ${NY})`, second]
  ])
})

test("a zone's offset agrees with the one that Luxon works out", async (t) => {
  const { evaluate } = await expressions(t)
  const dates = fc.date({ min: new Date('1700-01-01'), max: new Date('2200-01-01'), noInvalidDate: true })
  const zones = fc.constantFrom('Europe/London', 'Africa/Monrovia', 'America/St_Johns', 'Pacific/Apia', 'Etc/GMT+5')
  const cases = fc.sample(fc.tuple(dates, zones), { seed: 1, numRuns: 500 })
  const source = 'it.cases.map(([date, timeZone]) => formatDate(date, "yyyy-MM-dd HH:mm:ss", { timeZone }))'
  const expected = cases.map(([date, zone]) => DateTime.fromJSDate(date, { zone }).toFormat('yyyy-MM-dd HH:mm:ss'))
  t.strictSame(await evaluate(source, { cases }), expected)
})
