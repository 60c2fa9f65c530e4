import { test } from 'tap'
import { toConfig } from '../../../dist/lib/engine/options.js'
import { View } from '../../../dist/lib/message/view.js'
import { createEnvironment } from '../../../dist/lib/render/helpers/index.js'
import { ResponseDraft } from '../../../dist/lib/render/response-draft.js'
import { REQUEST_FIELDS } from '../../../dist/lib/template/analysis/request-fields.js'
import { RESPONSE_FIELDS, RESPONSE_METHODS } from '../../../dist/lib/template/analysis/response-methods.js'
import { standalone } from '../../helper.js'

const SENTENCE = /^\S.*\.$/
const { builtIns } = createEnvironment(toConfig({}))
const membersOf = ({ prototype }) => Object.getOwnPropertyNames(prototype).filter((name) => name !== 'constructor')

test('every built-in and every method of response has its facts', async (t) => {
  const all = [...builtIns.values(), ...RESPONSE_METHODS.values()]
  for (const { name, help, gives, from, needs = [], guards = {}, parameters } of all) {
    t.match({ help, gives, from }, { help: SENTENCE, gives: String, from: Array }, name)
    const named = [...from, ...needs, ...Object.keys(guards)]
    t.strictSame(named.filter((parameter) => !parameters.includes(parameter)), [], `${name} names only its parameters`)
  }
})

test('every field of request and of response is declared', async (t) => {
  t.strictSame([...REQUEST_FIELDS.keys()].sort(), membersOf(View).sort())
  for (const [name, { help }] of REQUEST_FIELDS) t.match(help, SENTENCE, name)
  t.strictSame(RESPONSE_FIELDS.toSorted(), [...membersOf(ResponseDraft), ...Object.keys(new ResponseDraft(0))].sort())
})

test('what a built-in does with an argument agrees with its facts', async (t) => {
  const MARK = '<mark>'
  const TYPES = { number: 'number', boolean: 'boolean' }
  const results = []
  const keep = (value) => results.push(value)
  const renderer = await standalone(t, { helpers: { keep }, logger: { warn () {}, error () {} } })

  let calls = 0
  for (const { name, parameters, gives, from, encoding, isAsync } of builtIns.values()) {
    for (const marked of isAsync ? [] : parameters) {
      const args = parameters.map((parameter) => parameter === marked ? 'it.mark' : "'1'")
      await renderer.templates.update('a', `<% keep(${name}(${args})) %>`)
      await renderer.renderRequest('a', { mark: MARK }, { request: {} }).catch(() => {})
      for (const result of results.splice(0)) {
        calls++
        if (gives in TYPES) t.type(result, TYPES[gives], `${name} gives a ${gives}`)
        const passes = JSON.stringify(result ?? '').toLowerCase().includes(MARK)
        if (passes) t.ok(from.includes(marked), `${name} passes "${marked}" on`)
        if (passes && gives !== 'markup' && name !== 'THtml') t.ok([undefined, 'json'].includes(encoding), `${name} does not encode it`)
      }
    }
  }
  t.ok(calls > 40, `${calls} calls gave a result`)
})
