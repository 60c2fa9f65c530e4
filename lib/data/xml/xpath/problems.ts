// Says why an expression cannot run, and what to write instead.
import { messageOf } from '../../../base/errors.js'
import { fontoxpath } from '../../../base/libraries.js'
import { childOf, findAll, parse, prefixOf, uriOf, type XPathAst } from './syntax-tree.js'

const USE_FORMAT_DATE = 'use the helper formatDate'
const USE_REGEXP = "use JavaScript's RegExp"

/** For the functions of XPath 3.1 that fontoxpath lacks, and that a template has another way to. */
const ALTERNATIVES = new Map([
  ['format-number', 'use the helper formatNumber'],
  ['format-date', USE_FORMAT_DATE],
  ['format-dateTime', USE_FORMAT_DATE],
  ['format-time', USE_FORMAT_DATE],
  ['adjust-date-to-timezone', USE_FORMAT_DATE],
  ['adjust-dateTime-to-timezone', USE_FORMAT_DATE],
  ['adjust-time-to-timezone', USE_FORMAT_DATE],
  ['parse-ietf-date', 'use the helper parseDate'],
  ['parse-xml', 'use the helper parseXml'],
  ['parse-xml-fragment', 'use the helper parseXml'],
  ['sort', "use the helper xpathAll, and JavaScript's sort on its result"],
  ['analyze-string', USE_REGEXP],
  ['normalize-unicode', "use JavaScript's normalize"],
  ['resolve-uri', "use JavaScript's URL"],
  ['nilled', 'read @xsi:nil'],
  ['in-scope-prefixes', 'use namespace-uri()'],
  ['namespace-uri-for-prefix', 'use namespace-uri()']
])

/** How many arguments these take with flags, which fontoxpath does not support. */
const ARITY_WITH_FLAGS = new Map([['matches', 3], ['tokenize', 3], ['replace', 4]])

interface FunctionUse {
  name: XPathAst
  arity: number
}

export function assertSupported (body: XPathAst): void {
  const asksForComments = findAll(body, 'commentTest').length + findAll(body, 'piTest').length > 0
  if (asksForComments) throw new Error('comments and processing instructions are not kept')
}

/** Why the expression cannot run, on any document and with any variables. It is a clause for a message. */
export function xpathProblem (expression: string): string | undefined {
  try {
    const body = parse(expression)
    assertSupported(body)
    return functionsIn(body).map(problemWithFunction).find((problem) => problem !== undefined)
  } catch (error) {
    return syntaxProblem(expression, error) ?? summaryOf(error)
  }
}

export function summaryOf (error: unknown): string {
  return messageOf(error).split('\n')[0].slice(0, 200)
}

/** fontoxpath's own message quotes the expression, which is template source, and lists every token that it knows. */
function syntaxProblem (expression: string, error: unknown): string | undefined {
  const { position } = error as { position?: { start: { offset: number } } }
  if (position === undefined) return undefined

  const before = expression.slice(0, position.start.offset)
  if (before.endsWith('namespace') && expression.startsWith('::', before.length)) {
    return 'the namespace axis is not supported: use namespace-uri()'
  }
  const lines = before.split('\n')
  const line = lines.length === 1 ? '' : `line ${lines.length}, `
  return `it is not valid XPath at ${line}character ${lines[lines.length - 1].length + 1}`
}

function functionsIn (body: XPathAst): FunctionUse[] {
  const calls = findAll(body, 'functionCallExpr').map(({ children: [name, given] }) => {
    return { name, arity: given.children.length }
  })
  const references = findAll(body, 'namedFunctionRef').map(({ children: [name, arity] }) => {
    return { name, arity: Number(arity.textContent) }
  })
  // In `a => f(b)`, the value before the arrow is the first argument.
  const arrows = findAll(body, 'arrowExpr').flatMap((arrow) => {
    const name = childOf(arrow, 'EQName')
    return name === undefined ? [] : { name, arity: 1 + childOf(arrow, 'arguments')!.children.length }
  })
  return [...calls, ...references, ...arrows]
}

function problemWithFunction ({ name, arity }: FunctionUse): string | undefined {
  const localName = name.textContent ?? ''
  const isStandard = uriOf(name) === undefined && ['', 'fn'].includes(prefixOf(name))
  const hasFlags = isStandard && ARITY_WITH_FLAGS.get(localName) === arity
  if (hasFlags) return `${localName}() takes no flags here: ${USE_REGEXP}`

  try {
    const { evaluateXPathToBoolean } = fontoxpath()
    evaluateXPathToBoolean(`exists(${writtenName(name)}#${arity})`, null, null, null, { disableCache: true })
    return undefined
  } catch (error) {
    const alternative = isStandard ? ALTERNATIVES.get(localName) : undefined
    if (alternative !== undefined) return `the function ${localName}() is not supported: ${alternative}`
    // fontoxpath suggests the nearest name, and writes each name with its namespace.
    return summaryOf(messageOf(error).replaceAll('Q{http://www.w3.org/2005/xpath-functions}', ''))
  }
}

function writtenName (name: XPathAst): string {
  const [uri, prefix] = [uriOf(name), prefixOf(name)]
  if (uri !== undefined) return `Q{${uri}}${name.textContent}`
  return prefix === '' ? `${name.textContent}` : `${prefix}:${name.textContent}`
}
