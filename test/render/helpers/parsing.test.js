import t from 'tap'
import { failure } from '../../helper.js'
import { expressions } from './evaluate.js'

const { evaluate, give, areRefused, areBadRequests } = await expressions(t)

t.test('parseNumber reads a decimal as XML Schema writes it', async (t) => {
  for (const [text, expected] of [
    ['007', 7], ['+1', 1], ['.5', 0.5], ['-.5', -0.5], ['5.', 5], [' \r\n\t12.50 ', 12.5], ['000', 0], ['-007', -7],
    ['100', 100], ['00.05', 0.05], ['1.5E3', 1500], ['1.e2', 100], ['0e1', 0], ['0.', 0], [7, 7]
  ]) t.equal(await evaluate('parseNumber(it.text)', { text }), expected, String(text))
  await give([
    ['["", " ", null, undefined].map(parseNumber).map((value) => typeof value)', Array(4).fill('undefined')],
    ['parseNumber("+009007199254740993") === 9007199254740993n', true]
  ])
})

t.test('parseNumber keeps the digits under exactNumbers', async (t) => {
  const exact = await expressions(t, { exactNumbers: true })
  await exact.give([['toJson(["012.50", "+.10", "7"].map(parseNumber))', '[12.50,0.10,7]']])
})

t.test('parseNumber refuses what is no number', async () => {
  const texts = ['two', '1,5', '1 000', '.', '+', '--1', '0x10', 'NaN', 'INF', '1e999', 'true', '[1]', '"1"']
  await areBadRequests([...texts.map((text) => `parseNumber('${text}')`), 'parseNumber("9".repeat(5000))'])
})

t.test('decodeText decodes as a body is decoded', async (t) => {
  await give([
    ['decodeText(Buffer.from([0x80, 0xe9]), "windows-1252")', '€é'],
    ['decodeText(new Uint8Array([0, 0x93, 0xfa]).subarray(1), "Shift_JIS")', '日'],
    ['decodeText(Buffer.from("\\ufeffé", "utf16le"), "latin1")', 'é'],
    ['[Buffer.from("é"), undefined].map(decodeText)', ['é', '']]
  ])
  await areBadRequests(['decodeText(Buffer.from([0xe9]))', 'decodeText(Buffer.from([0xe9]), "us-ascii")'])
  await areRefused([['decodeText("é", "latin1")', /takes bytes/], ['decodeText(Buffer.from("a"), 1252)', /as text/]])
  t.match(await failure(evaluate('decodeText(Buffer.from("a"), "nope")')), { statusCode: 415, message: /"nope"/ })
})
