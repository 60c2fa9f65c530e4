// Gives the names in a query the meaning that the manual states. A name without a prefix matches in any namespace.
// The namespace of a prefix comes in a variable, so a client's namespaces never cause a compilation.
import {
  axisOf, childOf, create, fill, findAll, nameTestOf, testOf, type NameTest, type XPathAst
} from './syntax-tree.js'

/** From an attribute, these axes begin with that attribute. */
const AXES_WITH_SELF = ['self', 'ancestor-or-self', 'descendant-or-self']
const KINDS: Record<string, string | undefined> = { elementTest: 'element', attributeTest: 'attribute' }

export function namespaceVariable (prefix: string): string {
  return `__xmlns.${prefix}`
}

/** Gives the prefixes that it met. Each needs a value for its `namespaceVariable`. */
export function rewriteNames (body: XPathAst): Set<string> {
  const prefixes = new Set<string>()
  for (const test of findAll(body, 'documentTest')) moveRootTest(test)
  for (const step of findAll(body, 'stepExpr')) {
    const axis = axisOf(step)
    const name = axis && nameTestOf(testOf(step))
    if (!name) continue
    if (name.prefix !== '') prefixes.add(name.prefix)
    rewriteStep(step, axis, name)
  }
  return prefixes
}

/** Turns the step `document-node(element(r))` into `document-node()[element(r)]`. */
function moveRootTest (test: XPathAst): void {
  const step = test.parentElement!
  const rootTest = childOf(test, 'elementTest')
  if (rootTest === undefined || step.localName !== 'stepExpr') return
  const hasRoot = fill('element()')
  testOf(hasRoot.children[0]).replaceWith(rootTest)
  addFirstPredicate(step, hasRoot)
}

/** Turns `a` into `*:a`, and `p:a` into `*:a[namespace-uri() = $p]`. */
function rewriteStep (step: XPathAst, axis: string, { localName, prefix, isExplicit }: NameTest): void {
  const test = testOf(step)
  const kindOfAxis = axis === 'attribute' ? 'attribute' : 'element'
  const kind = KINDS[test.localName] ?? kindOfAxis
  const conditions: string[] = []

  // fontoxpath lets a name match an attribute on any axis, where XPath wants an element (XPath 3.1, section 3.3.2.2).
  if (kind !== kindOfAxis || AXES_WITH_SELF.includes(axis)) conditions.push(`. instance of ${kind}()`)

  if (prefix !== '') {
    conditions.push(`namespace-uri() = $${namespaceVariable(prefix)}`)
  } else if (kind === 'attribute' && localName !== undefined && !isExplicit) {
    // `@type` means `xsi:type` only on an element that has no plain `type`.
    conditions.push(`self::attribute(Q{}${localName}) or not(../@Q{}${localName})`)
  }

  if (!isExplicit) test.replaceWith(findAll(fill(localName === undefined ? '*' : `*:${localName}`), 'Wildcard')[0])
  for (const condition of conditions) addFirstPredicate(step, fill(condition))
}

/** It goes first, since the query's own predicates may count positions. */
function addFirstPredicate (step: XPathAst, predicate: XPathAst): void {
  const predicates = childOf(step, 'predicates') ?? step.appendChild(create(step, 'predicates'))
  predicates.prepend(predicate)
}
