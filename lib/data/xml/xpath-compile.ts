// Parses an XPath expression into fontoxpath's syntax tree (XQueryX), and changes that tree in two ways.
// Names: one without a prefix matches in any namespace, and a prefix's namespace comes in a variable.
// Time: fontoxpath's sorting of nodes and its `distinct-values` are quadratic, so the functions here do that work.
import type { Element } from 'slimdom'
import { fontoxpath, slimdom } from '../../base/libraries.js'
import { Memo } from '../../base/memo.js'
import type { Placed } from './dom.js'

const XQUERYX = 'http://www.w3.org/2005/XQueryX'
const OURS = 'urn:fastify-render-request'
/** fontoxpath never forgets what it has compiled, and a template may build its expressions in a loop. */
const MAX_KEPT = 1000

const NODE_FUNCTIONS: Record<string, (left: Placed[], right: Placed[]) => Placed[]> = {
  unionOp: (left, right) => inOrder(left.concat(right)),
  intersectOp: (left, right) => byMembership(left, new Set(right), true),
  exceptOp: (left, right) => byMembership(left, new Set(right), false)
}

export interface Query {
  tree: Element
  /** The prefixes in its names. Each needs a value for the variable `namespaceVariable(prefix)`. */
  prefixes: Set<string>
  /** Whether fontoxpath may keep its compiled form. */
  isKept: boolean
}

const queries = new Memo<Query>()
let isRegistered = false
let compiled = 0
let variables = 0

export function namespaceVariable (prefix: string): string {
  return `__xmlns.${prefix}`
}

export function compileXPath (expression: string, firstOnly: boolean): Query {
  const key = `${Number(firstOnly)}${expression}`
  const known = queries.get(key)
  if (known !== undefined) return known

  if (!isRegistered) registerFunctions()
  const tree = parse(expression)
  const prefixes = new Set<string>()
  const body = find(tree, 'queryBody')[0]
  if (find(body, 'commentTest').length + find(body, 'piTest').length > 0) throw new Error('comments and processing instructions are not kept')
  const paths = find(body, 'pathExpr')
  for (const step of find(body, 'stepExpr')) widenName(step, prefixes)
  // Inner expressions come first, so that each is in its final form when the one around it moves it.
  for (const path of paths.reverse()) splitPath(path)
  for (const name in NODE_FUNCTIONS) {
    for (const operator of find(body, name).reverse()) {
      operator.replaceWith(fill(call(name, '$_', '$_'), ...operator.children.map((operand) => operand.children[0])))
    }
  }
  replaceDistinctValues(body)
  if (firstOnly) body.append(fill('($_)[1]', body.children[0]))
  return queries.keep(key, { tree, prefixes, isKept: ++compiled <= MAX_KEPT })
}

function registerFunctions (): void {
  const { registerCustomXPathFunction } = fontoxpath()
  for (const [localName, run] of Object.entries(NODE_FUNCTIONS)) {
    registerCustomXPathFunction({ namespaceURI: OURS, localName }, ['array(*)', 'array(*)'], 'node()*', (_context, left, right) => run(left, right))
  }
  registerCustomXPathFunction({ namespaceURI: OURS, localName: 'firstPositions' }, ['array(*)'], 'xs:integer*', (_context, values) => firstPositions(values))
  isRegistered = true
}

// fontoxpath passes attributes to a custom function only inside an array.
function call (name: string, left: string, right: string): string {
  return `Q{${OURS}}${name}(array { ${left} }, array { ${right} })`
}

// fontoxpath refuses two variables of one name in some nested scopes.
function freshVariable (): string {
  return `$__v${variables++}`
}

/** Where each value first occurs, counted from 1. */
function firstPositions (values: unknown[]): number[] {
  const firsts = new Map<unknown, number>()
  values.forEach((value, i) => {
    const key = typeof value === 'object' ? JSON.stringify(value) : value
    if (!firsts.has(key)) firsts.set(key, i + 1)
  })
  return [...firsts.values()]
}

/** fontoxpath's own `distinct-values` compares every pair. */
function replaceDistinctValues (body: Element): void {
  for (const use of find(body, 'functionCallExpr').reverse()) {
    const [name, { children: given }] = use.children
    if (name.textContent !== 'distinct-values' || given.length !== 1 || given[0].localName === 'argumentPlaceholder') continue
    const all = freshVariable()
    use.replaceWith(fill(`let ${all} := array { data($_) } return Q{${OURS}}firstPositions(${all}) ! ${all}(.)`, given[0]))
  }
}

function byMembership (nodes: Placed[], others: Set<Placed>, isMember: boolean): Placed[] {
  return inOrder(nodes.filter((node) => others.has(node) === isMember))
}

function inOrder (nodes: Placed[]): Placed[] {
  return nodes.sort((a, b) => a.position - b.position).filter((node, i) => node !== nodes[i - 1])
}

function parse (expression: string): Element {
  const { parseScript, evaluateXPath } = fontoxpath()
  return parseScript<Element>(expression, { language: evaluateXPath.XPATH_3_1_LANGUAGE, annotateAst: false }, new (slimdom().Document)())
}

function find (root: Element, name: string): Element[] {
  return root.getElementsByTagNameNS(XQUERYX, name)
}

function child (parent: Element | undefined, name: string): Element | undefined {
  return parent?.children.find((element) => element.localName === name)
}

function create (beside: Element, name: string, ...children: Element[]): Element {
  const element = slimdom().unsafeCreateElement(beside.ownerDocument!, name, XQUERYX, 'xqx')
  element.append(...children)
  return element
}

/** The syntax tree of `pattern`, with `parts` in the places of its `$_`. */
function fill (pattern: string, ...parts: Element[]): Element {
  const [body] = find(parse(pattern), 'queryBody')
  find(body, 'varRef').filter((variable) => variable.textContent === '_').forEach((hole, i) => hole.replaceWith(create(hole, 'sequenceExpr', parts[i])))
  return body.children[0]
}

/** Turns `a` into `*:a`, and `p:a` into `*:a[namespace-uri() = $p]`. A client's namespaces then never cause a compilation. */
function widenName (step: Element, prefixes: Set<string>): void {
  if (child(step, 'xpathAxis') === undefined) return
  const test = step.children[1]
  const name = test.localName === 'nameTest' ? test : find(test, 'QName')[0] as Element | undefined
  const isPrefixedStar = test.localName === 'Wildcard' && test.firstElementChild?.localName === 'NCName'
  if (!isPrefixedStar && (name === undefined || name.hasAttributeNS(XQUERYX, 'URI'))) return

  const prefix = (isPrefixedStar ? test.children[0].textContent : name?.getAttributeNS(XQUERYX, 'prefix')) ?? ''
  const widened = fill(`${isPrefixedStar ? '*' : `*:${name?.textContent}`}[namespace-uri() = $${namespaceVariable(prefix)}]`)
  test.replaceWith(find(widened, 'Wildcard')[0])
  if (prefix === '') return

  prefixes.add(prefix)
  const [predicates] = find(widened, 'predicates')
  const own = child(step, 'predicates')
  if (own === undefined) step.append(predicates)
  else own.prepend(predicates.children[0])
}

function axisOf (step: Element): string | undefined {
  return child(step, 'xpathAxis')?.textContent ?? undefined
}

/** Turns `a/b` into `sorted(a ! b)`, which means the same. */
function splitPath (path: Element): void {
  const steps = shorten(path)
  // fontoxpath needs no sorting for these, except that it puts `@*` in the order of the alphabet.
  const isPlain = steps.length === 1
    ? axisOf(steps[0]) !== 'attribute' || child(steps[0], 'Wildcard')?.children.length !== 0
    : steps.every((step) => step.localName === 'rootExpr' || axisOf(step) === 'child') ||
      (steps.length === 2 && steps[0].localName === 'rootExpr' && axisOf(steps[1]) === 'descendant')
  if (isPlain) return

  const [first, ...rest] = steps
  const sorted = (nodes: string): string => call('unionOp', nodes, '')
  let result = create(path, 'pathExpr', first)
  if (rest.length === 0) result = fill(sorted('$_'), result)
  for (const step of rest) {
    // A step such as `string(.)` gives values, which keep their order.
    const all = freshVariable()
    const pattern = axisOf(step) === undefined
      ? `let ${all} := $_ ! $_ return if (${all} instance of node()+) then ${sorted(all)} else ${all}`
      : sorted('$_ ! $_')
    result = fill(pattern, result, create(path, 'pathExpr', step))
  }
  path.replaceChildren(create(path, 'stepExpr', create(path, 'filterExpr', create(path, 'sequenceExpr', result))))
}

/** Turns `//a` into `/descendant::a`, which saves a step from every node. A predicate may count positions, so it rules that out. */
function shorten (path: Element): Element[] {
  for (const step of path.children) {
    const next = step.nextElementSibling
    const isAnyDepth = axisOf(step) === 'descendant-or-self' && step.lastElementChild?.localName === 'anyKindTest'
    if (!isAnyDepth || next === null || axisOf(next) !== 'child' || child(next, 'predicates') !== undefined) continue
    next.children[0].textContent = 'descendant'
    step.remove()
  }
  return path.children
}
