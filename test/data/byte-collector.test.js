import { test } from 'tap'
import { ByteCollector } from '../../dist/lib/data/byte-collector.js'

test('many small chunks keep their order, and a character may be split between them', async (t) => {
  const sent = Buffer.from(Array.from({ length: 300 }, (_, i) => `é${i}`).join(''))
  const collector = new ByteCollector(sent.length)
  t.ok([...sent].every((byte) => collector.add(Uint8Array.of(byte))))
  t.equal(collector.isUtf8, true)
  t.ok(collector.bytes.equals(sent))
})

test('a chunk past the limit is refused whole', async (t) => {
  const collector = new ByteCollector(3)
  t.equal(collector.bytes.length, 0)
  t.strictSame([collector.add(Uint8Array.of(0xff, 1)), collector.add(Uint8Array.of(2, 3))], [true, false])
  t.strictSame([collector.size, collector.isUtf8, collector.bytes.toString('hex')], [2, false, 'ff01'])
})
