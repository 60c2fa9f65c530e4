// `request.xml` builds its large parts when they are read, and nothing but its speed may show that.
import assert from 'node:assert'
import { inspect } from 'node:util'
import { deserialize, serialize } from 'node:v8'
import fc from 'fast-check'
import t from 'tap'
import { post, refused, viewApp, XML } from '../message/support.js'
import { documents } from './xml-documents.js'

const app = await viewApp(t, { limits: { depth: 400 } })
let latest
app.post('/keep', (request, reply) => {
  latest = request.extractRequest().xml
  reply.send()
})

async function lazy (xml) {
  assert.equal((await post(app, '/keep', XML, xml)).statusCode, 200)
  return latest
}

/** A document that nests this deep is built at once. */
async function whole (xml) {
  const deep = await lazy(`<w>${xml.replace(/^<\?xml.*?>/, '')}${'<d>'.repeat(300)}${'</d>'.repeat(300)}</w>`)
  delete deep.w.d
  return deep.w
}

const isUnbuilt = (element, key) => Object.getOwnPropertyDescriptor(element, key).get !== undefined
const hasUnbuilt = (node) => typeof node === 'object' && Object.keys(node).some((key) => isUnbuilt(node, key) || hasUnbuilt(node[key]))
const ORDER = `<Order id="7">note${'<Line><Qty>1</Qty></Line>'.repeat(2000)}<Total>9</Total></Order>`

t.test('a tree read in any order equals the tree built whole', async (t) => {
  let withUnbuiltParts = 0
  await fc.assert(fc.asyncProperty(documents, fc.array(fc.array(fc.nat())), async (xml, walks) => {
    const [tree, expected] = [await lazy(xml), await whole(xml)]
    assert.ok(!hasUnbuilt(expected))
    if (hasUnbuilt(tree)) withUnbuiltParts++
    for (const walk of walks) {
      walk.reduce((node, choice) => typeof node === 'string' ? node : node[Object.keys(node)[choice % Object.keys(node).length]], tree)
    }
    assert.equal(JSON.stringify(tree), JSON.stringify(expected))
    assert.deepStrictEqual(await lazy(xml), expected)
  }), { seed: 1, numRuns: 150 })
  t.ok(withUnbuiltParts > 30)
})

t.test('a small element is read without its bulky siblings', async (t) => {
  const { Order } = await lazy(ORDER)
  t.strictSame([Order['@id'], Order.Total, Object.keys(Order)], ['7', '9', ['@id', 'Line', 'Total', '#text']])
  t.ok(isUnbuilt(Order, 'Line'))
  t.equal(Order.Line, Order.Line)
  t.notOk(isUnbuilt(Order, 'Line'))

  const { r } = await lazy(`<r>${Array.from({ length: 3000 }, (_, i) => `<f${i}>${i}</f${i}>`).join('')}</r>`)
  t.equal(r.f2999, '2999')
  t.ok(isUnbuilt(r, 'f1500'))
})

t.test('copies and logs hold the unread parts', async (t) => {
  const expected = await whole(ORDER)
  const spread = (tree) => ({ ...tree.Order })
  const throughV8 = (tree) => deserialize(serialize(tree))
  for (const copy of [JSON.stringify, structuredClone, spread, throughV8, inspect]) {
    assert.deepStrictEqual(copy(await lazy(ORDER)), copy(expected))
  }
  t.match(inspect(await lazy(ORDER), { depth: 3 }), "Line: [\n      { Qty: '1' }")
  const tree = await lazy(ORDER)
  t.strictSame([Reflect.ownKeys(tree), Reflect.ownKeys(tree.Order)], [['Order'], ['@id', 'Line', 'Total', '#text']])
})

t.test('an unread part can be assigned, deleted, sealed and frozen', async (t) => {
  const order = async () => (await lazy(ORDER)).Order
  const [assigned, deleted, sealed, frozen] = [await order(), await order(), await order(), await order()]
  assigned.Line = 'new'
  t.equal(JSON.stringify(assigned), '{"@id":"7","Line":"new","Total":"9","#text":"note"}')
  delete deleted.Line
  t.strictSame([deleted.Line, Object.keys(deleted)], [undefined, ['@id', 'Total', '#text']])
  Object.seal(sealed).Line = 'new'
  t.equal(sealed.Line, 'new')
  Object.freeze(frozen)
  t.throws(() => { frozen.Line = 'new' }, TypeError)
  t.equal(frozen.Line.length, 2000)
  t.equal(frozen.Line, frozen.Line)
})

t.test('a fault in a part that is never read gives 400', async (t) => {
  refused(t, await post(app, '/keep', XML, ORDER.replace('<Total>', '<Line>&nbsp;</Line><Total>')), 'INVALID_BODY', /&nbsp; is not declared/)
})
