import { test } from 'tap'
import { failure } from '../../helper.js'
import { expressions } from './evaluate.js'

// Test case 2 of RFC 4231.
const DATA = '"what do ya want for nothing?"'
const DIGEST = Buffer.from('5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843', 'hex')

test('hmac signs text or bytes', async (t) => {
  const { give } = await expressions(t)
  await give([
    [`hmac("sha256", "Jefe", ${DATA})`, DIGEST.toString('hex')],
    [`hmac("sha256", Buffer.from("Jefe"), new TextEncoder().encode(${DATA}), "base64")`, DIGEST.toString('base64')],
    [`hmac("sha256", "Jefe", ${DATA}, "base64url")`, DIGEST.toString('base64url')],
    ['hmac("sha1", "k", "").length', 40]
  ])
})

test('hmac gives no signature without a secret, or over an object', async (t) => {
  const { areRefused, evaluate } = await expressions(t)
  await areRefused([
    ...['undefined', 'null', '""', 'Buffer.alloc(0)', '{}'].map((secret) => [`hmac("sha256", ${secret}, "a")`, /hmac takes a secret/]),
    ...['{ a: 1 }', '["a"]', 'undefined'].map((data) => [`hmac("sha256", "k", ${data})`, /request\.bytes/]),
    ['hmac("sha256", "k", "a", "utf8")', /hex, base64, base64url/], ['hmac("sha999", "k", "a")', /name of a hash/]
  ])
  t.notMatch((await failure(evaluate('hmac(it.secret, "sha256", "a")', { secret: 'hunter2' }))).message, 'hunter2')
})

test('safeEqual is true only for equal values that are not empty', async (t) => {
  const { give } = await expressions(t)
  await give(['"é", "é"', '"é", Buffer.from("é")', '12, "12"', '12n, new Number(12)'].map((pair) => [`safeEqual(${pair})`, true]))
  await give(['"a", "b"', '"a", "aa"', '"", ""', '', 'null, null', '"a"', 'Buffer.alloc(0), ""', '{}, {}', '["a"], "a"', 'NaN, NaN'].map((pair) => [`safeEqual(${pair})`, false]))
})
