import { createRequire } from 'node:module'
import fc from 'fast-check'
import { test } from 'tap'
import { build } from '../../helper.js'
import { expressions } from './evaluate.js'

// No result may depend on the server's zone.
process.env.TZ = 'Pacific/Auckland'

const NY = '{ timeZone: "America/New_York" }'
const TOKYO = '{ timeZone: "Asia/Tokyo" }'
const AT = '"2026-03-01T00:05:09.087Z"'

// This test comes first, since the others load luxon.
test('Intl options do not load luxon, and a pattern does', async (t) => {
  const { give } = await expressions(t)
  const isLoaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => /node_modules.luxon/.test(path))
  await give([[`["2026-03-01", "2026-03-01T10:00", "Sun, 01 Mar 2026 10:00:00 GMT"].map((date) => formatDate(date, ${NY}))`, ['3/1/2026', '3/1/2026', '3/1/2026']]])
  t.notOk(isLoaded())
  await give([[`formatDate(${AT}, "yyyy-MM-dd")`, '2026-03-01']])
  t.ok(isLoaded())
})

test('pattern letters have their Unicode meaning', async (t) => {
  const { give } = await expressions(t)
  await give([
    ['y yy yyyy Q QQ DDD', '2026 26 2026 1 01 060'],
    ['M MM MMM MMMM MMMMM L LLLL d dd', '3 03 Mar March M 3 March 1 01'],
    ['E EE EEE EEEE EEEEE cccc', 'Sun Sun Sun Sunday S Sunday'],
    ['H HH h hh K k a m mm s ss', '0 00 12 12 0 24 AM 5 05 9 09'],
    ['s.S s.SS s.SSS s.SSSSSS', '9.0 9.08 9.087 9.087000'],
    ['X XX XXX x xx xxx Z ZZZZZ z VV', 'Z Z Z +00 +0000 +00:00 +0000 Z UTC UTC'],
    ['X XX XXX Z ZZ ZZZZ O z zzzz VV', '-05 -0500 -05:00 -0500 -0500 GMT-05:00 GMT-5 EST Eastern Standard Time America/New_York', NY],
    ['X XXXXX VV', '+0530 +05:30 Asia/Kolkata', '{ timeZone: "Asia/Kolkata" }'],
    ["yyyy-MM-dd'T'HH:mm'Z'", '2026-03-01T00:05Z'],
    ["h 'o''clock' ''yy '''YYYY''' d日", "12 o'clock '26 'YYYY' 1日"],
    ['iso', '2026-03-01T00:05:09.087Z'], ['iso', '2026-02-28T19:05:09.087-05:00', NY],
    ['http', 'Sun, 01 Mar 2026 00:05:09 GMT', NY], ['unix', '1772323509']
  ].map(([pattern, expected, options]) => [`formatDate(${AT}, ${JSON.stringify(pattern)}, ${options})`, expected]))
  await give([
    ['formatDate("1800-01-01T12:00Z", "XXXXX", { timeZone: "Europe/Berlin" })', '+00:53:28'],
    ['formatDate("1800-01-01T12:00Z", "iso", { timeZone: "Europe/Berlin" })', '1800-01-01T12:00:00.000Z'],
    ['formatDate(0, "O").slice(0, 3)', 'GMT'],
    ['[formatDate("0033-01-01", "y yyyy"), formatDate("0000-01-01", "y"), formatDate(null, "iso"), formatDate("", "y")]', ['33 0033', '1', '', '']]
  ])
})

test('the locale changes the words of a pattern, and not its digits or calendar', async (t) => {
  const { give } = await expressions(t)
  await give([
    [`formatDate(${AT}, "EEEE, d. MMMM y")`, 'Sonntag, 1. März 2026', 'de'],
    [`formatDate(${AT}, "d MMMM, LLLL")`, '1 marca, marzec', 'pl'],
    [`formatDate(${AT}, "MMM a")`, '3月 午前', 'ja'],
    [`formatDate(${AT}, "MMMM")`, '三月', 'zh'],
    [`formatDate(${AT}, "MMMM y")`, 'มีนาคม 2026', 'th'],
    [`formatDate(${AT}, "yyyy-MM-dd LLLL")`, '2026-03-01 مارس', 'fa'],
    [`formatDate(${AT}, "d MMM", { locale: "en" })`, '1 Mar', 'de'],
    [`formatDate(${AT}, "http")`, 'Sun, 01 Mar 2026 00:05:09 GMT', 'de'],
    ['parseDate("1. MÄRZ 2026", "d. MMMM y")', '2026-03-01T00:00:00.000Z', 'de'],
    ['parseDate("1 Oct 2026", "d MMM y", { locale: "en" })', '2026-10-01T00:00:00.000Z', 'de']
  ])

  const app = await build(t, { i18n: { defaultLocale: 'en' }, templates: { digits: '<%= formatDate(0, "yyyy-MM") %>', words: '<%= formatDate(0, "MMM") %>' } })
  t.equal((await app.inject('/render/digits')).headers.vary, undefined)
  t.equal((await app.inject('/render/words')).headers.vary, 'Accept-Language')
})

test('the standard forms are read with no pattern', async (t) => {
  t.capture(Date, 'now', () => Date.UTC(2026, 0))
  const { give, areBadRequests } = await expressions(t)
  await give([
    '"2026-03-01 10:00:00 UTC"', '"2026-03-01 10:00:00+00"', '"2026-03-01T05:00-05"', '"2026-03-01t11:30+0130"', '"2026-03-01 10:00"',
    '"Sun, 01 Mar 2026 10:00:00 GMT"', '"1 MAR 2026 11:00 +0100"', '"Sunday, 01-Mar-26 10:00:00 GMT"', '"Sun Mar  1 10:00:00 2026"',
    '1772359200000', '1772359200000n', 'new Number(1772359200000)', 'new Date(1772359200000)'
  ].map((value) => [`[parseDate(${value}), formatDate(${value}, "iso")]`, Array(2).fill('2026-03-01T10:00:00.000Z')]))
  await give([['parseDate("Sat, 31 Dec 2016 23:59:60 GMT")', '2016-12-31T23:59:59.000Z']])
  await areBadRequests([`formatDate(8.64e15, "iso", ${TOKYO})`])
  await give([['["76", "77"].map((year) => formatDate("Sunday, 01-Mar-" + year + " 10:00:00 GMT", "y"))', ['2076', '1977']]])
  await areBadRequests([
    '01/02/2026', 'Mon, 30 Feb 2026 08:49:37 GMT', 'Monday, 30-Feb-26 08:49:37 GMT', 'Mon Feb 30 08:49:37 2026', 'Sun, 01 Foo 2026 10:00:00 GMT',
    'Sun, 01 Mar 2026 25:00:00 GMT', '2026-03-01 10:00 EST', '2026-03-01T10:61', '2026-03-01-10', '1772359200'
  ].flatMap((text) => [`formatDate("${text}")`, `parseDate("${text}", ${NY})`]))
})

test('parseDate reads by a pattern, and in a zone where the text has none', async (t) => {
  const { give, areBadRequests } = await expressions(t)
  await give([
    ['"01/02/2026", "dd/MM/yyyy"', '2026-02-01T00:00:00.000Z'], ['"1/2/26", "M/d/yy"', '2026-01-02T00:00:00.000Z'],
    ['20260301, "yyyyMMdd"', '2026-03-01T00:00:00.000Z'], ['"2026-03", "yyyy-MM"', '2026-03-01T00:00:00.000Z'], ['"2026.060", "yyyy.DDD"', '2026-03-01T00:00:00.000Z'],
    ['"Sun 1 Mar 2026 12:30 am", "E d MMM y h:mm a"', '2026-03-01T00:30:00.000Z'], ['"2026-03-01 1 PM", "y-MM-dd h a"', '2026-03-01T13:00:00.000Z'],
    ['"2026-03-01 10:00:01.5", "y-MM-dd HH:mm:ss.S"', '2026-03-01T10:00:01.500Z'],
    [`"2026-03-01 10 Z", "y-MM-dd HH X", ${NY}`, '2026-03-01T10:00:00.000Z'], ['"2026-03-01 10 -00:30", "y-MM-dd HH XXX"', '2026-03-01T10:30:00.000Z'],
    ['"2026-03-01 10 Etc/GMT+5", "y-MM-dd HH VV"', '2026-03-01T15:00:00.000Z'],
    [`"2026-03-01 10", "y-MM-dd HH", ${NY}`, '2026-03-01T15:00:00.000Z'], [`"2026-03-01T10:00", ${NY}`, '2026-03-01T15:00:00.000Z'],
    [`"2026-11-01T01:30", "iso", ${NY}`, '2026-11-01T05:30:00.000Z'], [`"2026-03-08T02:30", undefined, ${NY}`, '2026-03-08T07:30:00.000Z'],
    [`"Sun Mar  1 10:00:00 2026", "http", ${NY}`, '2026-03-01T10:00:00.000Z'],
    ...['1772359200', '"1772359200.000200"', '1772359200n', 'new Number(1772359200)', 'new Date(1772359200000)'].map((value) => [`${value}, "unix"`, '2026-03-01T10:00:00.000Z']),
    ['1.001, "unix"', '1970-01-01T00:00:01.001Z'], ['""', null], ['null, "unix"', null]
  ].map(([args, expected]) => [`parseDate(${args})`, expected]))
  await areBadRequests([
    '"30/02/2026", "dd/MM/yyyy"', '"1/2/26", "M/d/y"', '"01x02x2026", "dd.MM.yyyy"', '"2026-03-01!", "y-MM-dd"', '"Mon 2026-03-01", "E y-MM-dd"',
    '"2026-03-01 13 PM", "y-MM-dd h a"', '"2026-03-01 24", "y-MM-dd HH"', '"2026-03 Apr", "y-MM MMM"', '"2026-03-01 10 +99", "y-MM-dd HH X"',
    '"2026-03-01 10 local", "y-MM-dd HH VV"', '"soon", "unix"', '1772359200000, "unix"', '"2026-03-01", "http"', '"1 Mar 2026 10:00 GMT", "iso"'
  ].map((args) => `parseDate(${args})`))
})

test('what a pattern writes, it reads back, in any zone and locale', async (t) => {
  const { evaluate } = await expressions(t)
  const dates = fc.date({ min: new Date('1800-01-01'), max: new Date('2200-01-01'), noInvalidDate: true })
  const patterns = fc.constantFrom("yyyy-MM-dd'T'HH:mm:ss.SSSXXXXX", 'EEEE d MMMM y h:m:s.SSS a Z', 'ccc d LLL y k:m:s.SSSSSS xxxx', 'E, MMM d y K:m:s.SSS a ZZZZZ')
  const zones = fc.constantFrom('UTC', 'America/St_Johns', 'Asia/Kathmandu', 'Australia/Lord_Howe')
  const locales = fc.constantFrom('en', 'en-GB', 'de', 'fr', 'es', 'cs', 'fi', 'tr', 'el', 'ru', 'ar-EG', 'fa', 'th', 'ja', 'zh', 'ko', 'vi')
  const cases = fc.sample(fc.tuple(dates, patterns, zones, locales), { seed: 1, numRuns: 500 })
  const source = 'it.cases.map(([date, pattern, timeZone, locale]) => parseDate(formatDate(date, pattern, { timeZone, locale }), pattern, { locale }))'
  t.strictSame(await evaluate(source, { cases }), cases.map(([date]) => date.toISOString()))
})

test('a date with no time is the same day in every zone', async (t) => {
  const { give } = await expressions(t)
  const days = ['"2026-03-01"', 'parseDate("2026-03-01")', `parseDate("1.3.2026", "d.M.y", ${TOKYO})`, `addTime("2026-02-28", { days: 1 }, ${TOKYO})`, 'addTime(parseDate("2026-02-01"), { months: 1 })']
  await give(days.map((day) => [`[${NY}, ${TOKYO}, {}].flatMap((zone) => [formatDate(${day}, zone), formatDate(${day}, "M/d/y", zone)])`, Array(6).fill('3/1/2026')]))
  await give([
    [`formatDate("2026-03-01", "iso", ${NY})`, '2026-03-01T00:00:00.000-05:00'],
    [`addTime("2026-03-01", { hours: 9 }, ${NY})`, '2026-03-01T14:00:00.000Z'],
    [`formatDate("2026-03-01T00:00Z", ${NY})`, '2/28/2026'],
    [`((day) => (day.setUTCHours(1), formatDate(day, ${NY})))(parseDate("2026-03-01"))`, '2/28/2026']
  ])
})

test("addTime follows the zone's calendar, and leaves its argument alone", async (t) => {
  const { give, areBadRequests } = await expressions(t)
  await give([
    [`addTime("2026-03-07T17:00Z", { days: 1 }, ${NY})`, '2026-03-08T16:00:00.000Z'],
    [`addTime("2026-03-07T17:00Z", { hours: 24 }, ${NY})`, '2026-03-08T17:00:00.000Z'],
    ['addTime("2026-01-31", { months: 1 })', '2026-02-28T00:00:00.000Z'],
    ['addTime(0, { years: 1n, weeks: "1", days: -0.5, minutes: new Number(2), seconds: 3, milliseconds: 4 })', '1971-01-07T12:02:03.004Z'],
    ['((date) => (addTime(date, { days: 1 }), date))(new Date(0))', '1970-01-01T00:00:00.000Z'],
    ['addTime("", { days: 1 })', null]
  ])
  await areBadRequests(['addTime("soon", { days: 1 })', 'addTime(0, { days: "x" })', 'addTime(0, { days: "" })', 'addTime(0, { years: 1e9 })', 'addTime(0, { days: "1e300" })'])
})

test('a wrong pattern, option, unit or zone is named, with the right one', async (t) => {
  const { areRefused } = await expressions(t)
  await areRefused([
    ['formatDate(null, "YYYY-MM-DD")', /formatDate must have yyyy for the year, not YYYY, and dd or d for the day/],
    ['parseDate("", "D MMM y")', /parseDate must have dd or d/], ['formatDate(0, "yyyy-mm-dd")', /MM for the month/], ['formatDate(0, "yyyy-mm-dd HH:mm")', /MM for the month/],
    ['formatDate(0, "dd mmm yyyy")', /MM for the month/], ['formatDate(0, "HH:MM")', /mm for the minutes/], ['formatDate(0, "HH:mm:SS")', /ss for the seconds/], ['formatDate(0, "ss.sss")', /SSS for/],
    ['formatDate(0, "dddd")', /EEEE for the weekday/], ['formatDate(0, "h A")', /a for AM/],
    ['formatDate(0, "yyyy-MM-ddTHH")', /has T, which is not supported.*single quotes/], ['formatDate(0, "ww")', /has ww/], ['formatDate(0, "HHH")', /has HHH/],
    ['formatDate(0, "h \'o")', /quote that is not closed/], ['formatDate(0, "")', /has no field/],
    ['parseDate("x", "y-MM-dd HH z")', /z, which can be written but not read/], ['parseDate("x", "y MMMMM")', /not read/],
    ['parseDate("x", "y-MM-dd hh:mm")', /hh together with a/], ['parseDate("x", "MM-dd")', /lacks yyyy/], ['parseDate("x", "y-MM HH")', /lacks dd/],
    ['parseDate("x", 5)', /pattern as text/], ['formatDate(0, 5)', /formatDate takes its options as an object.*or a pattern/],
    [`formatDate(0, {}, ${NY})`, /third argument only after a pattern/], ['formatDate(0, "iso", "UTC")', /as an object/],
    ['formatDate(0, { timezone: "UTC" })', /no option "timezone".*timeZone/], ['formatDate(0, "y", { dateStyle: "long" })', /no option "dateStyle"/],
    ['formatDate(0, { dateStyle: "huge" })', /formatDate cannot use its options.*huge/], ['formatDate(0, "MMM", { locale: "!" })', /language tag/],
    ...['local', 'system', 'Mars/Olympus', ''].flatMap((name) => {
      return ['formatDate("2026-03-01", ', 'formatDate(0, "y", ', 'parseDate(0, ', 'addTime(0, {}, '].map((call) => [`${call}{ timeZone: "${name}" })`, `does not know the time zone "${name}"`])
    }),
    ['addTime(0, { day: 1 })', /no unit "day".*days/], ['addTime(0, 5)', /units as an object/], ['addTime(0)', /units as an object/],
    ['addTime(0, { days: undefined })', /a number of days/], ['addTime(0, { months: 0.5 })', /whole years and months/],
    ['formatNumber(1, "EUR")', /formatNumber takes its options as an object.*currency/], ['formatNumber(1, 2)', /as an object/],
    ['formatNumber(1, { decimals: 2 })', /no option "decimals"/], ['formatNumber(1, { style: "currency" })', /formatNumber cannot use its options/],
    ['T("a", 2)', /T takes its values as an object/], ['T("a", "Ada")', /as an object/], ['T("a", new Map())', /as an object/],
    ['sleep()', /sleep takes a number/], ['sleep(-1)', /sleep takes from 0/], ['sleep(2 ** 31)', /sleep takes from 0/]
  ])
})

test('the helpers can be given to map, and a Number object keeps its digits', async (t) => {
  const { give } = await expressions(t)
  await give([
    ['[1234.5, null, "7"].map(formatNumber)', ['1,234.5', '', '7']], ['[0, "2026-03-01"].map(formatDate)', ['1/1/1970', '3/1/2026']],
    ['[0].map(parseDate)', ['1970-01-01T00:00:00.000Z']], ['["a", "b"].map(T)', ['a', 'b']], ['[formatDate(0, null), T("a", null)]', ['1/1/1970', 'a']],
    ['formatNumber(Object.assign(new Number(1.1234567890123457), { toString: () => "1.123456789012345678" }), { maximumFractionDigits: 20 })', '1.123456789012345678']
  ])
})

test('sleep holds the render until its timer fires', async (t) => {
  const { evaluate } = await expressions(t)
  const realSetTimeout = setTimeout
  const steps = []
  t.capture(globalThis, 'setTimeout', (fire, ms, ...rest) => {
    if (ms !== 60_000) return realSetTimeout(fire, ms, ...rest)
    setImmediate(() => {
      steps.push('fired')
      fire()
    })
  })
  t.strictSame(await evaluate('(await sleep("60000"), it.steps)', { steps }), ['fired'])
})

test('a helper that is passed on as a function ignores an index', async (t) => {
  const { evaluate, give, areRefused } = await expressions(t)
  await give([
    ['Array.from([1234.5, 7], formatNumber)', ['1,234.5', '7']],
    ['Array.from([0, "2026-03-01"], formatDate)', ['1/1/1970', '3/1/2026']],
    ['Array.from([0], parseDate)', ['1970-01-01T00:00:00.000Z']],
    ['[T, THtml].map((translate) => Array.from("ab", translate))', [['a', 'b'], ['a', 'b']]],
    ['"1000 or 2000".replace(/\\d+/g, formatNumber)', '1,000 or 2,000'],
    ['((format) => format(0.5, { style: "percent" }))(formatNumber)', '50%'],
    ['((query) => Array.from("ab", query))((name, i) => name + i)', ['a0', 'b1']]
  ])
  for (const name of ['header', 'query', 'form', 'cookie']) {
    t.strictSame(await evaluate(`[Array.from("ab", ${name}), ${name}("a", 1)]`, {}, { request: {} }), [['', ''], 1], name)
  }
  await areRefused([['Array.from([1], (price) => formatNumber(price, 2))', /as an object/]])
})
