// A query that only goes downwards is answered without fontoxpath, and nothing but its speed may show that.
import assert from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { fontoxpath } from '../../../dist/lib/base/libraries.js'
import { XmlMatch } from '../../../dist/lib/data/xml/match.js'
import { parseXml } from '../../../dist/lib/data/xml/parse.js'
import { compileXPath } from '../../../dist/lib/data/xml/xpath/compile.js'
import { xpathHelpers } from '../../../dist/lib/render/helpers/xpath.js'
import { documents as oddDocuments } from '../../data/xml-documents.js'

const limits = { xpathNodes: 1e6, xpathSteps: 2e6 }
const [xpath, xpathAll] = Object.values(xpathHelpers({ limits })).map(({ run }) => run)
const parse = (xml) => parseXml(xml, 256, Infinity)
const isDownward = (expression) => compileXPath(expression, false).downward !== undefined
/** The same nodes, by a query that only fontoxpath can run. */
const general = (expression) => `(${expression})[true()]`

/** Tells whether `work` has had fontoxpath evaluate a query. */
function usesFontoxpath (work) {
  const library = fontoxpath()
  const { evaluateXPath } = library
  let isUsed = false
  library.evaluateXPath = new Proxy(evaluateXPath, {
    apply (...call) {
      isUsed = true
      return Reflect.apply(...call)
    }
  })
  try {
    work()
  } finally {
    library.evaluateXPath = evaluateXPath
  }
  return isUsed
}

const name = fc.constantFrom('a', 'a', 'b', 'p:a', 'q:b', 'ab')
const attributes = fc.subarray([' id="1"', " p:id='2'", ' q:id="x"', ' k="a>b"', ' xmlns="urn:d"', ' xmlns:p="urn:2"'])
const text = fc.constantFrom('1', '2', '02', 'x', 'a', '<![CDATA[x]]>', '<!-- <a> -->', '&#120;', 'long '.repeat(60))
const { element } = fc.letrec((tie) => ({
  element: fc.tuple(name, attributes, fc.array(tie('content'), { maxLength: 4 })).map(([name, attributes, content]) => {
    return `<${name}${attributes.join('')}>${content.join('')}</${name}>`
  }),
  content: fc.oneof({ maxDepth: 3 }, text, tie('element'), tie('element'))
}))
// Many siblings are searched through an index.
const siblings = fc.constantFrom('', '', '<b>1</b><ab/><a id="1">x</a>'.repeat(6))
const denseDocuments = fc.tuple(fc.array(element, { minLength: 2, maxLength: 5 }), siblings).map(([elements, more]) => {
  return `<a xmlns:p="urn:p" xmlns:q="urn:q">${elements.join('')}${more}</a>`
})
const documents = fc.oneof({ weight: 9, arbitrary: denseDocuments }, oddDocuments)

const predicate = fc.constantFrom(
  '[1]', '[2]', '[0]', '[$n]', '[@id]', '[b]', '[@id = "1"]', '[@id = $v]', '[$v = @p:id]', '[@* = "x"]', '[a = "x"]',
  '[. = $v]', '[text() = "1"]', '[a/@id = 1]', '[@Q = 1]', '[*[2]/a]', '[@p:id = 2.0]', '[a[@id = "1"]]'
)
const predicates = fc.oneof(fc.constant([]), fc.array(predicate, { maxLength: 2 })).map((all) => all.join(''))
const step = fc.tuple(fc.constantFrom('a', 'a', 'b', '*', '*', 'p:a', 'q:*'), predicates).map((all) => all.join(''))
const ending = fc.constantFrom(
  '', '', '', '/@id', '//@id', '/@p:id', '/@*', '/@xmlns', '/@id[. = "1"]', '/text()', '//text()[1]', '/.', '/@id/a'
)
const separator = fc.constantFrom('/', '//', '//')
const paths = fc.tuple(fc.constantFrom('', '.'), fc.array(fc.tuple(separator, step), { minLength: 1, maxLength: 3 }), ending)
  .map((parts) => parts.flat(2).join(''))
const expressions = fc.oneof({ weight: 5, arbitrary: paths }, paths.map((path) => `(${path})[2]`))
const options = fc.record({
  variables: fc.record({ v: fc.constantFrom('x', '1', ['2', 'x'], 2, true, undefined), n: fc.constantFrom(1, 2, '2') }),
  namespaces: fc.constantFrom({}, {}, { p: 'urn:d' }, { q: '' })
})

/** Each match as its place and its copy, and the text of the first. Or else the error. */
function outcome (xml, contextIndex, expression, options) {
  const tree = parse(xml)
  const context = contextIndex === 0 ? tree : xpathAll(tree, '//*')[contextIndex - 1] ?? tree
  try {
    const matches = xpathAll(context, expression, options)
    const places = matches.map((match) => XmlMatch.nodeOf(match).start)
    return { first: xpath(context, expression, options), places, copies: matches.map((match) => match.toMarkup(true)) }
  } catch (error) {
    return { error: error.message }
  }
}

t.test('a downward query gives what fontoxpath gives', async (t) => {
  const runs = fc.array(fc.tuple(documents, fc.nat(2), options), { minLength: 4, maxLength: 4 })
  let withMatches = 0
  let answeredDownward = 0
  fc.assert(fc.property(expressions, runs, (expression, runs) => {
    assert.ok(isDownward(expression) && !isDownward(general(expression)))
    for (const [xml, contextIndex, options] of runs) {
      const expected = outcome(xml, contextIndex, general(expression), options)
      const compare = () => assert.deepStrictEqual(outcome(xml, contextIndex, expression, options), expected)
      const fellBack = usesFontoxpath(compare)
      if (expected.first !== undefined) withMatches++
      if (expected.first !== undefined && !fellBack) answeredDownward++
    }
  }), { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 120) })
  t.ok(withMatches > 100, `${withMatches} runs had matches`)
  // A value that needs XPath's rules for types falls back, and fontoxpath is then compared with itself.
  t.ok(answeredDownward > 0.8 * withMatches, `${answeredDownward} of them were answered without fontoxpath`)
})

t.test('the usual queries are answered without fontoxpath', async (t) => {
  const tree = parse('<r><a k="1"><b>x</b></a><a k="2"><b>y</b></a></r>')
  for (const expression of ['r/a[2]/b', '//a[@k = "2"]/b', '//a[@k = $k]/b/text()', '(//b)[2]']) {
    const check = (query) => () => t.equal(xpath(tree, query, { variables: { k: 2 } }), 'y', query)
    t.equal(usesFontoxpath(check(expression)), false)
    t.equal(usesFontoxpath(check(general(expression))), true)
  }
})

t.test('what looks downward but is not goes to fontoxpath', async (t) => {
  const tree = parse('<r><a k="1" b="2"><a>x</a></a><a k="1e0"/></r>')
  for (const [expression, expected] of [
    ['r/a[last()]/@k', ['1e0']], ['r/a[.//a]/@k', ['1']], ['r/a[/r]/@k', ['1', '1e0']], ['r/a[1]//.', ['x', 'x', 'x']],
    ['//a[@k != "1"]/@k', ['1e0']], ['(//a, //@b)[4]', ['2']], ['//Q{urn:a}a', []], ['//a/@k[2]', []]
  ]) {
    t.notOk(isDownward(expression), expression)
    t.strictSame(xpathAll(tree, expression).map(String), expected, expression)
  }
  t.strictSame(xpathAll(tree, '//a[@k = 1]/@k').map(String), ['1', '1e0'])
  t.throws(() => xpath(tree, '//a[@k = $none]'), /XPST0008/)
})
