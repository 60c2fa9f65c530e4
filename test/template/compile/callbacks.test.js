import { test } from 'tap'
import { toConfig } from '../../../dist/lib/engine/options.js'
import { createEnvironment } from '../../../dist/lib/render/helpers/index.js'
import { renderer, standalone } from '../../helper.js'

const LISTS = [['a b', '12', '2026-03-01'], [['a', 'b'], ['c', 'd']], [{ a: [1] }, { b: 2 }]]

test('as a callback, every built-in gets the item alone', async (t) => {
  const own = await standalone(t, { templates: { 12: '', 'a b': '', '2026-03-01': '' }, logger: { warn () {}, error () {} } })
  async function outcomesOf (code) {
    await own.templates.update('page', `<%= ${code} %>`)
    const render = (list) => own.renderRequest('page', { list }, { request: { url: '/?12=x' } }).catch(({ code }) => code)
    return await Promise.all(LISTS.map(render))
  }

  for (const { name, parameters, isAsync } of createEnvironment(toConfig({})).builtIns.values()) {
    if (isAsync || parameters.length === 0) continue
    const expected = await outcomesOf(`it.list.map((item) => ${name}(item))`)
    for (const code of [`it.list.map(${name})`, `Array.from(it.list, ${name})`, `((f) => it.list.map(f))(${name})`]) {
      t.strictSame(await outcomesOf(code), expected, code)
    }
  }
})

test('an index is no indent and no separator, also where a library calls back', async (t) => {
  const render = await renderer(t, 'txt', { helpers: { each: (list, callback) => list.map(callback) } })
  const list = [[1, 2], [3, 4]]
  for (const [code, expected] of [
    ['it.list.map(toJson)', '["[1,2]","[3,4]"]'],
    ['each(it.list, toJson)', '["[1,2]","[3,4]"]'],
    ['it.list.map(join)', '["12","34"]'],
    ['((write) => write(it.list[0], 1))(toJson)', '[\n 1,\n 2\n]']
  ]) t.equal(await render(`<%= ${code} %>`, { list }), expected, code)
})

test('a helper with bound arguments keeps them', async (t) => {
  t.equal(await (await renderer(t, 'txt'))("<%= [1, 2].map(repeat.bind(null, 'a')) %>"), '["a","aa"]')
})
