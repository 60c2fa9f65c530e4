// fontoxpath's sorting of nodes and its `distinct-values` take quadratic time on long lists of siblings.
// This rewrites a query so that functions of ours do that work.
import type { DomNode } from '../dom.js'
import { OWN_NAMESPACE, register } from './own-functions.js'
import { axisOf, childOf, create, fill, findAll, isAnyDepth, predicatesOf, type XPathAst } from './syntax-tree.js'

/** By the operator's type in the syntax tree. */
const SET_OPERATORS: Record<string, (left: DomNode[], right: DomNode[]) => DomNode[]> = {
  unionOp: (left, right) => inOrder(left.concat(right)),
  intersectOp: (left, right) => byMembership(left, new Set(right), true),
  exceptOp: (left, right) => byMembership(left, new Set(right), false)
}

let isRegistered = false
let variableCount = 0

export function rewriteSorting (body: XPathAst): void {
  if (!isRegistered) registerFunctions()
  for (const path of innerFirst(body, 'pathExpr')) rewritePath(path)
  for (const type of Object.keys(SET_OPERATORS)) {
    for (const operator of innerFirst(body, type)) {
      const operands = operator.children.map((operand) => operand.children[0])
      operator.replaceWith(fill(callOf(type, '$_', '$_'), ...operands))
    }
  }
  for (const call of innerFirst(body, 'functionCallExpr')) rewriteDistinctValues(call)
}

/** In this order, each is in its final form when the one around it moves it. */
function innerFirst (body: XPathAst, type: string): XPathAst[] {
  return findAll(body, type).reverse()
}

/** Turns `a/b` into `sorted(a ! b)`, which means the same. */
function rewritePath (path: XPathAst): void {
  useDescendantAxis(path)
  if (isInOrder(path.children)) return

  const [first, ...rest] = path.children
  let result = create(path, 'pathExpr', first)
  if (rest.length === 0) result = fill(sorted('$_'), result)
  for (const step of rest) {
    const pattern = axisOf(step) === undefined ? sortedIfNodes('$_ ! $_') : sorted('$_ ! $_')
    result = fill(pattern, result, create(path, 'pathExpr', step))
  }
  const inParentheses = create(path, 'filterExpr', create(path, 'sequenceExpr', result))
  path.replaceChildren(create(path, 'stepExpr', inParentheses))
}

/** Turns `//a` into `/descendant::a`, which saves a step from every node. */
function useDescendantAxis (path: XPathAst): void {
  for (const step of path.children.filter(isAnyDepth)) {
    const next = step.nextElementSibling
    // A predicate may count positions, and `//a[1]` is not `/descendant::a[1]`.
    if (next === null || axisOf(next) !== 'child' || predicatesOf(next).length > 0) continue
    childOf(next, 'xpathAxis')!.textContent = 'descendant'
    step.remove()
  }
}

/** Whether fontoxpath gives the nodes of these steps in document order, without sorting them. */
function isInOrder (steps: XPathAst[]): boolean {
  const [first] = steps
  if (steps.length === 1) {
    // It puts `@*` in the order of the alphabet.
    const isEveryAttribute = axisOf(first) === 'attribute' && childOf(first, 'Wildcard')?.children.length === 0
    return !isEveryAttribute
  }
  const isFromRoot = first.localName === 'rootExpr'
  const axes = steps.slice(isFromRoot ? 1 : 0).map(axisOf)
  return axes.every((axis) => axis === 'child') || (axes.length === 1 && axes[0] === 'descendant')
}

function rewriteDistinctValues (call: XPathAst): void {
  const [name, { children: given }] = call.children
  const hasOneArgument = given.length === 1 && given[0].localName !== 'argumentPlaceholder'
  if (name.textContent !== 'distinct-values' || !hasOneArgument) return
  const all = freshVariable()
  const pattern = `let ${all} := array { data($_) } return Q{${OWN_NAMESPACE}}firstPositions(${all}) ! ${all}(.)`
  call.replaceWith(fill(pattern, given[0]))
}

function sorted (nodes: string): string {
  return callOf('unionOp', nodes, '')
}

/** A step such as `string(.)` gives values, which keep their order. */
function sortedIfNodes (items: string): string {
  const all = freshVariable()
  return `let ${all} := ${items} return if (${all} instance of node()+) then ${sorted(all)} else ${all}`
}

// fontoxpath passes attributes to a custom function only inside an array.
function callOf (operator: string, left: string, right: string): string {
  return `Q{${OWN_NAMESPACE}}${operator}(array { ${left} }, array { ${right} })`
}

// fontoxpath refuses two variables of one name in some nested scopes.
function freshVariable (): string {
  return `$__v${variableCount++}`
}

function registerFunctions (): void {
  for (const [name, run] of Object.entries(SET_OPERATORS)) register(name, ['array(*)', 'array(*)'], 'node()*', run)
  register('firstPositions', ['array(*)'], 'xs:integer*', firstPositions)
  isRegistered = true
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

function byMembership (nodes: DomNode[], others: Set<DomNode>, isMember: boolean): DomNode[] {
  return inOrder(nodes.filter((node) => others.has(node) === isMember))
}

function inOrder (nodes: DomNode[]): DomNode[] {
  return nodes.sort((a, b) => a.start - b.start).filter((node, i) => node !== nodes[i - 1])
}
