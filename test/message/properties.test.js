import assert from 'node:assert/strict'
import fc from 'fast-check'
import { SaxesParser } from 'saxes'
import t from 'tap'
import { addViewRoute, binary, fieldOf, FORM, JSON_TYPE, MULTIPART, multipart, post, read, viewApp, XML } from './support.js'

// For a longer search: FUZZ_RUNS=20000 FUZZ_SEED=2 node test/request/properties.test.js
const { FUZZ_SEED = 1, FUZZ_RUNS = 300 } = process.env
const applyEdit = (text, [at, length, piece]) => text.slice(0, at) + piece + text.slice(at + length)
const settings = { seed: Number(FUZZ_SEED), numRuns: Number(FUZZ_RUNS), includeErrorInReport: true }
t.setTimeout(settings.numRuns * 600)

const app = await viewApp(t, { templates: { 'all.json': '<%= [request.json, request.xml, request.formAll, request.files.length] %>' } })
// Any hook of the app rules out the reuse of request.body.
app.register(async (scope) => { addViewRoute(scope, { preValidation: async () => {} }) }, { prefix: '/slow' })

function property (name, ...args) {
  t.test(name, async (t) => {
    t.setTimeout(settings.numRuns * 600)
    await t.resolves(fc.assert(fc.asyncProperty(...args), settings))
  })
}

const cuts = fc.array(fc.nat(), { maxLength: 6 })
function chunked (body, places) {
  const bytes = Buffer.from(body)
  const ends = [...places.map((place) => place % (bytes.length + 1)), bytes.length].sort((a, b) => a - b)
  return ends.map((end, i) => bytes.subarray(ends[i - 1] ?? 0, end)).filter((chunk) => chunk.length > 0)
}

function grouped (pairs) {
  const groups = new Map()
  for (const [name, value] of pairs) groups.set(name, [...groups.get(name) ?? [], value])
  return Object.fromEntries(groups)
}

const anyText = fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(...' \t\r\n&<>"\'%+=;]-0') }))
const anyName = fc.oneof(anyText, fc.constantFrom('a', '__proto__', 'constructor'))

const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(null, true, false), anyText, fc.maxSafeInteger(),
    fc.double({ noNaN: true, noDefaultInfinity: true })
      .filter((number) => !Number.isInteger(number) || Math.abs(number) >= 1e21),
    fc.bigInt({ min: 2n ** 53n, max: 2n ** 200n }).chain((big) => fc.constantFrom(big, -big)),
    fc.array(tie('json'), { maxLength: 4 }),
    fc.array(fc.tuple(anyText.filter((key) => !['__proto__', 'constructor'].includes(key)), tie('json')), { maxLength: 4 }).map(Object.fromEntries)
  )
}))

function writeJson (value) {
  if (typeof value === 'bigint') return String(value)
  if (Array.isArray(value)) return `[${value.map(writeJson)}]`
  if (typeof value !== 'object' || value === null) return JSON.stringify(value)
  return `{${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}:${writeJson(item)}`)}}`
}

property('any JSON value is read back equal, reused or parsed again, and is written back the same',
  json, cuts, fc.constantFrom(JSON_TYPE, 'application/x+json'), async (value, places, type) => {
    const sent = chunked(writeJson(value), places)
    assert.deepEqual(await read(app, 'json', type, sent), value)
    assert.deepEqual(fieldOf(await post(app, '/slow/view/json', type, sent)), value)
    assert.equal((await post(app, '/render/all', type, sent)).body, `[${writeJson(value)},null,{},0]`)
  })

property('any form is read back equal', fc.array(fc.tuple(anyName, anyText)), cuts, async (pairs, places) => {
  assert.deepEqual(await read(app, 'formAll', FORM, chunked(new URLSearchParams(pairs).toString(), places)), grouped(pairs))
})

// The format cannot tell these names from escapes, and a leading U+FEFF is a byte-order mark.
const partName = anyName.filter((name) => !/%(?:22|0D|0A)|\\\\|\\$/.test(name))
const partText = anyText.filter((text) => !text.startsWith('\ufeff'))
const quoted = (name) => `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`

property('any multipart form is read back equal',
  fc.array(fc.tuple(partName, partText)),
  fc.array(fc.tuple(partName, partName.filter(Boolean), fc.uint8Array()), { maxLength: 3 }),
  cuts,
  async (fields, files, places) => {
    const sent = chunked(multipart(
      ...fields.map(([name, value]) => [`name=${quoted(name)}`, value]),
      ...files.map(([name, filename, bytes]) => [`name=${quoted(name)}; filename=${quoted(filename)}`, bytes])
    ), places)
    assert.deepEqual(await read(app, 'formAll', MULTIPART, sent), grouped(fields))
    assert.deepEqual((await read(app, 'files', MULTIPART, sent)).map(({ field, filename, bytes }) => [field, filename, new Uint8Array(bytes)]), files)
  })

const xmlName = fc.constantFrom('a', 'b', 'é', 'x-1.y', '名', 'constructor', '__proto__', 'toString')
const xmlText = anyText.map((text) => text.replace(/[^\t\r\n -\ufffd]/g, ''))
const { element } = fc.letrec((tie) => ({
  element: fc.record({
    name: xmlName,
    prefix: fc.constantFrom('', 'p:'),
    attributes: fc.uniqueArray(fc.tuple(xmlName, xmlText), { selector: ([name]) => name, maxLength: 3 }),
    content: fc.oneof({ maxDepth: 3 }, xmlText, fc.array(tie('element'), { minLength: 1, maxLength: 3 })),
    isCdata: fc.boolean()
  })
}))

function writeXml ({ name, prefix, attributes, content, isCdata }) {
  const escape = (text) => text.replace(/[&<>"\t\r\n]/g, (character) => ({ '&': '&amp;', '<': '&lt;' })[character] ?? `&#${character.charCodeAt(0)};`)
  const open = prefix + name + attributes.map(([key, value]) => ` ${key}="${escape(value)}"`).join('')
  if (content === '') return `<${open}/>`
  if (Array.isArray(content)) return `<${open}>\n${content.map(writeXml).join('\n')}</${prefix}${name}>`
  return `<${open}>${isCdata && !/\r|]]>/.test(content) ? `<![CDATA[${content}]]>` : escape(content)}</${prefix}${name}>`
}

function nodeOf (attributes, children, text) {
  if (attributes.length + children.length === 0) return text
  return Object.fromEntries([
    ...attributes.map(([name, value]) => [`@${name}`, value]),
    ...Object.entries(grouped(children)).map(([name, nodes]) => [name, nodes.length === 1 ? nodes[0] : nodes]),
    ...text === '' ? [] : [['#text', text]]
  ])
}

function entryOf ({ name, attributes, content }) {
  return [name, Array.isArray(content) ? nodeOf(attributes, content.map(entryOf), '') : nodeOf(attributes, [], content)]
}

property('any XML tree is read back equal', element, cuts, async (root, places) => {
  assert.deepEqual(await read(app, 'xml', XML, chunked(writeXml(root), places)), Object.fromEntries([entryOf(root)]))
})

function mutations (source, pieces) {
  const edit = fc.tuple(fc.nat(source.length), fc.constantFrom(0, 0, 1, 1, 2, 5), fc.constantFrom('', ...pieces))
  return fc.array(fc.noBias(edit), { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce(applyEdit, source))
}

const DOCUMENT = '<?xml version="1.0"?><!-- c --><r k="v&amp;" j=\'2\'>\n<a>one &lt; &#65;<![CDATA[ <x> ]]>two</a><?p q?><b/><b n="1">three four</b></r>'
const XML_PIECES = [...'<>&;"\'/=!?-[] \t\r\n#xé\0', '<a>', '</a>', '<c/>', ']]>', '<!--', '-->', '<!---->', '<?p?>', '&#x0;', '&gt;', '<![CDATA[]]>', ' k="2"']
const NOISE = [...XML_PIECES, ...'{},:\\%+\xff\xc3', '__proto__', 'constructor', '1e999', '9007199254740993', '\r\n', '--b', '\xff\xfe', '&e;']
const SAMPLES = [
  [JSON_TYPE, '{"a":[1,2.5,{"b":null}],"constructor":{"c":"d\\n"}}'],
  ['application/x+json', '{"a":[9007199254740993,"é"]}'],
  [XML, DOCUMENT],
  [XML, '<?xml version="1.0" encoding="latin1"?><!DOCTYPE r [<!ENTITY e "<b k=\'&f;\'>x</b>"><!ENTITY f "&#38;#60;y">]><r k="&f;">&e;&f;</r>'],
  [FORM, 'a=1&b=%C3%A9+x&__proto__[x]=1&_charset_=utf-8'],
  [MULTIPART, multipart(['name="a"\r\nContent-Transfer-Encoding: base64', 'w6k='], ['name="f"; filename*=utf-8\'\'%41\r\nContent-Type: a/b', 'x']).toString()]
]
const charsets = fc.constantFrom('', '', '', '; charset=utf-16', '; charset=shift_jis', '; charset=x')
const prototypes = () => [Object, Array, String].map(({ prototype }) => Object.getOwnPropertyDescriptors(prototype))

property('no mutated body gives a 5xx, a hang or a changed prototype',
  fc.tuple(...SAMPLES.map(([, source]) => mutations(source, NOISE))), charsets, cuts,
  async (bodies, charset, places) => {
    const before = prototypes()
    for (const [i, [type]] of SAMPLES.entries()) {
      const response = await post(app, '/render/all', type + charset, chunked(binary(bodies[i]), places))
      assert.ok([200, 400, 413, 415].includes(response.statusCode), response.body)
    }
    assert.deepEqual(prototypes(), before)
  })

/** The tree as saxes reads it, or `undefined` if it finds a fault. */
function saxesTree (xml) {
  const open = [{ children: [], text: '' }]
  const parser = new SaxesParser()
  parser.on('opentag', () => open.push({ children: [], text: '' }))
  parser.on('text', (text) => { open.at(-1).text += text })
  parser.on('cdata', (text) => Object.assign(open.at(-1), { text: open.at(-1).text + text, hasCdata: true }))
  parser.on('closetag', ({ name, attributes }) => {
    const { children, text, hasCdata } = open.pop()
    const isLayout = children.length > 0 && !hasCdata && /^[ \t\n]*$/.test(text)
    open.at(-1).children.push([name, nodeOf(Object.entries(attributes), children, isLayout ? '' : text)])
  })
  try {
    parser.write(xml).close()
    return Object.fromEntries(open[0].children)
  } catch {
    return undefined
  }
}

// Deliberate differences: blanks may come before the declaration, and an attribute keeps its tabs and line breaks.
// saxes expands no entities and keeps prefixes, so these documents have neither.
const withSpaces = (key, value) => key.startsWith('@') ? value.replace(/[\t\n]/g, ' ') : value

property('a mutated document gets the verdict and the text that saxes gives it', fc.array(mutations(DOCUMENT, XML_PIECES), { minLength: 5, maxLength: 5 }), async (documents) => {
  // saxes lets a target run into a "?" that does not end the instruction, which XML forbids.
  for (const xml of documents.filter((xml) => !/<\?[^\s?]+\?(?!>)/.test(xml))) {
    const response = await post(app, '/view/xml', XML, xml)
    const expected = saxesTree(xml.trimStart())
    assert.equal(response.statusCode, expected === undefined ? 400 : 200, JSON.stringify(xml))
    if (expected === undefined) continue
    assert.deepEqual(JSON.parse(JSON.stringify(fieldOf(response), withSpaces)), expected, JSON.stringify(xml))
  }
})
